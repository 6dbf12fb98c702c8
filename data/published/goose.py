"""Figures from Goose (2008), "Measuring illegitimate fertility", and the national ratio since 1845."""

import csv
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
HERTFORDSHIRE_CREDIT = "Goose (2008), Local Population Studies 80, Table 1"
HAMPSHIRE_CREDIT = (
    "Goose (2008), Local Population Studies 80, after Andrew Hinde; illegitimate baptisms inferred from "
    "the ratios"
)
NATIONAL_CREDIT = (
    "Computed from Office for National Statistics, Births in England and Wales: 2022 "
    "(Open Government Licence)"
)
# The illegitimate baptisms are the printed totals times the printed ratios. Basing's could be 288 or 289.
HAMPSHIRE = FOLDER / "goose-2008-hampshire.csv"
NATIONAL_RATIO = FOLDER / "england-wales-illegitimacy-ratio.csv"
STRAW_GROUPS = {"No": "Other", "Yes": "Straw-plait"}
# Males per 100 females, of all ages. The paper gives no others.
SEX_RATIOS = {"Ware": 99.0, "St Albans": 91.0}
# The only sub-district whose workhouse the paper mentions (note 21).
HERTFORDSHIRE_WORKHOUSES = ("St Albans",)


@cache
def _rows(path: Path) -> tuple[dict[str, str], ...]:
    with path.open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def sub_districts() -> tuple[dict[str, str], ...]:
    """Table 1: births of 1847-55 against women aged 15-44 in 1851."""
    return _rows(FOLDER / "goose-2008-hertfordshire.csv")


def group_rows() -> tuple[dict[str, str], ...]:
    """The foot of Table 1, the county first, with the unmarried women per 100 married of note 18."""
    return _rows(FOLDER / "goose-2008-hertfordshire-groups.csv")


def national_ratio() -> dict[int, float]:
    """Per cent of live births outside marriage in England and Wales, by year."""
    return {int(row["year"]): float(row["ratio"]) for row in _rows(NATIONAL_RATIO)}
