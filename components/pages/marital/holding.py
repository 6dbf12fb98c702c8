"""A comparison with other groups held equal: the answer, each gap before and after, and the methods."""

from components.charts import Dots, Guide, Scale, Series
from components.pages.marital.answer import curve_assumes
from components.pages.marital.controls import main_controls
from components.pages.marital.holding_tables import change_table, ratios_table, sample_table
from components.pages.marital.words import held_reproduction
from components.plots import BLUE, MUTED, Style
from components.view import Answer, Block, Cell, Column, Notice, Provenance, Rows, Table, View
from data.analysis.comparison import Compared, Comparison
from data.analysis.regression.explanation import Explanation, explain, held_groups
from data.analysis.regression.study import VARIANT, Study
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.differences import difference
from estimators.core.estimate import Estimate
from estimators.core.measures import Measure
from estimators.core.wording import counted, joined
from estimators.errors import InputError


def held_view(library: Library, chosen: Resolved, comparison: Comparison, notices: list[str]) -> View:
    """InputError if what the selection asks cannot be held equal."""
    if comparison.by == "variant":
        raise InputError("To hold a group equal, choose another to compare by.")
    held = held_groups(chosen, comparison.by)
    explanation = explain(library, comparison, held)
    study = explanation.effect.study
    controls, more_controls = main_controls(library, chosen, comparison, held)
    return View(
        selection=chosen.selection,
        title=f"Marital fertility in {study.population}, {explanation.holding}",
        blocks=_blocks(explanation),
        controls=controls,
        more_controls=more_controls,
        notices=[Notice(text) for text in notices],
        uses_census=True,
        methods=_methods(study),
        papers=["reid"],
        reproduction=held_reproduction(study),
    )


def _blocks(explanation: Explanation) -> list[Block]:
    effect, study = explanation.effect, explanation.effect.study
    headline, rest = explanation.words
    answer = Answer(
        title=headline,
        subtitle=joined(f"{study.population}.", rest, explanation.change),
        cautions=study.cautions,
        notes=curve_assumes([Compared("", census, VARIANT) for census in study.censuses]),
        sources=[Provenance.of(study.chosen.dataset)],
    )
    changes = [change_table(effect, effect.change)] if effect.change else []
    return [
        answer,
        _gaps_figure(explanation),
        _totals_table(explanation),
        *changes,
        ratios_table(study),
        sample_table(study),
    ]


def _gaps_figure(explanation: Explanation) -> Block:
    effect, study = explanation.effect, explanation.effect.study
    reference = effect.reference

    def gaps(totals: dict[str, Estimate]) -> dict[str, Estimate]:
        return {
            value: difference(totals[value], totals[reference])
            for value in explanation.shown
            if value != reference and value in totals
        }

    chart = Dots(
        [
            Series("Alone", gaps(effect.totals_alone), Style(MUTED)),
            Series("Held equal", gaps(effect.totals), Style(BLUE)),
        ],
        Scale(study.title(effect.group)),
        Measure("Children more or fewer", "+.2f"),
        guides=[Guide(0, reference)],
        from_zero=True,
        height=240,
    )
    return chart.figure(
        id="held-gaps",
        title=f"Each gap alone, and {explanation.holding}",
        subtitle=f"{study.population}. Against {reference}, the largest group.",
        basis=f"From {counted(sum(effect.wives.values()), 'wife', 'wives')} aged {study.first_age}–49",
        sources=[Provenance.of(study.chosen.dataset)],
        width=7,
    )


def _totals_table(explanation: Explanation) -> Table:
    effect, study = explanation.effect, explanation.effect.study
    rows: list[list[Cell]] = [
        [value, explanation.alone.estimates[value], explanation.held.estimates[value]]
        for value in explanation.shown
    ]
    return Table(
        id="held-totals",
        title="Children that a wife would have had",
        subtitle=f"{study.population}. If married from {study.first_age} to 50 ({study.measure.upper()}).",
        rows=Rows(
            [Column(study.title(effect.group)), Column("Alone", ".2f"), Column("Held equal", ".2f")], rows
        ),
        notes=[
            f"Held equal: as if every group had the same mix of {study.named(effect.others)}. All share one "
            "pattern by age here, so even alone they differ a little from their own curves' totals."
        ],
        sources=[Provenance.of(study.chosen.dataset)],
        width=5,
    )


def _methods(study: Study) -> str:
    counting = [
        "Births in the five years before the census were estimated by the own-children method (Reid and "
        "others): children aged 0–4 were linked to their mothers and survived back to birth.",
        *dict.fromkeys(census.mortality.description for census in study.censuses),
        "Years at risk are those lived married. They come from a wife's years married where those are known, "
        "and otherwise from Coale and McNeil's curve, fitted to the women of her own type of place and of "
        "any of these groups that has unmarried women.",
    ]
    model = [
        f"Births were Poisson counts, in cells of {study.named(study.groups)} by five-year age "
        f"group, from {study.first_age} to 49, with the log of the years at risk as an offset.",
        "Births and years were scaled to the children actually counted, and to the effective sample where "
        "there are weights.",
        "Ratios alone allow for age only. The reference is each group's largest value; “Not stated” is a "
        f"value, and values with under {study.fewest} wives are pooled.",
        "An adjusted total is the total marital fertility rate that all wives would have with that value, "
        "their other groups unchanged.",
        "Intervals are 95% Wald intervals, for sampling error alone; groups are tested by likelihood ratio.",
        "A change in a gap is tested as census by group." if len(study.years) > 1 else "",
        "The ratios describe associations, not causes.",
    ]
    paragraphs = (joined(*counting), joined(*model), joined(*study.chosen.dataset.manifest.notes))
    return "\n\n".join(filter(None, paragraphs))
