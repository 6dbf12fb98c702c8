"""Births beside marriages in England and Wales: Taylor's Figure 1."""

from components import plots
from components.view import Column, Figure, Provenance, Rows
from data.published import taylor

_HEIGHT = 300
_LINES = {"Births": plots.Style(plots.BLUE), "People marrying": plots.Style(plots.ORANGE, "dash")}


def national_figure(cohorts: range) -> Figure:
    rates = taylor.national_rates()
    years, traces, ends = list(rates), [], []
    series = list(zip(*rates.values(), strict=True))
    for (name, style), y in zip(_LINES.items(), series, strict=True):
        hover = [f"{name}, {year}: {rate:.1f}" for year, rate in zip(years, y, strict=True)]
        traces.append(plots.line(years, y, name, style, hover=hover))
        ends.append(plots.label_at_end(years, y, name, style.colour))
    y_range = plots.from_zero(*series)
    births, weddings = (max(cohorts, key=lambda year: rates[year][at]) for at in range(2))
    span = {"type": "rect", "x0": cohorts[0], "x1": cohorts[-1], "yref": "paper", "y0": 0, "y1": 1}
    summary = (
        f"Within those years, marriages peaked in {weddings}, at {rates[weddings][1]:.1f} people per 1,000, "
        f"and births in {births}, at {rates[births][0]:.1f}."
    )
    return Figure(
        id="national",
        title=f"Births and marriages in England and Wales since {years[0]}",
        subtitle=f"Shaded: the years of Taylor's cohorts, {cohorts[0]}–{cohorts[-1]}. {summary}",
        plot=plots.plot(
            traces,
            plots.axis("Year", range=[years[0], years[-1]]),
            plots.axis("A year, per 1,000 people", range=y_range),
            plots.direct_labels(ends, y_range, _HEIGHT - 55),
            shapes=[span | {"fillcolor": plots.GRID, "line": {"width": 0}, "layer": "below"}],
        ),
        summary=f"Taylor's cohorts married in {cohorts[0]}–{cohorts[-1]}. {summary}",
        rows=Rows(
            [Column("Year"), *(Column(f"{name} per 1,000", ".1f") for name in _LINES)],
            [[str(year), *figures] for year, figures in rates.items()],
        ),
        notes=["Some births went unregistered before 1875. Same-sex marriages are left out."],
        sources=[Provenance(taylor.NATIONAL_CREDIT)],
        width=12,
        height=_HEIGHT,
    )
