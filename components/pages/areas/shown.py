"""What the page's blocks have in common: the figures on show, their colours, and what a click does."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from components.plots import ORANGE, Spec, dots, screen_only
from components.view import Cell, Column, Missing, Provenance, Rows
from data.analysis.areas.results import AreaFigures
from data.analysis.cautions import wives_in_words
from data.selection import Selection
from estimators.own_children.counts import Floats

# It darkens steadily from yellow to blue, so it keeps its order for the colour-blind and in greyscale.
_RAMP = np.array(
    [(250, 243, 176), (178, 222, 160), (86, 184, 176), (44, 131, 176), (42, 76, 148), (27, 31, 88)]
)
_SHADES = 25
COLOURS = [
    "#" + bytes(round(np.interp(at, np.linspace(0, 1, len(_RAMP)), channel)) for channel in _RAMP.T).hex()
    for at in np.linspace(0, 1, _SHADES)
]


@dataclass(frozen=True)
class Shown:
    figures: AreaFigures
    selection: Selection
    colour_range: tuple[float, float]

    @property
    def is_raw(self) -> bool:
        return self.selection.raw or self.figures.spread is None

    @property
    def is_flat(self) -> bool:
        """Whether every area takes the whole's colour, since any pattern would be chance."""
        return self.figures.is_chance and not self.is_raw

    @property
    def kind(self) -> str:
        return (
            "published"
            if not self.figures.chosen.dataset.has_people
            else "raw"
            if self.is_raw
            else "smoothed"
        )

    @property
    def sources(self) -> list[Provenance]:
        return [Provenance.of(self.figures.chosen.dataset)]

    @property
    def place(self) -> str:
        """Such as "Aarhus region, Town, 1801": a printed figure travels without its page."""
        return f"{self.figures.chosen.dataset.manifest.title}, {self.figures.chosen.description}"

    @property
    def basis(self) -> str:
        count = len(self.figures.known)
        return f"From {count:,} area{'s' * (count != 1)}"

    @cached_property
    def values(self) -> Floats:
        return self.figures.shown(self.is_raw)

    @cached_property
    def picked(self) -> int | None:
        areas = self.figures.areas
        return areas.index(self.selection.area) if self.selection.area in areas else None

    @cached_property
    def colours(self) -> list[str]:
        """Blank for an area with no figure."""
        low, high = self.colour_range
        values = self.values * 0 + self.figures.readings.whole.value if self.is_flat else self.values
        shades = np.clip((values - low) / (high - low or 1) * _SHADES, 0, _SHADES - 1).tolist()
        return ["" if math.isnan(shade) else COLOURS[int(shade)] for shade in shades]

    @cached_property
    def hovers(self) -> list[str]:
        figures = self.figures
        text, interval = figures.measure.text, figures.measure.interval
        hovers = []
        for area, total, smoothed, wives in zip(
            figures.areas, figures.readings.totals, figures.readings.smoothed, figures.wives, strict=True
        ):
            lines = [area]
            if math.isnan(total.value):
                lines.append("No figure")
            else:
                lines += [f"Smoothed {text(smoothed)}"] * math.isfinite(smoothed)
                lines.append(f"{'Raw ' * (self.kind != 'published')}{text(total.value)}{interval(total)}")
                lines += ["Implausibly high"] * bool(total.flag)
            hovers.append("\n".join([*lines, wives_in_words(wives)] if math.isfinite(wives) else lines))
        return hovers

    def click(self, at: int) -> dict[str, Any]:
        """A second click lets go."""
        return {"area": None if at == self.picked else self.figures.areas[at]}

    def area_dots(
        self, positions: list[int], x: Floats, y: Floats, hovers: list[str] | None = None
    ) -> list[Spec]:
        """A dot for each area, in its colour on the map, and a ring round the picked one."""
        marker = {
            "color": [self.colours[at] for at in positions],
            "size": 9 if len(positions) <= 300 else 5,
            "line": {"color": "#3d4a57", "width": 0.7 if len(positions) <= 300 else 0.3},
        }
        texts = [(hovers or self.hovers)[at] for at in positions]
        clicks = [self.click(at) for at in positions]
        traces = [
            dots(
                x[positions],
                y[positions],
                "Areas",
                "",
                marker=marker,
                hover=texts,
                clicks=clicks,
                cliponaxis=False,
            )
        ]
        if self.picked in positions:
            ring = {"symbol": "circle-open", "size": 17, "color": ORANGE, "line": {"width": 3}}
            here = [self.picked]
            traces.append(
                screen_only(
                    dots(x[here], y[here], "Picked", "", marker=ring, hoverinfo="skip", cliponaxis=False)
                )
            )
        return traces

    @cached_property
    def rows(self) -> Rows:
        """Every area's numbers, in the order of `figures.areas`."""
        figures, readings = self.figures, self.figures.readings
        format = figures.measure.format if figures.measure.format != ".1f" else ".2f"

        def cells(numbers: Floats) -> list[Cell]:
            pairs = zip(numbers.tolist(), readings.totals, strict=True)
            return [number if number == number else Missing(total.note) for number, total in pairs]

        totals = [total if total.value == total.value else Missing(total.note) for total in readings.totals]
        columns: dict[Column, Any] = {Column("Area"): figures.areas}
        if self.kind == "published":
            columns[Column("Published", format)] = totals
        else:
            columns |= {Column("Wives", ",.0f"): cells(figures.wives), Column("Raw", format): totals}
        if figures.spread:
            columns[Column("Smoothed", format)] = cells(readings.smoothed)
        return Rows(list(columns), list(zip(*columns.values(), strict=True)))
