"""Populations as they are read, whatever the layout of the file."""

from dataclasses import dataclass, replace

from data.tables.ages import PAST_OLDEST
from data.tables.cells import Row
from data.tables.small import TextTable
from estimators.errors import InputError
from estimators.pyramids.closed_forms import WOMEN_AGES, Pyramid

WOMEN_COLUMNS = tuple(f"W{age}" for age in WOMEN_AGES)
Q5_RANGE = "Give under-five mortality as a share of births, from 0 to below 1: 150 per 1,000 is 0.15."
OPEN_AGE = 85


@dataclass(frozen=True)
class Bar:
    """One step of a drawn pyramid, from age `first` up to but not including `end`. None is not known."""

    first: int
    end: int
    females: float | None
    males: float | None = None

    @property
    def is_open(self) -> bool:
        return self.end == PAST_OLDEST


@dataclass(frozen=True)
class PyramidRecord:
    """One population. `cells` is its row of the result; without a `pyramid`, `lacks` says what is wanting."""

    label: str
    cells: dict[str, str | float | None]
    pyramid: Pyramid | None
    lacks: str = ""
    bars: tuple[Bar, ...] = ()  # Where more is known than the estimators read.
    weight: float = 1  # In a sample, the people whom each person in `pyramid` stands for.
    no_counts: str = ""  # Why nothing that needs counts can be given, if the figures are percentages.

    @property
    def drawn_bars(self) -> tuple[Bar, ...]:
        """`bars`, or failing those the women, and the children as half of each sex."""
        if self.bars or not self.pyramid:
            return self.bars
        by_age, half = self.pyramid.women_by_age, self.pyramid.children / 2
        women = [Bar(age, age + 5, n) for age, n in zip(WOMEN_AGES, by_age or (), strict=False)]
        return (Bar(0, 5, half, half), *(women or [Bar(15, 50, self.pyramid.women)]))

    @property
    def counts(self) -> tuple[float, float]:
        """The children and the women, as the population has them."""
        assert self.pyramid
        return self.pyramid.children * self.weight, self.pyramid.women * self.weight

    def with_q5(self, q5: float | None) -> "PyramidRecord":
        """This population, with `q5` if it has none of its own."""
        if q5 is None or not self.pyramid or self.pyramid.q5 is not None:
            return self
        return replace(self, pyramid=replace(self.pyramid, q5=q5))


@dataclass(frozen=True)
class PyramidRecords:
    records: list[PyramidRecord]
    notes: list[str]
    q5_column: str = "q5"
    year_column: str | None = None
    q5_unit: int = 1  # 1,000 where that column is per 1,000.


def mortality_column(table: TextTable) -> str | None:
    if {"q5", "deaths_per_1000"} <= table.fields.keys():
        raise InputError(f"{table.name} gives child mortality twice. Keep q5 or deaths_per_1000.")
    return table.fields.get("q5") or table.fields.get("deaths_per_1000")


def mortality_cell(row: Row) -> float | None:
    """In the unit of its column, even if it is written as a percentage."""
    column = mortality_column(row.table)
    given = row.table.number(row.index, column) if column else None
    if given and row.is_percentage(column):
        return given / 100 if "q5" in row.table.fields else given * 10
    return given


def read_q5(row: Row) -> float | None:
    """As a share, whichever unit the table gives it in."""
    column = mortality_column(row.table)
    given = mortality_cell(row)
    if given is None:
        return None
    if "q5" in row.table.fields:
        if not 0 <= given < 1:
            advice = "For deaths per 1,000, head the column deaths_per_1000."
            raise row.fault(column, f"{row.text(column)} is out of range. {Q5_RANGE} {advice}")
        return given
    if given and not 1 <= given < 1000:
        raise row.fault(column, f"{row.text(column)} is out of range. Give deaths per 1,000, such as 150.")
    return given / 1000


def check_q5(q5: float | None) -> None:
    if q5 is not None and not 0 <= q5 < 1:
        raise InputError(f"q5 is {q5:g}. {Q5_RANGE}")
