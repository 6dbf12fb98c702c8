"""Births beside marriages in England and Wales: Taylor's Figure 1."""

from components import plots
from components.charts import Guide, Lines, Scale, Series
from components.view import Block, PlotNote, Provenance
from data.published import taylor
from estimators.core.measures import Measure

_LINES = {"Births": plots.Style(plots.BLUE), "People marrying": plots.Style(plots.ORANGE, "dash")}


def national_figure(cohorts: range) -> Block:
    rates = taylor.national_rates()
    series = [
        Series(name, {year: own[at] for year, own in rates.items()}, style, heading=f"{name} per 1,000")
        for at, (name, style) in enumerate(_LINES.items())
    ]
    births, weddings = (max(cohorts, key=lambda year: rates[year][at]) for at in range(2))
    span = Guide(cohorts[0], end=cohorts[-1], on="scale")
    summary = (
        f"Taylor's cohorts married in {cohorts[0]}–{cohorts[-1]}. "
        f"Within those years, marriages peaked in {weddings}, at {rates[weddings][1]:.1f} people per 1,000, "
        f"and births in {births}, at {rates[births][0]:.1f}."
    )
    return Lines(series, Scale("Year"), Measure("A year, per 1,000 people"), guides=[span]).figure(
        id="national",
        title=f"Births and marriages in England and Wales since {min(rates)}",
        subtitle=summary,
        summary=summary,
        notes=[
            PlotNote("Shaded: the years of Taylor's cohorts."),
            "Some births went unregistered before 1875. Same-sex marriages are left out.",
        ],
        sources=[Provenance(taylor.NATIONAL_CREDIT)],
        width=12,
    )
