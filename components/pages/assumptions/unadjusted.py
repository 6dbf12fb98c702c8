"""What ignoring mortality does to each group and to the gaps between them: the paper's Appendix 2."""

from dataclasses import replace

from components.census_words import measure_words, place_words, scope, variant_sentence
from components.group_charts import group_chart
from components.pages.assumptions.mortality import census_mortality_blocks
from components.view import Answer, Block, Cell, Column, Link, Provenance, Rows, Table, Text
from data.analysis.assumptions.unadjusted import (
    LEVELS,
    WithAndWithout,
    at_each_level,
    effect,
    gap,
    is_from_census,
)
from data.analysis.own_children import Estimates
from data.analysis.trends.results import census_years, each_group, group_labels, grouping, marital_variant
from data.library import Library
from data.selection.resolving import Resolved
from estimators.core.measures import Measure

Effects = dict[str, dict[int, WithAndWithout]]  # By group, with "" for everyone, and then by census.
_ALIKE = 1  # Shortfalls within so many per cent of one another leave the gaps as they are.


def mortality_blocks(library: Library, estimates: Estimates) -> list[Block]:
    chosen = estimates.chosen
    name, measure, years = grouping(chosen), chosen.selection.measure, census_years(chosen)
    variant = marital_variant(list(each_group(library, chosen, name).values()))
    effects = {
        label: {
            year: effect(library, chosen.within(name, label).but(year=year), variant, measure)
            for year in years
        }
        for label in group_labels(chosen, name, years)
    }
    whole = effects[""][chosen.year]
    from_census = census_mortality_blocks(library, chosen, name)
    if whole.shortfall.is_missing:
        remedy = [Link("Give it child mortality under Data", "/data", chosen.selection.shared())]
        answer = Answer(
            title="The effect of child deaths cannot be shown.",
            subtitle=whole.shortfall.note,
            cautions=estimates.cautions(variant),
            notes=[] if whole.estimates.mortality.is_adjusted else remedy,
        )
        return from_census or [answer]

    shortfalls = {label: own[chosen.year].shortfall.value for label, own in effects.items() if label}
    ranked = sorted((label for label in shortfalls if shortfalls[label] > 0), key=shortfalls.__getitem__)
    differ = len(ranked) > 1 and shortfalls[ranked[-1]] - shortfalls[ranked[0]] >= _ALIKE
    spread = (
        "These groups have much the same life table, so any real differences in mortality are unseen."
        if len(ranked) > 1
        else ""
    )
    if differ:
        least, most = (f"{shortfalls[label]:.0f}% ({label})" for label in (ranked[0], ranked[-1]))
        spread = f"The shortfall runs from {least} to {most}, so the gaps between groups change too."
    answer = Answer(
        title=f"Ignoring child deaths would give {whole.unadjusted.value:.1f} children in "
        f"place of {whole.adjusted.value:.1f}, which is {whole.shortfall.value:.0f}% too few.",
        subtitle=f"{scope(chosen, [name])}Children {measure_words(measure)}. {spread}".strip(),
        cautions=[*filter(None, [whole.adjusted.flag]), *whole.estimates.cautions(variant)],
        sources=[Provenance.of(chosen.dataset)],
    )
    totals = {label: {year: one.shortfall for year, one in own.items()} for label, own in effects.items()}
    figure = group_chart(chosen, name, totals, Measure("Shortfall", unit="%")).figure(
        id="shortfall",
        title="How much too low fertility is if child deaths are ignored",
        subtitle=f"{scope(chosen, ['year', name])}As a share of {measure.upper()}. "
        f"{variant_sentence(variant)}",
        basis=whole.estimates.basis(variant),
        sources=answer.sources,
    )
    gaps = _gap_figures(chosen, name, effects, ranked[0], figure) if differ else []
    own = [answer, figure, _levels(library, chosen.within(name, ""), variant), *gaps]
    first, second = (from_census, own) if from_census and is_from_census(chosen) else (own, from_census)
    # A view has one answer.
    return [*first, *(replace(Text(**vars(b)), id="also") if isinstance(b, Answer) else b for b in second)]


def _gap_figures(chosen: Resolved, name: str, effects: Effects, benchmark: str, like: Block) -> list[Block]:
    sides = {"adjusted": "allowing for child deaths", "unadjusted": "ignoring child deaths"}
    gaps = {
        side: {
            label: {
                y: gap(getattr(one, side), getattr(effects[benchmark][y], side)) for y, one in own.items()
            }
            for label, own in effects.items()
        }
        for side in sides
    }
    # One scale for both, so that they can be compared by eye.
    reach = [one.value for by_group in gaps.values() for own in by_group.values() for one in own.values()]
    measure = Measure(f"Above or below {benchmark}", "+.1f", "%")
    return [
        group_chart(chosen, name, gaps[side], measure, reach).figure(
            id=f"gaps-{side}",
            title=f"The gaps between groups, {words}",
            subtitle=f"{scope(chosen, ['year', name])}{chosen.selection.measure.upper()} against "
            f"{benchmark}, where fewest children died in {chosen.year}.",
            basis=getattr(like, "basis", ""),
            sources=like.sources,
        )
        for side, words in sides.items()
    ]


def _levels(library: Library, chosen: Resolved, variant: str) -> Table:
    measure, found = chosen.selection.measure, at_each_level(library, chosen)
    measures = {measure: variant} | ({} if chosen.is_wives_only else {"tfr": "overall"})
    rows: list[list[Cell]] = [[level] for level in LEVELS]
    columns = [Column("Mortality")]
    for key, name in measures.items():
        usual = found["As in use"][name].totals[key]
        columns += [Column(key.upper(), ".2f"), Column(f"{key.upper()}, change in %", "+z.1f")]
        for row, one in zip(rows, found.values(), strict=True):
            total = one[name].totals[key]
            row += [replace(total, lower=float("nan"), upper=float("nan")), gap(total, usual)]
    return Table(
        id="mortality-levels",
        title="What if the life table is wrong?",
        subtitle=f"{place_words(chosen)}. Around 1900, a quarter more or fewer deaths went with about "
        "five years of life expectancy.",
        rows=Rows(columns, rows),
        sources=[Provenance.of(chosen.dataset)],
    )
