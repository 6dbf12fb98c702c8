"""The Princeton indices, and Coale and Trussell's M and m."""

import numpy as np

from components import plots
from components.pages.trends import common, controls
from components.view import (
    Action,
    Answer,
    Block,
    Column,
    Control,
    Figure,
    Provenance,
    Rows,
    Table,
    Text,
    View,
)
from data.analysis.own_children import Estimates
from data.analysis.trends.indices import NO_SHARE, Indices, indices
from data.analysis.trends.results import each_census, each_group, grouping, like_for_like, marital_variant
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from estimators.own_children.counts import AGE_GROUPS
from estimators.trends.indices import NATURAL_FERTILITY

_PRINCETON = {
    "If": ("all women", plots.Style(plots.GREY)),
    "Ig": ("wives", plots.Style(plots.BLUE)),
    "Ih": ("unmarried", plots.Style(plots.PINK, "dot")),
    "Im": ("share married", plots.Style(plots.ORANGE, "dash")),
}
_METHOD = (
    "The Princeton indices compare the births of the five years before the census with those that Hutterite "
    "rates would give; Ig and Ih take the share of births outside marriage from elsewhere. Coale and "
    "Trussell's M and m were fitted to the marital rates at ages 20–49 by Poisson maximum likelihood."
)
_CONSTANTS = Provenance("constants from G. Rodríguez", citation=PAPERS["rodriguez"].text)
_HEIGHT = 320


def indices_view(library: Library, asked: Resolved) -> View:
    chosen = like_for_like(asked)
    name, censuses = grouping(chosen), each_census(library, chosen)
    groups = each_group(library, chosen, name)
    every = [*censuses.values(), *groups.values()]
    variant = marital_variant(every)
    by_year = {year: indices(estimates, variant) for year, estimates in censuses.items()}
    year_rows = [
        (Action(str(y), {"year": y}, is_current=y == chosen.year), one) for y, one in by_year.items()
    ]
    group_rows = [
        (
            Action(
                label or common.everyone(name),
                controls.choosing(one.chosen, name),
                is_current=label == chosen.group(name),
            ),
            indices(one, variant),
        )
        for label, one in groups.items()
    ]
    tables = [_table(chosen, "by-census", "year", year_rows), _table(chosen, "by-group", name, group_rows)]
    in_view, folded = controls.area_choices(chosen)
    share = Control(
        "legitimate_share", "number", hint="For Ig and Ih. At 100, registered births are used, if any."
    )
    return View(
        selection=chosen.selection,
        title=common.report_title("Indices of fertility", chosen, censuses),
        blocks=[
            _answer(chosen, censuses[chosen.year], by_year[chosen.year], variant),
            _princeton_figure(chosen, by_year, common.basis_of(censuses, "overall")),
            _fit_figure(censuses[chosen.year], by_year[chosen.year], variant),
            *tables[: 1 + (len(groups) > 1)],
        ],
        unshown=lambda: tables[1 + (len(groups) > 1) :],
        controls=[
            *controls.census_controls(library, chosen),
            controls.grouping_control(chosen),
            share,
            *in_view,
        ],
        more_controls=[controls.variant_control(every, variant), *controls.among_controls(chosen), *folded],
        papers=["princeton", "rodriguez"],
        notices=common.notices_of(chosen, every, name),
        methods=common.methods_paragraph(f"{_METHOD} The marital rates are by variant {variant}.", every),
    )


def _answer(chosen: Resolved, estimates: Estimates, found: Indices, variant: str) -> Answer:
    marital, control = found.figures["Ig"], found.figures["m"]
    stopping = control.note
    if found.fit:
        stopping = (
            f"Wives' index of birth control, m, was {common.in_words(control, 'z.2f')}, where 0 is natural "
            "fertility."
        )
    title, context = stopping if found.fit else "There are no indices for this group.", marital.note
    if marital.value == marital.value:
        bound = "at most " * (found.illegitimate is None)
        title = (
            f"In {chosen.year}, wives had {bound}{common.in_words(marital, '.0%')} of the births that "
            "Hutterite wives would have had (Ig)."
        )
        context = stopping
    if marital.flag:
        title = (
            f"The data put wives' fertility at {marital.value:.0%} of the Hutterites', which is hard to "
            "believe."
        )
    return Answer(
        title=title,
        subtitle=f"{common.scope(chosen)}{context}",
        cautions=[*filter(None, [marital.flag]), *estimates.cautions(variant)],
        notes=common.coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
    )


def _table(chosen: Resolved, block: str, name: str, rows: list[tuple[Action, Indices]]) -> Table:
    heading = "Census" if name == "year" else common.heading(chosen, name)
    formats = dict.fromkeys(_PRINCETON, ".3f") | {"M": ".2f", "m": "z.2f"}
    # An index that no row has would be a column of dashes. The figures above say why it is missing.
    known = {
        index for _, found in rows for index, total in found.figures.items() if total.value == total.value
    }
    columns = [
        Column(index, format, is_shown=index in known or not known) for index, format in formats.items()
    ]
    return Table(
        id=block,
        title="The indices at each census" if name == "year" else f"The indices by {heading.lower()}",
        subtitle=f"{common.scope(chosen, [name])}Intervals are at 95%, for chance alone.",
        rows=Rows([Column(heading), *columns], [[label, *found.figures.values()] for label, found in rows]),
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )


def _source_of_share(chosen: Resolved, found: Indices) -> str:
    if found.illegitimate is None:
        return f"{NO_SHARE} Until then Ig is an upper bound."
    source = "as you gave" if chosen.selection.legitimate_share < 100 else "from the registered births"
    return (
        f"Ig and Ih take {found.illegitimate:.1%} of births as outside marriage in {chosen.year}, {source}."
    )


def _princeton_figure(chosen: Resolved, by_year: dict[int, Indices], basis: str) -> Block:
    title, years = "The Princeton indices", list(by_year)
    series = {index: [found.figures[index].value for found in by_year.values()] for index in _PRINCETON}
    if np.isnan(series["If"]).all():
        return Text(id="princeton", title=title, notes=[by_year[chosen.year].figures["If"].note])
    traces, labels, is_bound = [], [], all(found.illegitimate is None for found in by_year.values())
    for (index, (words, style)), y in zip(_PRINCETON.items(), series.values(), strict=True):
        hover = [f"{index}, {year}: {value:.3f}" for year, value in zip(years, y, strict=True)]
        traces.append(plots.line(years, y, index, style, mode="lines+markers", hover=hover))
        labels.append(
            plots.label_at_end(
                years, y, f"{index}: {words}{', at most' * (is_bound and index == 'Ig')}", style.colour
            )
        )
    y_range = plots.from_zero(*series.values(), headroom=1.12)
    latest = common.with_and(
        f"{label.text.partition(':')[0]} is {label.y:.3f}" for label in labels if label.x
    )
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
        summary=f"At the latest census, {latest}.",
        rows=Rows(
            [Column("Census"), *(Column(index, ".3f") for index in _PRINCETON)],
            [[str(year), *(found.figures[index] for index in _PRINCETON)] for year, found in by_year.items()],
        ),
        basis=basis,
        notes=[_source_of_share(chosen, by_year[chosen.year])],
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
    )


def _fit_figure(estimates: Estimates, found: Indices, variant: str) -> Block:
    title, fit = "Did wives stop having children early?", found.fit
    if not fit:
        return Text(id="fit", title=title, notes=[found.figures["m"].note])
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
    level, control = (common.in_words(found.figures[name], "z.2f") for name in "Mm")
    figures = f"level M = {level} and control m = {control}"
    return Figure(
        id="fit",
        title=title,
        subtitle=f"{common.place_words(estimates.chosen)}, variant {variant}. Coale and Trussell's model "
        f"gives {figures}. The higher m is, the faster births fall with age.",
        plot=plots.plot(
            traces,
            plots.axis("Wife's age", tickvals=ages, ticktext=groups, range=[21.2, 49], tickfont={"size": 11}),
            plots.axis("Births per 1,000 a year", range=y_range, side="right"),
            plots.direct_labels(labels, y_range, _HEIGHT - 60, side="left"),
            margin={"l": 110},
        ),
        summary=f"The fit has {figures}.",
        rows=Rows(
            [Column("Age"), *(Column(name, ".1f") for name in curves)],
            [[g, *(float(y[at]) for y in curves.values())] for at, g in enumerate(groups)],
        ),
        notes=[
            "Natural fertility has M = 1 and m = 0. Pregnant brides raise m too, so a small m proves little.",
        ],
        basis=estimates.basis(variant),
        sources=[Provenance.of(estimates.chosen.dataset), _CONSTANTS],
        height=_HEIGHT,
    )
