"""TFR and TMFR at each census, for places and classes."""

from dataclasses import replace

from components import plots
from components.pages.trends import common
from components.view import Block, Cell, Column, Control, Figure, Provenance, Rows, Table, Text, View
from data.analysis.trends.results import each_census, group_labels, marital_variant
from data.library import Library
from data.selection.resolving import Resolved
from data.selection.settings.trends import GROUPINGS
from estimators.own_children.rates import Total
from estimators.own_children.variants import VARIANTS

Lines = dict[str, dict[int, Total]]  # By group, then census.
_HEIGHT = 290
_MOST_BANDS = 3


def groups_view(library: Library, chosen: Resolved) -> View:
    column, measure = common.grouping(chosen), chosen.selection.measure
    groups = {
        label: each_census(library, chosen.but(**{column: label})) for label in group_labels(chosen, column)
    }
    every = [estimates for censuses in groups.values() for estimates in censuses.values()]
    variant = marital_variant(every)

    def lines(name: str, total: str) -> Lines:
        return {
            label: {year: common.total_of(estimates, name, total) for year, estimates in censuses.items()}
            for label, censuses in groups.items()
        }

    scope = common.scope(chosen, ("year", column))
    marital = lines(variant, measure)
    words = f"{scope}Births {common.MEASURES[measure]}, by variant {variant}."
    marital_figure = _figure(chosen, column, marital, "marital", "Children per marriage", words, measure)
    marital_figure = replace(
        marital_figure, notes=[*marital_figure.notes, *common.cautions_of(every, variant)]
    )
    marital_table = _table(chosen, column, marital, "marital-table", f"{measure.upper()} at each census")
    if column == "social_class" or chosen.selection.social_class:
        why = Text(
            id="overall",
            title="Why there is no TFR",
            notes=[
                "Total fertility counts all women, married or not. A woman's class is her husband's, so the "
                "unmarried have none, and a class has only marital fertility."
            ],
        )
        blocks = [marital_figure, marital_table, why]
    else:
        overall = lines("overall", "tfr")
        words = f"{scope}Births to all women, married or not, in the five years before each census."
        overall_figure = _figure(chosen, column, overall, "overall", "Children per woman", words, "tfr")
        blocks = [
            overall_figure,
            marital_figure,
            _table(chosen, column, overall, "overall-table", "TFR at each census"),
            marital_table,
        ]

    in_view, folded = common.area_choices(chosen)
    off = {"year": common.every_census(chosen), column: "All are compared."}
    own_controls = [
        common.grouping_control(chosen),
        Control("measure", "radio"),
        common.variant_control(every, variant),
    ]
    method = (
        f"Rates are for the five years before each census. Variant {variant}: {VARIANTS[variant].sentence}"
    )
    return View(
        selection=chosen.selection,
        blocks=blocks,
        controls=[*common.census_controls(library, chosen, **off), *own_controls, *in_view],
        more_controls=folded,
        notices=common.notices_of(chosen, every, column),
        methods=common.methods_paragraph(method, every),
    )


def _rows(column: str, lines: Lines, intervals: bool) -> Rows:
    cells: list[list[Cell]] = [
        [
            label or common.EVERYONE[column],
            *(t if intervals else Total(t.value, note=t.note) for t in totals.values()),
        ]
        for label, totals in lines.items()
    ]
    return Rows([Column(GROUPINGS[column]), *(Column(str(year), ".2f") for year in lines[""])], cells)


def _table(chosen: Resolved, column: str, lines: Lines, name: str, title: str) -> Table:
    # More intervals would not fit; the figure's own table and download have them all.
    fits = len(lines[""]) <= 3
    subtitle = "With 95% intervals, for chance alone." * fits
    return Table(
        id=name,
        title=title,
        subtitle=subtitle,
        rows=_rows(column, lines, fits),
        sources=[Provenance.of(chosen.dataset)],
    )


def _figure(
    chosen: Resolved, column: str, lines: Lines, name: str, title: str, subtitle: str, measure: str
) -> Block:
    years = list(lines[""])
    known = [
        total.value for totals in lines.values() for total in totals.values() if total.value == total.value
    ]
    if not known:
        return Text(id=name, title=title, notes=[lines[""][years[-1]].note])

    traces: list[plots.Spec] = []
    labels, summary = [], []
    with_bands = len(lines) <= _MOST_BANDS
    for label, by_year in lines.items():
        totals, style = list(by_year.values()), common.style_of(chosen, column, label)
        text, y = label or common.EVERYONE[column], [total.value for total in totals]
        if with_bands and label:
            traces.insert(
                0, plots.band(years, [t.lower for t in totals], [t.upper for t in totals], style.colour, 0.1)
            )
        hover = [f"{text}, {year}: {common.in_words(total)}" for year, total in by_year.items()]
        fills = ["white" if total.note else style.colour for total in totals]
        marker = {"color": fills, "size": 6, "line": {"color": style.colour, "width": 1}}
        traces.append(
            plots.line(
                years, y, text, style, 1.7 if label else 3, mode="lines+markers", marker=marker, hover=hover
            )
        )
        end = plots.label_at_end(years, y, text, style.colour)
        labels.append(plots.Label(text, years[-1], end.y, style.colour))
        summary += [f"{text} {end.y:.2f} in {end.x}"] * (end.x is not None)

    if with_bands:
        known += [
            end
            for totals in lines.values()
            for t in totals.values()
            if not t.note
            for end in (t.lower, t.upper)
        ]
    pad = max(0.08 * (max(known) - min(known)), 0.2)
    y_range = [max(min(known) - pad, 0), max(known) + pad]
    is_flagged = any(t.note and t.value == t.value for totals in lines.values() for t in totals.values())
    return Figure(
        id=name,
        title=title,
        subtitle=subtitle
        + " Shaded: 95% interval." * (with_bands and len(years) > 1 and len(lines) > 1)
        + " Hollow points have a note in the table." * is_flagged,
        plot=plots.plot(
            traces,
            common.year_axis(years),
            plots.axis(f"Births ({measure.upper()})", range=y_range),
            plots.direct_labels(labels, y_range, _HEIGHT - 65),
        ),
        summary=f"Latest {measure.upper()}: {'; '.join(summary)}.",
        rows=_rows(column, lines, intervals=True),
        notes=common.coverage_notes(chosen),
        sources=[Provenance.of(chosen.dataset)],
        height=_HEIGHT,
    )
