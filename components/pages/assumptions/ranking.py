"""The chart that ranks the sensitivity tests, and the tests that cannot apply."""

from components import plots
from components.census_words import place_words
from components.charts import Bars, Guide, Scale, Series
from components.view import Action, Answer, Block, Cell, Column, PlotNote, Provenance, Rows, Table
from data.analysis.assumptions.sensitivity import Sensitivity, TrialResult
from data.analysis.marital.sentences import would_have_had
from data.analysis.own_children import Estimates
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import number_text
from estimators.own_children.variants import VARIANTS


def _percent(change: float) -> str:
    """A change too small for one decimal place is not shown as none."""
    return number_text(change, "+.1%" if abs(change) >= 0.0005 else "+.2%")


def _rows(estimates: Estimates, result: Sensitivity) -> Rows:
    current = estimates[result.variant].totals
    others = [measure for measure in current if measure != result.measure]

    def cells(outcome: TrialResult) -> list[Cell]:
        trial, total = outcome.trial, outcome.total
        if not outcome.applies:
            return [trial.label, *[Estimate.missing(total.note)] * (2 + len(others))]
        figure = Estimate(total.value, note=total.flag, flag=total.flag)
        return [
            Action(trial.label, trial.changes),
            figure,
            outcome.change,
            *(outcome.totals[m].value for m in others),
        ]

    columns = [Column("Test"), Column(result.measure.upper(), ".2f"), Column("Change", "+.1%")]
    return Rows(
        [*columns, *(Column(measure.upper(), ".2f", is_shown=False) for measure in others)],
        [
            ["Current estimate", result.current, None, *(current[m] for m in others)],
            *map(cells, result.outcomes),
        ],
    )


def _chart(result: Sensitivity, tried: list[TrialResult]) -> Bars:
    current, measure, trials = result.current, result.measure.upper(), {one.trial.label: one for one in tried}
    series = Series(
        "Change",
        {label: one.change for label, one in trials.items()},
        colours={label: plots.ORANGE for label, one in trials.items() if one.change <= 0},
        details={label: f"{measure} {one.total.value:.2f}" for label, one in trials.items()},
        texts={label: _percent(one.change) for label, one in trials.items()},
        clicks={label: one.trial.changes for label, one in trials.items()},
    )
    interval = Guide(current.lower / current.value - 1, end=current.upper / current.value - 1)
    change = Measure(f"Change in {measure}", "+.1%")
    return Bars([series], Scale("Test"), change, guides=[interval], is_sideways=True, is_numbered=True)


def ranking_blocks(estimates: Estimates, result: Sensitivity) -> list[Block]:
    current, measure = result.current, result.measure.upper()
    chosen = estimates.chosen
    population = f"{chosen.dataset.manifest.title}: {chosen.description}, {VARIANTS[result.variant].label}"
    tried = [outcome for outcome in result.outcomes if outcome.applies]
    total = estimates.total(result.variant, result.measure)
    if total.is_missing or not tried:
        reason = total.note or "No assumption can be varied for this group."
        return [
            Answer(id="problem", title=f"There is nothing to test for {chosen.description}.", notes=[reason])
        ]

    sources = [Provenance.of(chosen.dataset)]
    beyond = [outcome for outcome in tried if not current.lower <= outcome.total.value <= current.upper]
    largest = tried[0]
    figure = _chart(result, tried).figure(
        id="sensitivity",
        title="How far each assumption moves the estimate",
        subtitle=f"{population}. {measure} is {current.value:.2f}, with a 95% interval of "
        f"{current.lower:.2f} to {current.upper:.2f}.",
        prompt="Click a bar to make that change, or set your own with the controls. It follows you to the "
        "other pages, until you remove it under the heading.",
        basis=estimates.basis(result.variant),
        summary=f"The test that moves {measure} furthest is “{largest.trial.label}”, from "
        f"{current.value:.2f} to {largest.total.value:.2f} ({_percent(largest.change)}).",
        rows=_rows(estimates, result),
        notes=[
            PlotNote("Shaded: the 95% interval."),
            "Each test changes one assumption and keeps the rest. The percentages tried are examples, not "
            "measured errors. Its table says why the other tests cannot apply here.",
        ],
        sources=sources,
        width=12,
    )
    answer = Answer(
        title=f"{would_have_had(total, result.measure)} Changing one assumption makes it "
        f"{largest.total.value:.1f}.",
        subtitle=f"{place_words(chosen)}. That change is “{largest.trial.label}”, and none moves it "
        f"further. Of the {len(tried)} tried, {len(beyond) or 'none'} "
        f"{'takes' if len(beyond) < 2 else 'take'} it outside the brackets, which allow only for chance.",
        cautions=[*filter(None, [current.note]), *estimates.cautions(result.variant)],
        sources=sources,
    )
    return [answer, figure]


def untested_table(estimates: Estimates, result: Sensitivity) -> Table:
    cells = [[one.trial.label, one.total.note] for one in result.outcomes if not one.applies]
    return Table(
        id="untested",
        title="Tests that cannot apply here",
        rows=Rows([Column("Test"), Column("Why not")], cells),
        sources=[Provenance.of(estimates.chosen.dataset)],
    )
