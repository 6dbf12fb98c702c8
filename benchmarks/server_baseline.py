"""Four of the main page's figures the usual way: pandas filtering and plotly.express.

The comparison favours this baseline. It is handed the finished rates, draws only one figure of them, and
builds no table, text or control.
"""

from functools import cache
from pathlib import Path

import pandas as pd
import plotly.express as px

from components.pages.marital.lexis import age_shown
from data.analysis.comparison import Comparison
from data.library.dataset import GROUP_COLUMNS
from data.selection import Selection
from estimators.own_children.counts import FERTILE_AGES


@cache
def cross_tabs(folder: Path) -> dict[str, pd.DataFrame]:
    return {name: pd.read_parquet(folder / f"{name}.parquet") for name in ("people", "wives", "children")}


def _filtered(table: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    keep = table["year"] == selection.year
    for column in GROUP_COLUMNS:
        if getattr(selection, column):
            keep &= table[column] == getattr(selection, column)
    return table[keep]


def draw(comparison: Comparison, selection: Selection) -> list[str]:
    """Each figure as the JSON that would be sent. Only the group whose working is shown is filtered."""
    chosen = comparison.focus.estimates.chosen
    people, wives, children = (
        _filtered(table, chosen.selection) for table in cross_tabs(chosen.dataset.folder).values()
    )
    adults = people[people["age"].between(15, 54)]
    adults = adults.assign(married=adults["n"] * (adults["status"] == "married"))
    married = adults.groupby(["sex", "age"], as_index=False)[["married", "n"]].sum()
    married["share"] = 100 * married["married"] / married["n"]
    figures = [px.line(married, x="age", y="share", color="sex")]
    if comparison.focus.result.obstacle:
        return [figure.to_json() for figure in figures]

    curves = []
    for series in comparison.series:
        rates = series.result.single_year if selection.single_ages else series.result.five_year
        ages = FERTILE_AGES if selection.single_ages else FERTILE_AGES[2::5]
        errors = {"above": rates.upper - rates.value, "below": rates.value - rates.lower}
        curves.append(pd.DataFrame({"series": series.label, "age": ages, "rate": rates.value} | errors))
    figures.append(
        px.line(pd.concat(curves), x="age", y="rate", color="series", error_y="above", error_y_minus="below")
    )

    age = age_shown(comparison.focus)
    gap = children["mother_age"] - children["child_age"] - age
    young = children[(children["child_age"] < 5) & gap.between(0, 1)]
    births = young.groupby(["child_age", "mother_age"], as_index=False)["n"].sum()
    figures.append(px.scatter(births, x="child_age", y="mother_age", text="n"))
    cohorts = wives[wives["age"].between(age, age + 5)]
    figures.append(px.bar(cohorts.groupby("age", as_index=False)["n"].sum(), x="age", y="n", text="n"))
    return [figure.to_json() for figure in figures]
