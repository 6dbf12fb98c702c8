"""A test on small historical areas: their ranks by age structure, against their ranks by births."""

from dataclasses import replace

import numpy as np

from components import plots
from components.census_controls import year_control
from components.charts import Scale, Scatter, Series
from components.view import (
    Action,
    Answer,
    Block,
    Cell,
    Column,
    Control,
    Link,
    Notice,
    Option,
    Provenance,
    Rows,
    Table,
    View,
)
from data.analysis.pyramids.small_areas import RankTest, rank_test, testable_datasets
from data.library import Library
from data.selection import Selection
from data.selection.resolving import Resolved, resolve
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.core.wording import joined, listed, number_text

_COLOURS = (plots.BLUE, plots.GREY, plots.ORANGE)
_MISSES_EACH_WAY = 5
_SAME_WOMEN = (
    "Both measures divide by the same women, which helps them to agree. Registered births are no perfect "
    "standard either: some were missed, and a hospital or workhouse drew in mothers from elsewhere."
)
_SURVIVING = Column("Children per 100 births", ".0f")
_NO_BIRTHS = "It needs the births of the five years before."


def _answer(test: RankTest, sources: list[Provenance]) -> Answer:
    found, areas = test.agreement("xtfr"), f"{len(test.areas):,} areas"
    if found is None:
        title = f"In {test.year} there are too few areas to test: {len(test.areas)} have both figures."
        return Answer(title=title, sources=sources)
    verdict = test.verdict_on(found)
    lowest = {kind: float(np.median(test.too_low("xtfr")[at])) for kind, at in test.by_place_type.items()}
    worst = max(lowest, key=lowest.__getitem__, default="")
    return Answer(
        title=f"In {test.year}, the ranks of {areas} by xTFR and by registered births correlate at "
        f"{number_text(found, '.2f')}.",
        subtitle=joined(
            "" if verdict.differs else verdict.sentence("that"),
            f"xTFR puts {test.share_far_out('xtfr'):.0%} of them over a quarter of the ranking away from "
            "where their births do.",
            f"It ranks the middle area of type '{worst}' {lowest[worst]:,.0f} places too low."
            if lowest.get(worst, 0) > len(test.areas) / 20 > 1
            else "",
        ),
        cautions=[_SAME_WOMEN],
        notes=[f"Left out, with a figure missing or in doubt: {listed(test.left_out)}."]
        if test.left_out
        else [],
        sources=sources,
    )


def _scatter(test: RankTest, title: str, sources: list[Provenance]) -> Block:
    groups = test.by_place_type
    if not 0 < len(groups) <= len(_COLOURS) or "" in test.place_types:
        groups = {"Areas": list(range(len(test.areas)))}
    series = [
        Series(kind, {test.areas[at]: float(test.values["xtfr"][at]) for at in members}, plots.Style(colour))
        for (kind, members), colour in zip(groups.items(), _COLOURS, strict=False)
    ]
    chart = Scatter(
        series,
        Scale("Area"),
        MEASURES["xtfr"],
        from_zero=False,
        height=360,
        across=MEASURES["general_rate"],
        positions=dict(zip(test.areas, test.values["general_rate"].tolist(), strict=True)),
    )
    return chart.figure(
        id="against-births",
        title="The age structure against the births",
        subtitle=f"{title}, {test.year}. Births are those of up to five years around the census.",
        sources=sources,
    )


def _misses(test: RankTest, sources: list[Provenance]) -> Table:
    order = np.argsort(-test.too_low("xtfr"), kind="stable").tolist()
    cells: list[list[Cell]] = [
        [
            test.areas[at],
            test.ranks["general_rate"][at],
            test.ranks["xtfr"][at],
            Estimate.of(test.values["children_per_100_births"][at], _NO_BIRTHS),
        ]
        for at in dict.fromkeys([*order[:_MISSES_EACH_WAY], *order[-_MISSES_EACH_WAY:]])
    ]
    columns = [Column("Area"), Column("Rank by births", ",.0f"), Column("Rank by xTFR", ",.0f"), _SURVIVING]
    return Table(
        id="misses",
        title=f"Where it fails most, {test.year}",
        subtitle="Those that it ranks furthest too low, and then too high. Rank 1 is the highest.",
        rows=Rows(columns, cells),
        notes=["xTFR misses the children who died or moved away, and counts those who moved in."],
        sources=sources,
    )


def _by_census(tests: list[RankTest], chosen: Resolved, sources: list[Provenance]) -> Table:
    cells: list[list[Cell]] = []
    for test in tests:
        by_xtfr, by_itfr = test.agreement("xtfr"), test.agreement("itfr")
        if by_xtfr is not None and by_itfr is not None:
            figures = [by_xtfr, by_itfr, *map(test.share_far_out, ("xtfr", "itfr"))]
            picked = {"dataset": chosen.dataset.name, "year": test.year}
            census = Action(str(test.year), picked, is_current=test.year == chosen.year)
            cells.append([census, len(test.areas), *figures])
    columns = [Column("Census"), Column("Areas", ",.0f")]
    columns += [Column(f"Correlation, {method}", ".2f") for method in ("xTFR", "iTFR")]
    columns += [Column(f"Far out, {method}", ".0%") for method in ("xTFR", "iTFR")]
    return Table(
        id="rank-agreement",
        title="Agreement with the ranks by births",
        subtitle="Spearman's correlation, and the areas that are over a quarter of the ranking out.",
        prompt="Click a census to test it.",
        rows=Rows(columns, cells),
        sources=sources,
    )


def _by_place_type(test: RankTest, sources: list[Provenance]) -> Table:
    cells: list[list[Cell]] = []
    for kind, members in test.by_place_type.items():
        surviving = test.values["children_per_100_births"][members]
        known = surviving[np.isfinite(surviving)]
        middle = Estimate.of(float(np.median(known)) if len(known) else None, _NO_BIRTHS)
        cells.append([kind, len(members), float(np.median(test.too_low("xtfr")[members])), middle])
    return Table(
        id="rank-by-type",
        title=f"By type of place, {test.year}",
        subtitle="Each figure is the median of its areas. A minus means that xTFR ranks them too high.",
        rows=Rows(
            [Column("Type"), Column("Areas", ",.0f"), Column("Places too low", "+,.0f"), _SURVIVING], cells
        ),
        sources=sources,
    )


def small_areas_view(library: Library, selection: Selection) -> View:
    datasets = {dataset.name: dataset for dataset in testable_datasets(library)}
    if not datasets:
        lead = Answer(title="No dataset here has both pyramids and births by area.")
        return View(selection=selection, blocks=[lead])
    # The other pages keep their dataset and year until the reader picks a census here.
    is_chosen = selection.dataset in datasets
    dataset = datasets[selection.dataset] if is_chosen else next(iter(datasets.values()))
    year = selection.year if is_chosen else None
    chosen = resolve(library, Selection(dataset=dataset.name, year=year), forgiving=True, needs_people=False)
    tests = {year: rank_test(chosen.but(year=year)) for year in dataset.years}
    test, sources, title = tests[chosen.year], [Provenance.of(dataset)], dataset.manifest.title
    lead = _answer(test, sources)
    on_map = Link(
        "See them on the map", "/areas", chosen.selection.but(area_measure="children_per_100_births")
    )
    blocks: list[Block] = [replace(lead, notes=[*lead.notes, on_map])]
    if test.agreement("xtfr") is not None:
        blocks += [
            _scatter(test, title, sources),
            _misses(test, sources),
            _by_census([*tests.values()], chosen, sources),
        ]
        blocks += [_by_place_type(test, sources)] if test.by_place_type else []
    options = [Option(name, one.manifest.title) for name, one in datasets.items()]
    return View(
        selection=selection.but(year=chosen.year) if is_chosen else selection,
        title=f"Ranking small areas by their age structure: {title}, {chosen.year}",
        blocks=blocks,
        controls=[
            Control("dataset", options=options, value=dataset.name, resets=["year"]),
            *([year_control(chosen)] if is_chosen else []),
        ],
        notices=[Notice(text) for text in chosen.notices],
    )
