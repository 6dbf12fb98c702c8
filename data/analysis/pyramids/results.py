"""Estimates for each population of a table."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from data.readers.pyramids.records import PyramidRecord
from estimators.core.wording import listed
from estimators.pyramids.closed_forms import (
    HIGH_FERTILITY,
    METHODS,
    ClosedForms,
    allow_for_child_deaths,
    calibrated_intervals,
    estimate_pyramid,
)

_LIMITS = [f"{name}_{side}" for name in dict.fromkeys(["btfr", *METHODS]) for side in ("low", "high")]
RESULT_COLUMNS = (*METHODS, "btfr_q10", "btfr_q90", *_LIMITS)
MOST_BTFR_ON_PAGE = 60
_HIGH_Q5 = 0.25
_HIGHEST_KNOWN_TFR = 12  # About that of Hutterite women married throughout.


@dataclass(frozen=True)
class PyramidResult:
    record: PyramidRecord
    estimates: ClosedForms

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        record = self.record
        return (
            calibrated_intervals(record.pyramid, self.estimates)
            if record.pyramid and not record.no_counts
            else {}
        )

    @property
    def figures(self) -> dict[str, float | None]:
        """A value or None for each of RESULT_COLUMNS."""
        figures = {name: self.estimates.values.get(name) for name in RESULT_COLUMNS}
        if posterior := self.estimates.posterior:
            figures |= {"btfr_q10": posterior.quantile(0.1), "btfr_q90": posterior.quantile(0.9)}
        for name, (low, high) in self.intervals.items():
            figures |= {f"{name}_low": low, f"{name}_high": high}
        return figures

    @property
    def row(self) -> dict[str, object]:
        """The input row and its estimates. An input column with an estimate's name gains `_input`."""
        cells = {
            f"{name}_input" if name in RESULT_COLUMNS else name: cell
            for name, cell in self.record.cells.items()
        }
        return {**cells, **self.figures}


def estimate_record(record: PyramidRecord, skip_btfr: str = "") -> PyramidResult:
    if not record.pyramid:
        return PyramidResult(record, ClosedForms({}, dict.fromkeys(METHODS, record.lacks)))
    return PyramidResult(record, estimate_pyramid(record.pyramid, record.no_counts or skip_btfr))


def estimate_for_page(records: list[PyramidRecord], drawn: int) -> list[PyramidResult]:
    """Any link can hold a table, so bTFR goes only to the first populations and to the one that is drawn."""
    reason = f"The page gives bTFR to {MOST_BTFR_ON_PAGE} populations and the one drawn; the command, to all."
    return [
        estimate_record(record, "" if at < MOST_BTFR_ON_PAGE or at == drawn else reason)
        for at, record in enumerate(records)
    ]


def why_missing(result: PyramidResult) -> list[str]:
    """A sentence for each reason that leaves some estimates empty."""
    methods = defaultdict(list)
    for name, title in METHODS.items():
        if reason := result.estimates.missing.get(name):
            methods[reason].append(title)
    return [f"No {', '.join(titles)}. {reason}" for reason, titles in methods.items()]


def cautions(result: PyramidResult) -> list[str]:
    """What the intervals leave out, and whether the counts can be right."""
    pyramid, values = result.record.pyramid, result.estimates.values
    if not pyramid or not pyramid.has_usual_ages:
        return []
    found = []
    if pyramid.q5 is None and values["itfr"] >= HIGH_FERTILITY:
        found.append(
            "Under-five mortality is not given, so the estimates and intervals are too low if many children "
            f"died: by a factor of {allow_for_child_deaths(1, _HIGH_Q5):.2f} at {1000 * _HIGH_Q5:.0f} deaths "
            "per 1,000."
        )
    if values["itfr"] > _HIGHEST_KNOWN_TFR:
        found.append("No population has had so many children per woman. Check the counts.")
    return found


def result_rows(records: list[PyramidRecord]) -> tuple[list[dict[str, object]], list[str]]:
    """The input rows with their estimates, why any are empty, and their cautions."""
    rows, labels = [], defaultdict(list)
    for result in map(estimate_record, records):
        rows.append(result.row)
        for reason in (*why_missing(result), *cautions(result)):
            labels[reason].append(result.record.label)
    notes = [
        reason if len(named) == len(records) else f"{listed(named, 3)}: {reason}"
        for reason, named in labels.items()
    ]
    return rows, notes if len(notes) <= 12 else [*notes[:12], f"And {len(notes) - 12} more such notes."]
