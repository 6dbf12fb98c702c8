"""The Princeton indices, and Coale and Trussell's M and m."""

from dataclasses import astuple

import numpy as np

from components import plots
from components.pages.trends import common
from components.view import Action, Block, Cell, Column, Figure, Missing, Provenance, Rows, Table, Text, View
from data.analysis.own_children import Estimates
from data.analysis.trends.results import Indices, each_census, each_group, indices, marital_variant
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from data.selection.settings.trends import GROUPINGS
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.rates import Total
from estimators.trends.indices import NATURAL_FERTILITY

_PRINCETON = {
    "If": ("all women", plots.Style(plots.GREY)),
    "Ig": ("wives", plots.Style(plots.BLUE)),
    "Ih": ("unmarried", plots.Style(plots.PINK, "dot")),
    "Im": ("share married", plots.Style(plots.ORANGE, "dash")),
}
_METHOD = (
    "The Princeton indices compare the births of the five years before the census with those that Hutterite "
    "rates would give; a birth counts as in marriage if its mother has ever married. Coale and Trussell's M "
    "and m were fitted to the marital rates at ages 20–49 by Poisson maximum likelihood."
)
_CONSTANTS = Provenance("constants from G. Rodríguez", citation=PAPERS["rodriguez"].text)
_HEIGHT = 250


def indices_view(library: Library, chosen: Resolved) -> View:
    column = common.grouping(chosen)
    censuses, groups = each_census(library, chosen), each_group(library, chosen, column)
    every = [*censuses.values(), *groups.values()]
    variant = marital_variant(every)
    by_year = {year: indices(estimates, variant) for year, estimates in censuses.items()}
    current = getattr(chosen.selection, column)
    year_rows = [
        [
            Action(str(year), {"year": year}, is_current=year == chosen.year),
            *_cells(by_year[year], estimates, variant),
        ]
        for year, estimates in censuses.items()
    ]
    group_rows = [
        [
            Action(label or common.EVERYONE[column], {column: label}, is_current=label == current),
            *_cells(indices(estimates, variant), estimates, variant),
        ]
        for label, estimates in groups.items()
    ]
    in_view, folded = common.area_choices(chosen)
    return View(
        selection=chosen.selection,
        blocks=[
            _princeton_figure(chosen, by_year),
            _fit_figure(censuses[chosen.year], by_year[chosen.year], variant),
            _table(chosen, "by-census", "The indices at each census", "year", year_rows),
            _table(chosen, "by-group", f"The indices by {GROUPINGS[column].lower()}", column, group_rows),
        ],
        controls=[
            *common.census_controls(library, chosen),
            common.grouping_control(chosen),
            common.variant_control(every, variant),
            *in_view,
        ],
        more_controls=folded,
        papers=["princeton", "rodriguez"],
        notices=common.notices_of(chosen, every, column),
        methods=common.methods_paragraph(f"{_METHOD} The marital rates are by variant {variant}.", every),
    )


def _princeton_cells(found: Indices) -> list[Cell]:
    if not found.princeton:
        return [Missing(found.no_princeton)] * len(_PRINCETON)
    return [
        index if index == index else Missing("No such women are counted.")
        for index in astuple(found.princeton)
    ]


def _cells(found: Indices, estimates: Estimates, variant: str) -> list[Cell]:
    if not found.fit:
        return [*_princeton_cells(found), *[Missing(found.no_fit)] * 2]
    note = common.total_of(estimates, variant, "tmfr20").note
    return [*_princeton_cells(found), *(Total(figure, note=note) for figure in astuple(found.fit))]


def _table(chosen: Resolved, name: str, title: str, column: str, rows: list[list[Cell]]) -> Table:
    columns = [
        Column(GROUPINGS.get(column, "Census")),
        *(Column(index, ".3f") for index in _PRINCETON),
        Column("M", ".2f"),
        Column("m", "z.2f"),
    ]
    return Table(
        id=name,
        title=title,
        subtitle=common.scope(chosen, [column]).strip(),
        rows=Rows(columns, rows),
        notes=common.coverage_notes(chosen) if column == "year" else [],
        sources=[Provenance.of(chosen.dataset)],
    )


def _princeton_figure(chosen: Resolved, by_year: dict[int, Indices]) -> Block:
    title, years = "The Princeton indices", list(by_year)
    if not any(found.princeton for found in by_year.values()):
        return Text(id="princeton", title=title, notes=[by_year[chosen.year].no_princeton])
    table = np.array(
        [astuple(found.princeton) if found.princeton else [np.nan] * 4 for found in by_year.values()]
    )
    traces, labels = [], []
    for (index, (words, style)), y in zip(_PRINCETON.items(), table.T, strict=True):
        hover = [f"{index}, {year}: {value:.3f}" for year, value in zip(years, y, strict=True)]
        traces.append(plots.line(years, y, index, style, mode="lines+markers", hover=hover))
        labels.append(plots.label_at_end(years, y, f"{index}: {words}", style.colour))
    y_range = plots.from_zero(table.ravel(), headroom=1.12)
    return Figure(
        id="princeton",
        title=title,
        subtitle=f"{common.scope(chosen)}Births as a share of those at the very high rates of Hutterite "
        "wives. Im is the share married, weighted by those rates.",
        plot=plots.plot(
            traces,
            common.year_axis(years),
            plots.axis("Index (Hutterite wives = 1)", range=y_range),
            plots.direct_labels(labels, y_range, _HEIGHT - 60),
        ),
        summary="Latest: " + "; ".join(f"{label.text} {label.y:.3f}" for label in labels if label.x) + ".",
        rows=Rows(
            [Column("Census"), *(Column(index, ".3f") for index in _PRINCETON)],
            [[str(year), *_princeton_cells(found)] for year, found in by_year.items()],
        ),
        notes=[
            "Ih is too low: an unmarried mother's child often lives apart from her, or she has since married."
        ],
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
    )


def _fit_figure(estimates: Estimates, found: Indices, variant: str) -> Block:
    title, fit = "Did wives stop having children early?", found.fit
    if not fit:
        return Text(id="fit", title=title, notes=[found.no_fit])
    ages, groups = list(range(22, 50, 5)), [group.replace("-", "–") for group in AGE_GROUPS[1:]]
    observed, style = estimates[variant].five_year.value[1:], plots.VARIANT_STYLES[variant]
    curves = {
        "Natural fertility": 1000 * NATURAL_FERTILITY,
        "Fitted": 1000 * fit.rates,
        "Estimated": observed,
    }
    hovers = {
        name: [f"{name}, age {g}: {rate:.0f}" for g, rate in zip(groups, y, strict=True)]
        for name, y in curves.items()
    }
    natural, fitted = plots.Style(plots.MUTED, "dash"), plots.Style(plots.INK)
    traces = [
        plots.line(
            ages,
            curves["Natural fertility"],
            "Natural fertility",
            natural,
            1.5,
            hover=hovers["Natural fertility"],
        ),
        plots.line(ages, curves["Fitted"], "Fitted", fitted, 1.5, hover=hovers["Fitted"]),
        plots.dots(ages, observed, "Estimated", style.colour, hover=hovers["Estimated"]),
    ]
    labels = [
        plots.label_at_end(ages, y, name, s.colour, end=0)
        for (name, y), s in zip(curves.items(), (natural, fitted, style), strict=True)
    ]
    y_range = plots.from_zero(*curves.values())
    figures = f"level M = {fit.level:.2f} and control m = {fit.control:z.2f}"
    return Figure(
        id="fit",
        title=title,
        subtitle=f"{estimates.chosen.description}, variant {variant}. Coale and Trussell's model gives "
        f"{figures}. The higher m is, the faster births fall with age.",
        plot=plots.plot(
            traces,
            plots.axis("Wife's age", tickvals=ages, ticktext=groups, range=[21.2, 49], tickfont={"size": 10}),
            plots.axis("Births per 1,000 a year", range=y_range, side="right"),
            plots.direct_labels(labels, y_range, _HEIGHT - 60, side="left"),
            margin={"l": 100},
        ),
        summary=f"The fit has {figures}.",
        rows=Rows(
            [Column("Age"), *(Column(name, ".1f") for name in curves)],
            [[g, *(float(y[at]) for y in curves.values())] for at, g in enumerate(groups)],
        ),
        notes=[
            "Natural fertility has M = 1 and m = 0. Pregnant brides raise m too, so a small m proves little.",
            *common.cautions_of([estimates], variant),
        ],
        sources=[Provenance.of(estimates.chosen.dataset), _CONSTANTS],
        height=_HEIGHT,
    )
