"""Which cohorts the page shows, and the choices made among them."""

from dataclasses import dataclass

import numpy as np

from components.typed_tables import own_name, own_source
from components.view import Cell, Control, Option, Provenance
from data.analysis.cohorts import results as analysis
from data.published import taylor
from data.published.papers import PAPERS
from data.readers.cohorts.form import FORM
from data.readers.cohorts.reading import read_cohorts
from data.readers.cohorts.table import ALL_AGES
from data.selection import Selection
from data.tables.small import parse_table
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import dashed

BLANK_TABLE = "age_at_marriage,cohort,duration,parity,births,marriages"
WEDDING_YEAR = "Year of the wedding"
RATE = "Births per 1,000 marriages"
FAMILY_SIZE = Measure("Children per marriage", ".2f")


@dataclass(frozen=True)
class Cohorts:
    """A table, with the selection's age at marriage and cohort matched to it."""

    table: analysis.CohortTable
    place: str
    is_published: bool
    age: str
    cohorts: list[int]  # Those observed at this age.
    cohort: int
    own_source: Provenance

    @property
    def scope(self) -> str:
        brides = "all brides" if self.age == ALL_AGES else f"brides aged {dashed(self.age)}"
        return f"{self.place}, {brides}"

    def source(self, tables: str) -> Provenance:
        """`tables` names the paper's tables, if the figures are the paper's."""
        return published(tables) if self.is_published else self.own_source


def published(tables: str) -> Provenance:
    return Provenance(f"{taylor.CREDIT}, {tables}", "published", PAPERS["taylor"].text)


def years_in_words(years: list[int]) -> str:
    if len(years) > 1 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]}–{years[-1]}"
    return ", ".join(map(str, years))


def number(value: float | None, reason: str = "") -> Cell:
    if value is None or np.isnan(value):
        return Estimate.missing(reason) if reason else None
    return float(value)


def table_text(selection: Selection) -> str:
    """The user's table, or as an example Taylor's commonest age group, written as counts."""
    example = (
        f"{age},{cohort},{duration},,{births:g},{1000 if duration == 1 else ''}"
        for (age, cohort, duration), births in taylor.yearly_rates().items()
        if age == taylor.FAMILY_SIZE_AGES
    )
    return selection.cohorts_table or "\n".join([BLANK_TABLE, *example])


def cohorts_of(selection: Selection, kind: str) -> Cohorts:
    """`kind` is a value of the setting `cohorts_from`. InputError if the user's table cannot be read."""
    if kind == "taylor":
        table = analysis.taylors_cohorts()
    else:
        text = parse_table(table_text(selection), "Your table", FORM.known)
        table = read_cohorts(text, straddle=selection.straddle)
    is_published = kind == "taylor" or not selection.cohorts_table
    commonest = max(table.ages, key=lambda age: table.marriages.get(age, 0))
    age = selection.married_at if selection.married_at in table.ages else commonest
    cohorts = [
        c for c, rates in zip(table.cohorts, table.rates[age], strict=True) if np.isfinite(rates).any()
    ]
    cohort = selection.cohort if selection.cohort and selection.cohort in cohorts else cohorts[0]
    place = "England and Wales" if is_published else own_name(selection)
    return Cohorts(table, place, is_published, age, cohorts, cohort, own_source(selection))


def source_control(selection: Selection, kind: str) -> Control:
    table = own_name(selection, "The table that you entered") if selection.cohorts_table else "The example"
    options = [Option("taylor", "England and Wales, 1939–50"), Option("table", table)]
    return Control(
        "cohorts_from", "radio", options, value=kind, resets=["married_at", "cohort", "born_in", "parity"]
    )


def age_control(shown: Cohorts) -> Control:
    options = [Option(age, dashed(age)) for age in shown.table.ages]
    return Control("married_at", options=options, value=shown.age)


def cohort_control(shown: Cohorts) -> Control:
    return Control("cohort", options=[Option(c, str(c)) for c in shown.cohorts], value=shown.cohort)


def year_axis_step(years: int) -> int:
    return next(step for step in (1, 2, 5, 10, 20, 50) if years / step <= 13)
