"""What a table of births by marriage cohort can hold. docs/cohorts.md describes it."""

import re

from data.tables.forms import Field, Form
from data.tables.periods import take_period

_DURATION = re.compile(r"(?i)(?:(?:duration|years?|yr|d)\b\D{0,24})?(\d\d?)(?:st|nd|rd|th)?(?: years?)?")


def _take_duration(text: str) -> tuple[str, str] | None:
    found = _DURATION.fullmatch(text)
    return (found[1], "") if found else None


_COHORT = ("marriage cohort", "year of marriage", "marriage year", "year married")

FORM = Form(
    fields=(
        Field("cohort", "Year of the wedding", _COHORT, repeats=True, take=take_period),
        Field(
            "year",
            "Calendar year of the births",
            ("calendar year", "year of birth", "birth year"),
            take=take_period,
        ),
        Field(
            "duration",
            "Year of marriage, from 1",
            ("duration of marriage", "marriage duration"),
            take=_take_duration,
        ),
        Field("years_married", "Completed years of marriage", ("completed years",)),
        Field("births", "Births", ("live births", "number of births", "baptisms"), is_count=True),
        Field("marriages", "Marriages", ("number of marriages", "weddings", "brides"), is_count=True),
        Field(
            "births_per_1000",
            "Births per 1,000 marriages",
            ("births per 1000 marriages", "rate"),
            is_count=True,
        ),
        Field(
            "age_at_marriage",
            "Age at marriage",
            ("marriage age", "age group", "age", "age of bride"),
            repeats=True,
        ),
        Field("parity", "Birth order", ("birth order",)),
    ),
    enough=tuple(
        (*dates, figure)
        for dates in (
            ("cohort", "duration"),
            ("cohort", "years_married"),
            ("year", "duration"),
            ("year", "years_married"),
            ("cohort", "year"),
        )
        for figure in ("births", "births_per_1000")
    ),
    measures=("births", "births_per_1000"),
)
