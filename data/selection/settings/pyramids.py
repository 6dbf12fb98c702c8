"""The settings of the Pyramids page."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class PyramidSettings:
    pyramid_year: int = setting(
        1911,
        "Year",
        "The pyramid of England and Wales to draw: the nearest of 1841, 1851 and so on.",
        between=(1841, 2021),
        step=10,
    )
    pyramid_table: str = setting("", "Pyramids", "Your own populations, as CSV.", table=True)
    pyramid_row: int = setting(
        1, "Population", "Which population of your table to draw, from 1.", between=(1, 500)
    )
    pyramid_q5: float | None = setting(
        None,
        "Under-five mortality (q5)",
        "The share of births who die before 5, for populations that have no figure of their own.",
        between=(0, 0.99),
        step=0.01,
    )
