"""What the page's blocks have in common: the figures on show, their colours, and what a click does."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from components.charts import Series
from components.charts.area_map import shades_of
from components.view import Cell, Column, Provenance, Rows
from data.analysis.areas.results import AreaFigures
from data.analysis.cautions import wives_in_words
from data.selection import Selection
from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate
from estimators.core.wording import counted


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
        """Whether the areas that do not stand out share a colour, since any pattern would be chance."""
        return self.figures.is_chance and not self.is_raw

    @property
    def kind(self) -> str:
        if self.figures.chosen.dataset.manifest.kind == "published":
            return "published"
        return "raw" if self.is_raw else "smoothed"

    @property
    def sources(self) -> list[Provenance]:
        return [Provenance.of(self.figures.chosen.dataset)]

    @property
    def place(self) -> str:
        """Such as "Aarhus region, Town, 1801": a printed figure travels without its page."""
        return f"{self.figures.chosen.dataset.manifest.title}, {self.figures.chosen.description}"

    @property
    def basis(self) -> str:
        return f"From {counted(len(self.figures.known), 'area')}"

    @cached_property
    def values(self) -> Floats:
        return self.figures.shown(self.is_raw)

    @cached_property
    def picked(self) -> int | None:
        areas = self.figures.areas
        return areas.index(self.selection.area) if self.selection.area in areas else None

    @property
    def mapped(self) -> Floats:
        """The values that the colours stand for."""
        return self.figures.without_chance if self.is_flat else self.values

    @cached_property
    def colours(self) -> list[str]:
        """Blank for an area with no figure."""
        return shades_of(self.mapped, self.colour_range)

    @cached_property
    def hovers(self) -> dict[str, str]:
        figures, readings, text, hovers = self.figures, self.figures.readings, self.figures.measure.text, {}
        for area, total, smoothed, wives in zip(
            figures.areas, readings.totals, readings.smoothed, figures.wives, strict=True
        ):
            own = text(total) if self.kind == "published" else f"Raw {text(total)}"
            lines = [
                area,
                f"Smoothed {text(smoothed)}" if math.isfinite(smoothed) and total.is_known else "",
                own if total.is_known else "No figure",
                "Not to be believed" if total.flag else "",
                wives_in_words(wives) if math.isfinite(wives) else "",
            ]
            hovers[area] = "\n".join(filter(None, lines))
        return hovers

    def click(self, at: int) -> dict[str, Any]:
        """A second click lets go."""
        return {"area": None if at == self.picked else self.figures.areas[at]}

    def by_area(self, values: Floats, positions: Iterable[int]) -> dict[str, float]:
        return {self.figures.areas[at]: float(values[at]) for at in positions}

    def series(self, values: Floats, positions: Sequence[int]) -> Series:
        """A point for each of these areas, in its colour on the map."""
        areas = self.figures.areas
        return Series(
            "Areas",
            self.by_area(values, positions),
            colours={areas[at]: self.colours[at] for at in positions},
            clicks={areas[at]: self.click(at) for at in positions},
        )

    @cached_property
    def rows(self) -> Rows:
        """Every area's numbers, in the order of `figures.areas`."""
        figures, readings = self.figures, self.figures.readings
        format = figures.measure.format if figures.measure.format != ".1f" else ".2f"

        def cells(numbers: Floats) -> list[Cell]:
            pairs = zip(numbers.tolist(), readings.totals, strict=True)
            return [Estimate.missing(total.note) if math.isnan(number) else number for number, total in pairs]

        totals = readings.totals
        columns: dict[Column, Any] = {Column("Area"): figures.areas}
        if self.kind == "published":
            columns[Column("Published", format)] = totals
        else:
            if figures.chosen.dataset.has_people:
                columns[Column("Wives", ",.0f")] = cells(figures.wives)
            columns[Column("Raw", format)] = totals
        if figures.chosen.dataset.has_people or figures.spread:
            columns[Column("Smoothed", format)] = cells(readings.smoothed)
        return Rows(list(columns), list(zip(*columns.values(), strict=True)))
