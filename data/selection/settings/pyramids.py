"""The settings of the Pyramids page."""

from dataclasses import dataclass

from data.published.hauer import COUNTRIES, DEFAULT_COUNTRY
from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class PyramidSettings:
    pyramid_year: int = setting(
        1911,
        "Year",
        "The country's pyramid to draw: the nearest of 1841, 1851 and so on.",
        between=(1751, 2021),
        step=10,
    )
    pyramid_table: str = setting("", "Pyramids", "Your own populations, as CSV.", table=True)
    pyramid_row: int = setting(
        1, "Population", "Which population of your table to draw, from 1.", between=(1, 500)
    )
    pyramid_deaths: float | None = setting(
        None,
        "Under-five mortality",
        "Deaths per 1,000 births, for populations that have no figure of their own.",
        between=(0, 990),
        unit=" per 1,000",
    )
    pyramid_q5: float | None = setting(
        None,
        "Under-five mortality, as a share",
        "As pyramid_deaths: 0.18 is 180.",
        between=(0, 0.99),
        step=0.01,
    )
    pyramid_country: str = setting(
        DEFAULT_COUNTRY, "Country", "Whose long series of pyramids to show.", choices=COUNTRIES
    )

    @property
    def given_q5(self) -> float | None:
        """The child mortality that the user gave in either unit, as a share."""
        return self.pyramid_q5 if self.pyramid_deaths is None else self.pyramid_deaths / 1000
