"""Populations as they are read, whatever the layout of the file."""

from dataclasses import dataclass, replace

from data.tables.cells import Row
from estimators.errors import InputError
from estimators.pyramids.closed_forms import WOMEN_AGES, Pyramid

WOMEN_COLUMNS = tuple(f"W{age}" for age in WOMEN_AGES)
Q5_ALIASES = ("q5", "5q0", "under-five mortality", "under 5 mortality", "u5mr")
Q5_RANGE = "Give under-five mortality as a share of births, from 0 to below 1: 150 per 1,000 is 0.15."
OPEN_AGE = 85
PAST_OLDEST = 130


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
class Record:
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

    def with_q5(self, q5: float | None) -> "Record":
        """This population, with `q5` if it has none of its own."""
        if q5 is None or not self.pyramid or self.pyramid.q5 is not None:
            return self
        return replace(self, pyramid=replace(self.pyramid, q5=q5))


@dataclass(frozen=True)
class Records:
    records: list[Record]
    notes: list[str]
    q5_column: str = "q5"
    year_column: str | None = None


def read_q5(row: Row, column: str | None) -> float | None:
    q5 = row.table.number(row.index, column) if column else None
    if q5 is not None and not 0 <= q5 < 1:
        raise row.fault(column, f"{row.text(column)} is out of range. {Q5_RANGE}")
    return q5


def check_q5(q5: float | None) -> None:
    if q5 is not None and not 0 <= q5 < 1:
        raise InputError(f"q5 is {q5:g}. {Q5_RANGE}")
