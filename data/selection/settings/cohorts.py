"""The marriage cohorts page."""

from dataclasses import dataclass

from data.selection.settings.declare import setting
from estimators.cohorts.completion import FEMALE_SHARE
from estimators.cohorts.experiment import MOST_MARRIAGES

_YEARS = (1000, 2300)


@dataclass(frozen=True, kw_only=True)
class CohortSettings:
    cohorts_from: str = setting(
        "",
        "Cohorts from",
        "By default your own table if you have entered one, else Taylor's.",
        choices={"": "Automatic", "taylor": "England and Wales, 1939–50", "table": "Your own table"},
    )
    married_at: str = setting("", "Age at marriage", "One group of brides; by default the most numerous.")
    stack: str = setting(
        "year",
        "Stack births by",
        "The year in which the children were born, or the year in which their parents married.",
        choices={"year": "Calendar year", "cohort": "Marriage cohort"},
    )
    born_in: int | None = setting(
        None, "Highlight births of", "A calendar year to pick out; by default the peak.", between=_YEARS
    )
    cohort: int | None = setting(None, "Married in", "The marriage cohort to pick out.", between=_YEARS)
    duration: int | None = setting(
        None, "Years married", "When family size is taken; by default as late as possible.", between=(1, 51)
    )
    parity: int | None = setting(
        None, "Birth order", "First births, second births...; all by default.", between=(1, 20)
    )
    female_share: float = setting(
        FEMALE_SHARE, "Share of girls", "Girls among all births.", between=(0.4, 0.6), step=0.0001
    )
    cohorts_table: str = setting("", "Table of cohorts", "Births and marriages, as CSV.", table=True)
    straddle: bool = setting(
        False,
        "Divide by two years' marriages",
        "A calendar year's births at one duration come from the weddings of two years: use their mean.",
    )
    rush: int = setting(
        200,
        "Weddings in years 6 and 7",
        "In place of 100 a year. The next four years make up the difference.",
        between=(0, MOST_MARRIAGES),
        step=10,
    )
    second_birth: int = setting(
        3,
        "Their second child, in year",
        "The year of marriage in which it comes; usually the fifth.",
        between=(3, 8),
    )
    shifted_cohorts: int = setting(
        3,
        "Cohorts that move a birth",
        "How many cohorts, from year 6, move their second child.",
        between=(0, 6),
    )
