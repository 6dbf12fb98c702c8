"""The married women whom variants B to E leave out, and why."""

from components.census_words import place_words
from components.charts import Scale
from components.pages.assumptions.shares import stacked_shares
from components.view import Answer, Block, Column, Provenance, Rows, Table
from data.analysis.assumptions.wives import WIFE_AGE_GROUPS, WivesSample, wives_sample
from data.analysis.own_children import Estimates
from estimators.core.arrays import ratio


def _in_force(estimates: Estimates) -> str:
    """Whether the current settings do leave these women out."""
    population = estimates.population
    if population.assumptions.wives != "present":
        return "With the wider definition of a wife that you have chosen, none of these is left out."
    if population.counts.durations is None:
        return "This census lacks years married, so there are no answers to check."
    if not population.assumptions.consistent_only:
        return "At present only B and B.exact leave out wives for their answers; the others keep them."
    return "Variants B to E share this sample, so that they differ only in exposure. F keeps faulty answers."


def _reasons(estimates: Estimates, sample: WivesSample) -> Table:
    married = sample.married.sum()
    groups = {"In the sample": sample.kept} | {
        f"Left out: {r.lower()}": n for r, n in sample.left_out.items()
    }
    groups["All married women"] = sample.married
    notes = [
        "Their children are left out with them. The shares married still count everyone.",
    ]
    if estimates.chosen.is_wives_only:
        notes.append(
            "Wives whose husbands are absent are in no group that goes by the husband, and are not shown."
        )
    return Table(
        id="left-out",
        title="Wives left out of the sample, and why",
        subtitle=f"{place_words(estimates.chosen)}. Married women aged 15–54, each under the first fault "
        "found.",
        rows=Rows(
            [Column("Married women"), Column("Number", ",.0f"), Column("Share", ".1%")],
            [[label, n.sum(), n.sum() / married] for label, n in groups.items()],
        ),
        notes=notes,
        people=[n.sum() for n in groups.values()],
        sources=[Provenance.of(estimates.chosen.dataset)],
        width=5,
    )


def _by_age(estimates: Estimates, sample: WivesSample) -> Block:
    married = sample.married
    lost = ratio(married - sample.kept, married, otherwise=0)
    chart, rows = stacked_shares(sample.left_out, married, WIFE_AGE_GROUPS, Scale("Age"), "married women")
    return chart.figure(
        id="left-out-by-age",
        title="Share left out, by age",
        subtitle=f"{place_words(estimates.chosen)}. Leaving wives out biases the rates only if they had more "
        "or fewer children than others of their age.",
        summary=f"The share left out is highest at ages {WIFE_AGE_GROUPS[lost.argmax()]}: {lost.max():.1%}.",
        rows=rows,
        people=[married, *sample.left_out.values()],
        sources=[Provenance.of(estimates.chosen.dataset)],
        width=7,
    )


def wife_blocks(estimates: Estimates) -> list[Block]:
    sample = wives_sample(estimates)
    married, lost = sample.married.sum(), sample.married.sum() - sample.kept.sum()
    if not married:
        return [Answer(id="left-out", title="This group has no married women aged 15–54.")]
    answer = Answer(
        title=f"All {married:,.0f} married women can be used."
        if not lost
        else f"Of {married:,.0f} married women, {lost:,.0f} ({lost / married:.1%}) have no husband at home "
        "or gave faulty answers.",
        subtitle=f"{place_words(estimates.chosen)}. {_in_force(estimates)}",
        people=[lost, married],
        sources=[Provenance.of(estimates.chosen.dataset)],
    )
    by_age = [_by_age(estimates, sample)] if any(n.any() for n in sample.left_out.values()) else []
    return [answer, _reasons(estimates, sample), *by_age]
