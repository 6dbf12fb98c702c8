"""Estimates for each population of a table."""

from collections import defaultdict
from dataclasses import dataclass

from data.analysis.pyramids.records import Record
from data.tables.cells import listed
from estimators.pyramids.closed_forms import METHODS, Estimates, estimate_pyramid

RESULT_COLUMNS = (*METHODS, "btfr_q10", "btfr_q90")
MOST_BTFR_ON_PAGE = 60


@dataclass(frozen=True)
class Result:
    record: Record
    estimates: Estimates

    @property
    def figures(self) -> dict[str, float | None]:
        """A value or None for each of RESULT_COLUMNS."""
        figures = {name: self.estimates.values.get(name) for name in RESULT_COLUMNS}
        if posterior := self.estimates.posterior:
            figures |= {"btfr_q10": posterior.quantile(0.1), "btfr_q90": posterior.quantile(0.9)}
        return figures

    @property
    def row(self) -> dict[str, object]:
        """The input row and its estimates. An input column with an estimate's name gains `_input`."""
        cells = {
            f"{name}_input" if name in RESULT_COLUMNS else name: cell
            for name, cell in self.record.cells.items()
        }
        return {**cells, **self.figures}


def estimate_record(record: Record, skip_btfr: str = "") -> Result:
    if not record.pyramid:
        return Result(record, Estimates({}, dict.fromkeys(METHODS, record.lacks)))
    return Result(record, estimate_pyramid(record.pyramid, skip_btfr))


def estimate_for_page(records: list[Record], drawn: int) -> list[Result]:
    """Any link can hold a table, so bTFR goes only to the first populations and to the one that is drawn."""
    reason = f"The page gives bTFR to {MOST_BTFR_ON_PAGE} populations and the one drawn; the command, to all."
    return [
        estimate_record(record, "" if at < MOST_BTFR_ON_PAGE or at == drawn else reason)
        for at, record in enumerate(records)
    ]


def why_missing(result: Result) -> list[str]:
    """A sentence for each reason that leaves some estimates empty."""
    methods = defaultdict(list)
    for name, title in METHODS.items():
        if reason := result.estimates.missing.get(name):
            methods[reason].append(title)
    return [f"No {', '.join(titles)}. {reason}" for reason, titles in methods.items()]


def result_rows(records: list[Record]) -> tuple[list[dict[str, object]], list[str]]:
    """The input rows with their estimates, and why any are empty."""
    rows, labels = [], defaultdict(list)
    for result in map(estimate_record, records):
        rows.append(result.row)
        for reason in why_missing(result):
            labels[reason].append(result.record.label)
    notes = [
        reason if len(named) == len(records) else f"{listed(named, 3)}: {reason}"
        for reason, named in labels.items()
    ]
    return rows, notes if len(notes) <= 12 else [*notes[:12], f"And {len(notes) - 12} more such notes."]
