"""Annual TFR, with the segments of successive censuses overlaid."""

import math
from statistics import median

from components import plots
from components.pages.trends import common, controls
from components.pages.trends.change import change_answer, changes_table
from components.view import Block, Cell, Column, Control, Figure, Provenance, Rows, Table, Text, View
from data.analysis.trends.annual import Segment, annual_segment, overlaps
from data.analysis.trends.results import all_classes, each_census, like_for_like, marital_variant
from data.library import Library
from data.selection.resolving import Resolved
from data.tables.cells import listed

_METHOD = (
    "Children of each age from 0 to 14 give the total fertility rate of one of the 15 years before the "
    "census. Unlinked children are shared among the mothers, and women are survived back too. The 95% "
    "intervals are for sampling error only."
)
_NOISY = "A single year rests on few births here, so most of the ups and downs are chance."
_WIDEST_TO_READ = 0.5  # An interval's width, as a share of the TFR.


def annual_view(library: Library, asked: Resolved) -> View:
    chosen = like_for_like(all_classes(asked))
    censuses = each_census(library, chosen)
    segments = [annual_segment(estimates) for estimates in censuses.values()]
    variant = marital_variant(list(censuses.values()))
    in_view, folded = controls.area_choices(chosen)
    disabled = controls.every_census(chosen) | controls.for_all_women(chosen)
    return View(
        selection=chosen.selection,
        title=common.report_title("Fertility year by year", chosen, censuses),
        blocks=[
            change_answer(chosen, censuses, variant),
            _figure(chosen, segments, common.basis_of(censuses, "overall")),
            *changes_table(chosen, censuses, variant),
            *_overlap_table(chosen, segments),
            _reading(segments),
        ],
        controls=[*controls.census_controls(library, chosen, disabled), *in_view],
        more_controls=[Control("measure", "radio"), *folded],
        notices=common.notices_of(chosen, censuses.values()),
        methods=common.methods_paragraph(_METHOD, censuses.values()),
    )


def _figure(chosen: Resolved, segments: list[Segment], basis: str) -> Block:
    title = f"{common.PER_WOMAN}, year by year"
    every = {(s.census, year): t for s in segments for year, t in s.tfr.items() if t.value == t.value}
    # An implausible year sets neither the axis nor the summary.
    known = {key: t.value for key, t in every.items() if not t.flag} or {
        key: t.value for key, t in every.items()
    }
    flagged = [str(year) for (_, year), total in every.items() if total.flag]
    if not known:
        last = segments[-1]
        return Text(
            id="annual",
            title=title,
            notes=[f"{common.scope(chosen)}{last.tfr[max(last.tfr)].note}"],
            width=12,
        )

    # The overlaps are the point, and would be too small to see on an axis from zero.
    low, high = min(known.values()), max(known.values())
    y_range = [max(0.8 * low - 0.1 * (high - low), 0), 1.12 * high]
    bands, lines, labels, rules = [], [], [], []
    rows: list[list[Cell]] = []
    has_truth = any(segment.truth for segment in segments)
    for segment in segments:
        years, totals = list(segment.tfr), list(segment.tfr.values())
        colour = plots.group_style(chosen.dataset.years.index(segment.census)).colour
        hover = [
            f"{year}: {common.in_words(total)}\nFrom children aged {years[-1] - year} in {segment.census}"
            for year, total in segment.tfr.items()
        ]
        bands.append(plots.band(years, [t.lower for t in totals], [t.upper for t in totals], colour, 0.12))
        lines.append(
            plots.line(
                years,
                [t.value for t in totals],
                str(segment.census),
                plots.Style(colour),
                mode="lines+markers",
                hover=hover,
            )
        )
        labels.append(
            plots.note_at(
                segment.census,
                y_range[0],
                str(segment.census),
                colour,
                xanchor="right",
                yanchor="bottom",
            )
        )
        rule = {"type": "line", "x0": segment.census, "x1": segment.census, "yref": "paper", "y0": 0, "y1": 1}
        rules.append(
            rule | {"line": {"color": plots.tint(colour, 0.5), "width": 1, "dash": "dot"}, "layer": "below"}
        )
        rows += [
            [str(year), str(segment.census), total, *[segment.truth.get(year)] * has_truth]
            for year, total in segment.tfr.items()
        ]

    end_labels = None
    if has_truth:
        points = [
            point for segment in segments for point in (*segment.truth.items(), (segment.census, math.nan))
        ]
        x, y = zip(*points, strict=True)
        hover = [f"Truth, {year}: {tfr:.2f}" for year, tfr in points]
        lines.append(plots.line(x, y, "Truth", plots.TRUTH_STYLE, 1.2, hover=hover))
        end_labels = plots.direct_labels([plots.label_at_end(x, y, "Truth", plots.INK)], y_range)
    spans = [(t.upper - t.lower) / t.value for s in segments for t in s.tfr.values() if t.value > 0]
    is_noisy = median(spans) > _WIDEST_TO_READ
    (_, peak_year), (_, low_year) = max(known, key=known.__getitem__), min(known, key=known.__getitem__)
    return Figure(
        id="annual",
        title=title,
        subtitle=f"{common.scope(chosen)}Each census (dotted) gives the 15 years before it. Shaded: 95% "
        "interval.",
        plot=plots.plot(
            bands + lines,
            plots.axis(
                "Year of birth",
                tickformat="d",
                range=[min(segments[0].tfr) - 1, segments[-1].census + 0.5],
            ),
            plots.axis(f"{common.PER_WOMAN} (TFR)", range=y_range),
            end_labels,
            annotations=labels,
            shapes=rules,
        ),
        summary=f"The annual TFR runs from {low:.2f} in {low_year} to {high:.2f} in {peak_year}"
        + (", apart from implausible years." if flagged else "."),
        rows=Rows(
            [Column("Year"), Column("Census"), Column("TFR", ".2f"), *[Column("Truth", ".2f")] * has_truth],
            rows,
        ),
        basis=basis,
        cautions=[_NOISY] * is_noisy + [f"Implausible: the rates of {listed(flagged)}."] * bool(flagged),
        sources=[Provenance.of(chosen.dataset)],
        width=12,
        height=360,
    )


def _reading(segments: list[Segment]) -> Text:
    days = ", ".join(f"{one.day.day} {one.day:%B} {one.census}" for one in segments)
    notes = [
        "The right-hand end of a line comes from the census's infants, and each step to the left from "
        "children a year older.",
        "Jagged lines often come from misreported ages or small numbers. Older children have more often "
        "left home, so the left-hand ends lean on the allowance for children with no mother found.",
        "Where two censuses reach the same years they should agree. A gap points to missed children, "
        "migration, or an unsuitable life table.",
        "Each point is for twelve months to a census day, and is named for the year that holds their middle. "
        f"The days used are {days}.",
    ]
    return Text(id="reading", title="How to read it", notes=notes, width=12)


def _overlap_table(chosen: Resolved, segments: list[Segment]) -> list[Table]:
    rows: list[list[Cell]] = [
        [
            "–".join(map(str, dict.fromkeys([overlap.years[0], overlap.years[-1]]))),
            " and ".join(map(str, overlap.censuses)),
            overlap.earlier,
            overlap.later,
            overlap.later / overlap.earlier - 1,
        ]
        for overlap in overlaps(segments)
    ]
    columns = [
        Column("Years"),
        Column("Censuses"),
        Column("TFR by the first", ".2f"),
        Column("By the second", ".2f"),
        Column("Gap", "+.1%"),
    ]
    table = Table(
        id="overlaps",
        title="Do the censuses agree where they overlap?",
        subtitle=common.scope(chosen).strip(),
        rows=Rows(columns, rows),
        sources=[Provenance.of(chosen.dataset)],
    )
    return [table] if rows else []
