"""A regression's tables, as a journal would print them."""

import math

import numpy as np

from components.view import Block, Cell, Column, Provenance, Rows, Table, Text
from data.analysis.regression.study import MOST_LISTED, Effect, Study
from estimators.core.arrays import Floats
from estimators.core.wording import dashed, joined
from estimators.regression.cells import NOT_STATED, POOLED
from estimators.regression.effects import CENSUS, GapChange

_MOST_ROWS = 3 * MOST_LISTED  # Of one group.


def _listed(study: Study) -> tuple[list[Effect], list[str]]:
    """The groups whose values are few enough to print, and notes on what is not printed."""
    effects = study.effects.values()
    notes = [
        f"{study.title(effect.group)}, with {len(effect.wives):,} values, is in the model but not listed."
        for effect in effects
        if len(effect.wives) > _MOST_ROWS
    ]
    listed = [effect for effect in effects if len(effect.wives) <= _MOST_ROWS]
    if any(POOLED in effect.wives for effect in listed):
        notes.append(f"Values with under {study.fewest} wives each are pooled.")
    return listed, notes


def _is_withheld(effect: Effect, value: str) -> bool:
    return effect.study.is_guarded and effect.is_small(value)


def _p_text(chance: float) -> str:
    if math.isnan(chance):
        return "cannot be tested"
    return "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}"


def ratios_table(study: Study) -> Table:
    effects, notes = _listed(study)
    rows: list[list[Cell]] = []
    for effect in effects:
        for value, wives in effect.wives.items():
            name = joined(
                f"{study.title(effect.group)}: {value}", "(reference)" if value == effect.reference else ""
            )
            rows.append(
                [
                    name,
                    None if _is_withheld(effect, value) else wives,
                    effect.ratios_alone[value],
                    effect.ratios[value],
                ]
            )
    tests = (f"{study.named([group])}, {_p_text(effect.chance)}" for group, effect in study.effects.items())
    wives_column = Column("Effective wives" if study.is_survey else "Wives", ",.0f")
    return Table(
        id="ratios",
        title=f"Ratios of marital fertility, by {study.named(study.groups)}",
        subtitle=f"{study.population}. Ages {study.first_age}–49, by Poisson regression.",
        rows=Rows([Column("Group"), wives_column, Column("Alone", ".2f"), Column("Held equal", ".2f")], rows),
        notes=[
            "Alone: at equal ages. Held equal: at equal ages, and in the other groups too.",
            f"Likelihood-ratio tests, held equal: {'; '.join(tests)}.",
            *notes,
        ],
        sources=[Provenance.of(study.chosen.dataset)],
    )


def sample_table(study: Study) -> Block:
    title, (effects, notes) = "The wives, their children and their years at risk", _listed(study)
    if any(_is_withheld(effect, value) for effect in effects for value in effect.wives):
        # The other rows and the total would give it away.
        return Text(id="sample", title=title, notes=[f"Withheld: a row has fewer than {study.fewest} wives."])
    cells = study.cells
    figures = np.array([cells.wives, cells.children, cells.births, cells.years])
    sums: dict[str, Floats] = {
        f"Age: {dashed(ages)}": figures[:, :, at].sum(axis=1) for at, ages in enumerate(study.ages)
    }
    for effect in effects:
        for value in [*effect.wives, *([] if effect.group == CENSUS else [NOT_STATED])]:
            rows = cells.values[effect.group] == value
            sums[f"{study.title(effect.group)}: {value}"] = figures[:, rows].sum(axis=(1, 2))
    sums["All"] = figures.sum(axis=(1, 2))
    headings = ("Wives", "Children", "Births", "Years at risk")
    return Table(
        id="sample",
        title=title,
        subtitle=joined(
            f"{study.population}. Ages {study.first_age}–49.", "Weighted." if study.is_survey else ""
        ),
        rows=Rows(
            [Column("Group"), *(Column(heading, ",.0f") for heading in headings)],
            [[name, *row.tolist()] for name, row in sums.items()],
        ),
        notes=[
            "Wives go by their age at the census, and the rest by their age at the birth. Children are those "
            "under five, and births add back those who had died. Years at risk are those lived married, "
            "in the five before the census.",
            *notes,
        ],
        people=[row[:2] for row in sums.values()],
        sources=[Provenance.of(study.chosen.dataset)],
    )


def change_table(effect: Effect, change: GapChange) -> Table:
    study = effect.study
    columns = [Column(study.title(effect.group)), *(Column(str(year), ".2f") for year in study.years)]
    rows: list[list[Cell]] = [
        [value, *ratios.values(), change.verdicts[value].label] for value, ratios in change.ratios.items()
    ]
    return Table(
        id="gap-changes",
        title="Did the gaps change?",
        subtitle=f"{study.population}. Ratios to {effect.reference} in each census.",
        rows=Rows([*columns, Column("Change")], rows),
        notes=[
            joined(change.verdict.sentence("the change, over all rows,"), change.verdict.evidence("as much"))
        ],
        sources=[Provenance.of(study.chosen.dataset)],
        width=12,
    )
