"""The last step of the working: from five single ages to the very point that is drawn."""

import numpy as np

from components.pages.marital.lexis import amount, whose
from components.view import Action, Cell, Column, Provenance, Rows, Table
from data.analysis.comparison import Compared
from estimators.core.estimate import Estimate
from estimators.core.wording import dashed
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.results import Working

_COLUMNS = (
    Column("Age"),
    Column("Births", ",.1f"),
    Column("Years at risk", ",.1f"),
    Column("Births per 1,000", ",.0f"),
)


def sum_table(series: Compared, working: Working, age: int) -> Table:
    single, grouped, group = series.result.single_year, series.result.five_year, (age - FERTILE_AGES[0]) // 5
    rows, ages = range(5 * group, 5 * group + 5), dashed(grouped.ages[group])
    cells: list[list[Cell]] = [
        [
            Action(single.ages[row], {"age": int(FERTILE_AGES[row])}, is_current=FERTILE_AGES[row] == age),
            single.births[row],
            single.exposure[row],
            single.value[row],
        ]
        for row in rows
    ]
    births, years, drawn = grouped.births[group], grouped.exposure[group], grouped.value[group]
    counted = 1000 * births / years if years >= 0.05 else np.nan
    cells.append([f"{ages}, as counted", births, years, counted])
    cells.append(
        [
            f"{ages}, on the curve",
            None,
            None,
            Estimate(drawn, grouped.lower[group], grouped.upper[group], grouped.notes[group]),
        ]
    )
    told = f"{amount(births)} births ÷ {amount(years)} years = {counted:,.0f} per 1,000"
    if np.isnan(drawn):
        told = grouped.notes[group]
    elif np.isnan(counted):
        told = f"With no years at risk at these ages, the curve takes the model's {drawn:,.0f}."
    elif round(drawn) != round(counted):
        told += f", which the model steadies to {drawn:,.0f}."
    else:
        told += "."
    return Table(
        id="lexis-sum",
        title=f"Step 3: the point at ages {ages}" + ("" if np.isnan(drawn) else f", {drawn:,.0f} per 1,000"),
        subtitle=f"{whose(series)}. {told}",
        prompt="Click an age to see its diagrams.",
        opens="lexis-births",
        rows=Rows(_COLUMNS, cells),
        people=np.concatenate([working.children[rows].ravel(), working.adults[rows].ravel()]),
        sources=[Provenance.of(series.estimates.chosen.dataset)],
    )
