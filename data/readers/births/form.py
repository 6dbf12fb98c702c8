"""What a table of births, inside and outside marriage, can hold. docs/illegitimacy.md describes it."""

import re

from data.tables.forms import Field, Form
from data.tables.periods import take_period
from data.tables.sexes import take_sex

_EVENTS = ("births", "baptisms", "christenings", "children", "born", "baptised", "baptized")
_INSIDE = ("legitimate", "legit", "lawful", "marital", "within marriage", "in wedlock", "ægte", "ehelich")
_OUTSIDE = (
    "illegitimate", "illegit", "illeg", "bastard", "bastards", "bastardy", "base", "baseborn", "spurious",
    "natural", "non-marital", "nonmarital", "extramarital", "outside marriage", "out of wedlock", "uægte",
    "unehelich",
)  # fmt: skip
_ONS = "Number of live births {} marriage or civil partnership"


def _take_sex(text: str) -> tuple[str, str] | None:
    rest, found = re.subn(r"(?i)\b(sex )?(unknown|not (stated|given|known))( sex)?", "", text)
    return ("unknown", rest) if found else take_sex(text)


def _kinds(words: tuple[str, ...]) -> tuple[str, ...]:
    return (
        *words,
        *(f"{word} {event}" for event in _EVENTS for word in words),
        *(f"{word}s" for word in words),
    )


def _women(word: str) -> tuple[str, ...]:
    return (word, f"{word} women 15-44", f"{word} women 15-49")


_PLACES = ("area", "parish", "sub_district", "district", "county", "town", "region", "name")
_BIRTHS = (
    "baptisms",
    "all births",
    "total births",
    "all baptisms",
    "total baptisms",
    "christenings",
    "total",
)

FORM = Form(
    fields=(
        Field("place", "Place", _PLACES, repeats=True),
        Field(
            "year",
            "Year or period",
            ("period", "decade", "date", "year of birth"),
            repeats=True,
            take=take_period,
        ),
        Field(
            "illegitimate", "Illegitimate births", (*_kinds(_OUTSIDE), _ONS.format("Outside")), is_count=True
        ),
        Field("legitimate", "Legitimate births", (*_kinds(_INSIDE), _ONS.format("Within")), is_count=True),
        Field("births", "All births", _BIRTHS, is_count=True),
        Field("married_women", "Married women", (*_women("married"), "wives"), is_count=True),
        Field("unmarried_women", "Unmarried women", _women("unmarried"), is_count=True),
        Field(
            "single_women", "Single women", (*_women("single"), "spinsters", "never married"), is_count=True
        ),
        Field("widowed_women", "Widows", (*_women("widowed"), "widows"), is_count=True),
        Field("divorced_women", "Divorced women", _women("divorced"), is_count=True),
        Field("years", "Years that a row covers", ("number of years", "years covered")),
        Field("sex", "Sex of the children", ("gender",), repeats=True, take=_take_sex),
        Field("group", "Group of places", ("place_type", "urban_rural", "type")),
        Field("ages", "Ages of the women", ("age range",)),
        Field("workhouse", "Whether it has a workhouse", ("has workhouse",)),
        Field(
            "illegitimacy_ratio", "Ready-made ratio", ("ratio", "illegitimate fertility ratio"), is_count=True
        ),
        Field(
            "illegitimate_rate",
            "Ready-made illegitimate rate",
            ("illegitimate fertility rate", "illegitimacy rate"),
            is_count=True,
        ),
        Field("marital_rate", "Ready-made marital rate", ("marital fertility rate",), is_count=True),
    ),
    enough=(
        ("illegitimate", "legitimate"),
        ("illegitimate", "births"),
        ("legitimate", "births"),
        ("illegitimacy_ratio", "illegitimate_rate", "marital_rate"),
    ),
    measures=("births", "legitimate", "illegitimate"),
    summed="sex",
    place="place",
)
