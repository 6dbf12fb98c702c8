"""What ignoring mortality does to each group and to the gaps between them: the paper's Appendix 2."""

from dataclasses import replace

from components.pages.assumptions.mortality import census_mortality_blocks
from components.pages.trends import common
from components.pages.trends.lines import Lines, group_figure
from components.view import Answer, Block, Cell, Column, Link, Provenance, Rows, Table, Text
from data.analysis.assumptions.unadjusted import LEVELS, Effect, at_each_level, effect, gap, is_from_census
from data.analysis.own_children import Estimates
from data.analysis.trends.results import census_years, each_group, group_labels, grouping, marital_variant
from data.library import Library
from data.selection.resolving import Resolved

Effects = dict[str, dict[int, Effect]]  # By group, with "" for everyone, and then by census.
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
    if whole.shortfall.value != whole.shortfall.value:
        remedy = [Link("Give it child mortality under Data", "/data", chosen.selection.shared())]
        answer = Answer(
            title="The effect of child deaths cannot be shown.",
            subtitle=whole.shortfall.note,
            cautions=estimates.cautions(variant),
            notes=remedy * (not whole.estimates.mortality.is_adjusted),
        )
        return from_census or [answer]

    shortfalls = {label: own[chosen.year].shortfall.value for label, own in effects.items() if label}
    ranked = sorted((label for label in shortfalls if shortfalls[label] > 0), key=shortfalls.__getitem__)
    differ = len(ranked) > 1 and shortfalls[ranked[-1]] - shortfalls[ranked[0]] >= _ALIKE
    spread = (
        "These groups have much the same life table, so any real differences in mortality are unseen."
        * (len(ranked) > 1)
    )
    if differ:
        least, most = (f"{shortfalls[label]:.0f}% ({label})" for label in (ranked[0], ranked[-1]))
        spread = f"The shortfall runs from {least} to {most}, so the gaps between groups change too."
    answer = Answer(
        title=f"Ignoring child deaths would give {whole.unadjusted.value:.1f} children per marriage in "
        f"place of {whole.adjusted.value:.1f}, which is {whole.shortfall.value:.0f}% too few.",
        subtitle=f"{common.scope(chosen, [name])}Children {common.measure_words(measure)}. {spread}".strip(),
        cautions=[*filter(None, [whole.adjusted.flag]), *whole.estimates.cautions(variant)],
        sources=[Provenance.of(chosen.dataset)],
    )
    totals = {label: {year: one.shortfall for year, one in own.items()} for label, own in effects.items()}
    figure = group_figure(
        Lines(chosen, name, totals, "the shortfall", "Shortfall, %", ".1f", "%"),
        id="shortfall",
        title="How much too low fertility is if child deaths are ignored",
        subtitle=f"{common.scope(chosen, ['year', name])}As a share of {measure.upper()}. "
        f"{common.variant_sentence(variant)}",
        basis=whole.estimates.basis(variant),
    )
    gaps = _gap_figures(chosen, name, effects, ranked[0], figure) if differ else []
    own = [answer, figure, _levels(library, chosen.within(name, ""), variant), *gaps]
    first, second = (from_census, own) if from_census and is_from_census(chosen) else (own, from_census)
    # A view has one answer.
    return [*first, *(replace(Text(**vars(b)), id="also") if isinstance(b, Answer) else b for b in second)]


def _gap_figures(chosen: Resolved, name: str, effects: Effects, benchmark: str, like: Block) -> list[Block]:
    sides = {"adjusted": "allowing for child deaths", "unadjusted": "ignoring child deaths"}
    lines = {
        side: Lines(
            chosen,
            name,
            {
                label: {
                    y: gap(getattr(one, side), getattr(effects[benchmark][y], side)) for y, one in own.items()
                }
                for label, own in effects.items()
            },
            "the gap",
            f"Above or below {benchmark}, %",
            "+z.1f",
            "%",
        )
        for side in sides
    }
    # One scale for both, so that they can be compared by eye.
    reach = [value for one in lines.values() for value in one.known]
    return [
        group_figure(
            replace(lines[side], reach=reach),
            id=f"gaps-{side}",
            title=f"The gaps between groups, {words}",
            subtitle=f"{common.scope(chosen, ['year', name])}{chosen.selection.measure.upper()} against "
            f"{benchmark}, where fewest children died in {chosen.year}.",
            basis=getattr(like, "basis", ""),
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
        subtitle=f"{common.place_words(chosen)}. Around 1900, a quarter more or fewer deaths went with about "
        "five years of life expectancy.",
        rows=Rows(columns, rows),
        sources=[Provenance.of(chosen.dataset)],
    )
