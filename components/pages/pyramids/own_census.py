"""A census selection's pyramid, beside its own-children TFR."""

from dataclasses import replace

from components.census_controls import area_controls
from components.census_words import notices_of, report_title
from components.comparing_controls import census_controls, for_all_women
from components.pages.pyramids.population import estimate_cells, population_blocks
from components.view import Action, Cell, Column, Provenance, Rows, Table, View
from data.analysis.own_children import Estimates
from data.analysis.pyramids.of_selection import census_record
from data.analysis.pyramids.results import PyramidResult, estimate_record
from data.analysis.trends.results import all_classes, each_census
from data.analysis.truth import true_fertility
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.core.estimate import Estimate
from estimators.pyramids.bayes import mean_age_at_birth
from estimators.pyramids.closed_forms import METHODS


def census_view(library: Library, selection: Selection) -> View:
    chosen = all_classes(resolve(library, selection, forgiving=True))
    censuses = each_census(library, chosen)
    results = {year: estimate_record(census_record(census)) for year, census in censuses.items()}
    census, sources = censuses[chosen.year], [Provenance.of(chosen.dataset)]
    beside = {"Own children": census["overall"].totals["tfr"]}
    if not census.withheld and (truth := true_fertility(chosen, overall=True)) and truth.total(15) > 0:
        beside["Truth"] = Estimate(truth.total(15))
    answer, *figures = population_blocks(results[chosen.year], sources, beside)
    return View(
        selection=chosen.selection,
        title=report_title("Fertility from the age structure", chosen),
        blocks=[
            replace(answer, cautions=[*answer.cautions, *census.cautions("overall")]),
            *figures,
            _two_routes(censuses, results, census),
        ],
        controls=census_controls(library, chosen, for_all_women(chosen)),
        more_controls=area_controls(chosen),
        notices=notices_of(chosen, censuses.values()),
        uses_census=True,
    )


def _two_routes(
    censuses: dict[int, Estimates], results: dict[int, PyramidResult], current: Estimates
) -> Table:
    q5s = {
        year: result.record.pyramid.q5 if result.record.pyramid else None for year, result in results.items()
    }
    rows: list[list[Cell]] = [
        [
            Action(str(year), {"year": year}, is_current=census is current),
            q5s[year],
            (q5 := q5s[year]) and 1000 * q5,
            *estimate_cells(results[year]).values(),
            census["overall"].totals["tfr"],
        ]
        for year, census in censuses.items()
    ]
    titles = [*METHODS.values(), "Own children"]
    return Table(
        id="routes",
        title="Two routes to one number",
        subtitle="Children per woman. The pyramid counts children and women; the own-children method links "
        "each child to its mother.",
        intervals="80% intervals for the pyramid, and 95% for own children",
        rows=Rows(
            [
                Column("Census"),
                Column("q5", ".3f", is_shown=False),
                Column("Under-five mortality, per 1,000", ".0f"),
                *(Column(title, ".2f") for title in titles),
            ],
            rows,
        ),
        notes=[
            *_age_pattern(current),
            "Both routes count the same children, so a census that misses some misleads both. "
            + current.mortality.description,
        ],
        sources=[Provenance.of(current.chosen.dataset)],
        width=12,
    )


def _age_pattern(census: Estimates) -> list[str]:
    overall = census["overall"]
    if not overall.totals["tfr"].value > 0:
        return []
    return [
        f"Why they can differ: a pyramid cannot see the mothers' ages. bTFR expects a mean age at birth near "
        f"{mean_age_at_birth():.0f}; in {census.chosen.year} own children put it at "
        f"{mean_age_at_birth(overall.five_year.value):.0f}. Where births come later and young women "
        "outnumber older ones, the pyramid runs low."
    ]
