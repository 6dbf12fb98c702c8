"""Annual TFR, with the segments of successive censuses overlaid."""

from dataclasses import replace
from statistics import median

from components import comparing_controls as controls
from components import plots
from components.census_words import PER_WOMAN, basis_of, methods_paragraph, notices_of, report_title, scope
from components.charts import Guide, Lines, Scale, Series
from components.pages.trends.change import change_answer, change_of, changes_table
from components.view import Block, Cell, Column, Control, PlotNote, Provenance, Rows, Table, Text, View
from data.analysis.trends.annual import Segment, annual_segment, overlaps
from data.analysis.trends.results import all_classes, each_census, like_for_like, marital_variant
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.measures import MEASURES
from estimators.core.verdict import VERDICT_METHOD
from estimators.core.wording import listed

_METHOD = (
    "Children of each age from 0 to 14 give the total fertility rate of one of the 15 years before the "
    "census. Unlinked children are shared among the mothers, and women are survived back too. The 95% "
    "intervals are for sampling error only."
)
_NOISY = "A single year rests on few births here, so its ups and downs are not to be relied on."
_WIDEST_TO_READ = 0.5  # An interval's width, as a share of the TFR.


def annual_view(library: Library, asked: Resolved) -> View:
    chosen = like_for_like(all_classes(asked))
    censuses = each_census(library, chosen)
    segments = [annual_segment(estimates) for estimates in censuses.values()]
    variant = marital_variant(list(censuses.values()))
    overall, marital = (
        change_of(censuses, "overall", "tfr"),
        change_of(censuses, variant, chosen.selection.measure),
    )
    in_view, folded = controls.area_choices(chosen)
    disabled = controls.every_census(chosen) | controls.for_all_women(chosen)
    return View(
        selection=chosen.selection,
        title=report_title("Fertility year by year", chosen, censuses),
        blocks=[
            change_answer(chosen, overall, marital),
            _figure(chosen, segments, basis_of(censuses, "overall")),
            *changes_table(chosen, [overall, marital]),
            *_overlap_table(chosen, segments),
            _reading(segments),
        ],
        controls=[*controls.census_controls(library, chosen, disabled), *in_view],
        more_controls=[
            controls.variant_control(list(censuses.values()), variant),
            Control("measure", "radio"),
            *folded,
        ],
        notices=notices_of(chosen, censuses.values()),
        methods=methods_paragraph(f"{_METHOD} {VERDICT_METHOD}", censuses.values()),
    )


def _figure(chosen: Resolved, segments: list[Segment], basis: str) -> Block:
    series, censuses = [], []
    for segment in segments:
        census, colour = (
            str(segment.census),
            plots.group_style(chosen.dataset.years.index(segment.census)).colour,
        )
        details = {year: f"From children aged {max(segment.tfr) - year} in {census}" for year in segment.tfr}
        series.append(Series(census, segment.tfr, plots.Style(colour), label="", details=details))
        censuses.append(Guide(segment.census, census, on="scale", colour=colour))
    columns = [Column("Year"), Column("Census"), Column("TFR", ".2f"), Column("Truth", ".2f")]
    cells = [
        [str(y), str(one.census), tfr, one.truth.get(y)] for one in segments for y, tfr in one.tfr.items()
    ]
    truths = [
        Series("Truth", one.truth, plots.TRUTH_STYLE, drawn_as="line", label="")
        for one in segments
        if one.truth
    ]
    truths[-1:] = [replace(truth, label="Truth") for truth in truths[-1:]]
    shown = 4 if truths else 3

    every = [(year, tfr) for one in series for year, tfr in one.known.items()]
    spans = [(tfr.upper - tfr.lower) / tfr.value for _, tfr in every if tfr.value > 0]
    cautions = [_NOISY] if spans and median(spans) > _WIDEST_TO_READ else []
    if flagged := [year for year, tfr in every if tfr.flag]:
        cautions.append(f"Implausible: the rates of {listed(flagged)}.")
    # The overlaps are the point, and would be too small to see on an axis from zero.
    chart = Lines(
        [*series, *truths],
        Scale("Year of birth"),
        MEASURES["tfr"],
        from_zero=False,
        guides=censuses,
        height=360,
    )
    return chart.figure(
        id="annual",
        title=f"{PER_WOMAN}, year by year",
        subtitle=f"{scope(chosen)}Each census gives the 15 years before it.",
        notes=[PlotNote("Dotted lines mark the censuses.")],
        rows=Rows(columns[:shown], [row[:shown] for row in cells]),
        basis=basis,
        cautions=cautions,
        sources=[Provenance.of(chosen.dataset)],
        width=12,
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
        subtitle=scope(chosen).strip(),
        rows=Rows(columns, rows),
        sources=[Provenance.of(chosen.dataset)],
    )
    return [table] if rows else []
