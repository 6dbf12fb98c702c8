"""The Princeton indices, and Coale and Trussell's M and m."""

from components import comparing_controls as controls
from components import plots
from components.census_words import (
    age_scale,
    basis_of,
    census_cautions,
    census_scale,
    coverage_notes,
    everyone,
    heading,
    methods_paragraph,
    notices_of,
    place_words,
    report_title,
    scope,
)
from components.charts import Lines, Series
from components.view import (
    CHANCE_INTERVALS,
    Action,
    Answer,
    Block,
    Column,
    Control,
    Provenance,
    Rows,
    Table,
    Text,
    View,
)
from data.analysis.own_children import Estimates
from data.analysis.trends.indices import Indices, indices
from data.analysis.trends.results import each_census, each_group, grouping, like_for_like, marital_variant
from data.library import Library
from data.published.papers import PAPERS
from data.selection.resolving import Resolved
from estimators.core.measures import MEASURES, Measure
from estimators.core.wording import dashed, estimate_text, joined
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.variants import VARIANTS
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
                label or everyone(name),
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
        title=report_title("Indices of fertility", chosen, censuses),
        blocks=[
            _answer(chosen, censuses, by_year[chosen.year], variant),
            _princeton_figure(chosen, by_year, basis_of(censuses, "overall")),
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
        notices=notices_of(chosen, every, name),
        methods=methods_paragraph(f"{_METHOD} The marital rates are by variant {variant}.", every),
    )


def _answer(chosen: Resolved, censuses: dict[int, Estimates], found: Indices, variant: str) -> Answer:
    marital, control = found.figures["Ig"], found.figures["m"]
    of_age = control.note
    if found.fit:
        of_age = (
            f"Coale and Trussell's m, which says how fast wives' births fell with age, was "
            f"{estimate_text(control, '.2f')}. "
            "Late marriage and pregnant brides raise it too, so by itself it does not show birth control."
        )
    title, context = "There is no Ig for this group.", joined(marital.note, of_age)
    if marital.flag:
        title = (
            f"The data put wives' fertility at {marital.value:.0%} of the Hutterites', which is hard to "
            f"believe."
        )
        context = of_age
    elif marital.is_known:
        title = (
            f"In {chosen.year}, wives had about {estimate_text(marital, '.0%')} of the births that "
            f"Hutterite wives "
            "would have had (Ig)."
        )
    cautions = [text for name in ("overall", variant) for text in census_cautions(censuses, name)]
    return Answer(
        title=title,
        subtitle=f"{scope(chosen)}{context}",
        cautions=list(dict.fromkeys([*filter(None, [marital.flag]), *cautions])),
        notes=coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
    )


def _table(chosen: Resolved, block: str, name: str, rows: list[tuple[Action, Indices]]) -> Table:
    title = "Census" if name == "year" else heading(chosen, name)
    formats = dict.fromkeys(_PRINCETON, ".3f") | {"M": ".2f", "m": "z.2f"}
    # An index that no row has would be a column of dashes. The figures above say why it is missing.
    known = {index for _, found in rows for index, total in found.figures.items() if total.is_known}
    columns = [
        Column(index, format, is_shown=index in known or not known) for index, format in formats.items()
    ]
    return Table(
        id=block,
        title="The indices at each census" if name == "year" else f"The indices by {title.lower()}",
        subtitle=scope(chosen, [name]).strip(),
        intervals=CHANCE_INTERVALS,
        rows=Rows([Column(title), *columns], [[label, *found.figures.values()] for label, found in rows]),
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )


def _source_of_share(chosen: Resolved, found: Indices) -> list[str]:
    if found.illegitimate is None:
        return []
    source = "as you gave" if chosen.selection.legitimate_share < 100 else "from the registered births"
    return [
        f"Ig and Ih take {found.illegitimate:.1%} of births as outside marriage in {chosen.year}, {source}."
    ]


def _princeton_figure(chosen: Resolved, by_year: dict[int, Indices], basis: str) -> Block:
    series = [
        Series(
            index,
            {year: one.figures[index] for year, one in by_year.items()},
            style,
            shows_interval=False,
            label=f"{index}: {words}",
        )
        for index, (words, style) in _PRINCETON.items()
    ]
    chart = Lines(
        series, census_scale(by_year), Measure("Index (Hutterite wives = 1)", ".3f"), height=_HEIGHT
    )
    return chart.figure(
        id="princeton",
        title="The Princeton indices",
        subtitle=f"{scope(chosen)}Births as a share of those at the very high rates of Hutterite "
        "wives. Im is the share married, weighted by those rates.",
        basis=basis,
        notes=_source_of_share(chosen, by_year[chosen.year]),
        sources=[Provenance.of(chosen.dataset)],
    )


def _fit_figure(estimates: Estimates, found: Indices, variant: str) -> Block:
    title, fit = "How fast did wives' births fall with age?", found.fit
    if not fit:
        return Text(id="fit", title=title, notes=[found.figures["m"].note])
    scale = age_scale("Wife's age", [dashed(ages) for ages in AGE_GROUPS[1:]])
    ages, observed = scale.names, estimates[variant].five_year.value[1:]
    series = [
        Series.of(
            "Natural fertility",
            ages,
            1000 * NATURAL_FERTILITY,
            plots.Style(plots.MUTED, "dash"),
            drawn_as="line",
        ),
        Series.of("Fitted", ages, 1000 * fit.rates, plots.Style(plots.INK), drawn_as="line"),
        Series.of("Estimated", ages, observed, plots.VARIANT_STYLES[variant], role="main", drawn_as="dots"),
    ]
    level, control = (estimate_text(found.figures[name], ".2f") for name in "Mm")
    return Lines(series, scale, MEASURES["age_rate"], height=_HEIGHT, names_at="start").figure(
        id="fit",
        title=title,
        subtitle=f"{place_words(estimates.chosen)}, {VARIANTS[variant].label}. Coale and Trussell's model "
        f"gives level M = "
        f"{level} and m = {control}. The higher m is, the faster births fall with age.",
        notes=[
            "Natural fertility has M = 1 and m = 0. Pregnant brides raise m too, so a small m proves little."
        ],
        basis=estimates.basis(variant),
        sources=[Provenance.of(estimates.chosen.dataset), _CONSTANTS],
    )
