"""Whether a table's figures are people, thousands of people or percentages."""

from dataclasses import dataclass

from data.files.heading_match import squash
from data.tables.cells import Row, is_carried
from data.tables.small import TextTable
from data.tables.units import is_share, multiple_in

NOT_COUNTS = (
    "The figures are percentages, which do not show how many people were counted. bTFR and the intervals "
    "need counts."
)
# World Population Prospects gives these in thousands, and its files do not say so.
_UN_HEADINGS = {"popmale", "popfemale", "poptotal"}
_MOST_PER_CENT = 102  # Each figure is rounded.


@dataclass(frozen=True)
class FigureScale:
    times: int = 1
    is_share: bool = False
    note: str = ""


class FigureScales:
    """A figure's unit is in its heading, in its row's column `unit`, or in the titles and notes."""

    def __init__(self, table: TextTable) -> None:
        self._table = table
        self._unit = next((c for c in table.columns if squash(c) in ("unit", "units", "unitofmeasure")), None)
        self._around = [cell for row in table.skipped for cell in row.cells if not is_carried(cell)]
        self._found: dict[tuple[str, str], FigureScale] = {}

    def of(self, row: Row, column: str) -> FigureScale:
        heading = (
            self._table.origins[row.index].headings.get(column, column) if self._table.origins else column
        )
        key = heading, row.text(self._unit)
        return self._found.get(key) or self._found.setdefault(key, self._scale(*key))

    def _scale(self, heading: str, unit: str) -> FigureScale:
        if is_share(heading) or is_share(unit):
            return FigureScale(is_share=True)
        for text in (heading, unit, *self._around):
            if times := multiple_in(text):
                source = "the headings say" if text == heading else f"'{text[:60]}' says"
                return FigureScale(times, note=f"The figures were multiplied by {times:,}, as {source}.")
        if squash(heading) in _UN_HEADINGS:
            return FigureScale(
                1000, note="PopMale and PopFemale were taken to be in thousands, as the UN gives them."
            )
        return FigureScale()

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(scale.note for scale in self._found.values() if scale.note))


def look_like_shares(*sexes: list[float]) -> bool:
    """Whether there are fractions of people, and too few of each sex to be anything but percentages."""
    return any(n % 1 for counts in sexes for n in counts) and all(sum(n) <= _MOST_PER_CENT for n in sexes)
