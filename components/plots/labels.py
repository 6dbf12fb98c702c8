"""Names beside lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from components.plots.style import Spec
from components.plots.traces import note_at
from estimators.core.wording import shortened


@dataclass(frozen=True)
class Label:
    text: str
    x: Any
    y: float
    colour: str


@dataclass(frozen=True)
class Labels:
    annotations: list[Spec]
    margin: dict[str, int]


def direct_labels(
    labels: Sequence[Label], y_range: Sequence[float], plot_height: int = 220, side: str = "right"
) -> Labels:
    """Names beside lines, in place of a legend, nudged apart so that none overlap.

    Give the y axis this same `y_range`. Labels on the right get a margin; on the left, widen the x range.
    """
    shown = sorted((label for label in labels if not math.isnan(label.y)), key=lambda label: label.y)
    low, high = y_range
    gap = (high - low) * min(15 / plot_height, 1 / max(len(shown), 1))
    heights = _spread([label.y for label in shown], gap, low + gap / 2, high - gap / 2)
    texts = [shortened(label.text) for label in shown]
    anchor = {"xanchor": "left", "xshift": 5} if side == "right" else {"xanchor": "right", "xshift": -5}
    annotations = [
        note_at(label.x, height, text, label.colour, isLabel=True, **anchor)
        for label, height, text in zip(shown, heights, texts, strict=True)
    ]
    width = 14 + round(7 * max(map(len, texts), default=0))
    return Labels(annotations, {"r": width} if side == "right" else {})


def _spread(wanted: list[float], gap: float, low: float, high: float) -> list[float]:
    """The nearest heights to the rising `wanted` that lie `gap` apart. A crowd centres on its mean."""
    runs: list[list[float]] = []
    for rank, height in enumerate(wanted):
        runs.append([height - rank * gap])
        while len(runs) > 1 and sum(runs[-2]) / len(runs[-2]) > sum(runs[-1]) / len(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    bases = [min(max(sum(run) / len(run), low), high - (len(wanted) - 1) * gap) for run in runs for _ in run]
    return [base + rank * gap for rank, base in enumerate(bases)]
