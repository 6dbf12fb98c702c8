"""A row for each name, and on it a dot and an interval for each series."""

import math
from dataclasses import dataclass
from functools import cached_property

from components import plots
from components.charts.chart import Chart, row_axis, whiskers
from components.charts.grey import SYMBOLS
from components.charts.series import Key, Series
from components.plots import Spec


@dataclass(frozen=True)
class Dots(Chart):
    from_zero: bool = False
    is_ranked: bool = False  # By the first series, the highest at the top.
    picked: Key = None

    @cached_property
    def _drawn(self) -> list[Key]:
        keys = [key for key in self.keys if any(key in series.known for series in self.series)]
        if self.is_ranked:
            first = self.series[0].known
            keys.sort(key=lambda key: -first[key].value if key in first else math.inf)
        return keys

    @property
    def drawn_height(self) -> int:
        is_dense = len(self._drawn) > 20
        with_intervals = sum(series.has_intervals for series in self.series)
        row = max(17 if is_dense else 26, 6 + 9 * with_intervals)
        key = 20 * math.ceil(len(self.series) / 4) if len(self.series) > 1 else 0
        return max(70 + key + row * len(self._drawn), self.height or 170)

    def _trace(self, at: int, series: Series) -> Spec:
        keys = [key for key in self._drawn if key in series.known]
        # Series often agree closely, so each has its own height within the row.
        offset = 0.7 * ((at + 0.5) / len(self.series) - 0.5)
        settings = self.reactions(series, keys)
        settings["marker"] = self.markers(series, keys, 9, SYMBOLS[at % len(SYMBOLS)])
        estimates = [series.known[key] for key in keys]
        if series.has_intervals:
            settings["error_x"] = whiskers(estimates, plots.tint(series.style.colour, 0.45), 3)
        rows = [self._drawn.index(key) + offset for key in keys]
        return plots.dots([one.value for one in estimates], rows, series.label or series.name, "", **settings)

    def _stripes(self) -> list[Spec]:
        def stripe(row: int, fill: str) -> Spec:
            place = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": row - 0.5, "y1": row + 0.5}
            return place | {"fillcolor": fill, "layer": "below", "line": {"width": 0}}

        striped = range(0, len(self._drawn), 2) if len(self.series) > 1 else ()
        stripes = [stripe(row, plots.tint(plots.MUTED, 0.07)) for row in striped]
        if self.picked in self._drawn:
            stripes.append(
                plots.screen_only(stripe(self._drawn.index(self.picked), plots.tint(plots.BLUE, 0.08)))
            )
        return stripes

    @property
    def plot(self) -> Spec:
        numbers = []
        if len(self.series) == 1:
            beside = {"xref": "paper", "xanchor": "left", "xshift": 6}
            texts = (self.measure.text(self.series[0].known[key].value) for key in self._drawn)
            numbers = [plots.note_at(1, row, text, plots.INK, **beside) for row, text in enumerate(texts)]
        return self.assembled(
            [self._trace(at, series) for at, series in enumerate(self.series)],
            self.measure_axis(self.measure_range(), showgrid=True, zeroline=False),
            row_axis([self.scale.in_words(key) for key in self._drawn]),
            is_sideways=True,
            annotations=numbers,
            shapes=self._stripes(),
            margin={"r": 14 + 8 * max((len(note["text"]) for note in numbers), default=0)},
            showlegend=len(self.series) > 1,
        )
