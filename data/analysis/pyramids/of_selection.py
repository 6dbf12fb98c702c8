"""The pyramid of a census selection."""

import math
from dataclasses import replace

import numpy as np

from data.analysis.own_children import Estimates
from data.readers.pyramids.records import OPEN_AGE, Bar, PyramidRecord
from data.tables.ages import PAST_OLDEST
from estimators.own_children.births import births_per_child
from estimators.own_children.counts import Survival
from estimators.pyramids.closed_forms import Pyramid, q5_from_survival


def census_record(census: Estimates) -> PyramidRecord:
    """Every child under 5, linked to a mother or not, with q5 from the life table that own children use."""
    counts, label = (
        census.population.counts,
        f"{census.chosen.dataset.manifest.title}, {census.chosen.description}",
    )
    starts = list(range(0, OPEN_AGE + 1, 5))
    females, males = (
        np.add.reduceat(sex.n.sum(axis=0), starts).tolist() for sex in (counts.women, counts.men)
    )
    bars = tuple(map(Bar, starts, [*starts[1:], PAST_OLDEST], females, males))
    by_age = np.array(females[3:10])
    if not by_age.any():
        return PyramidRecord(label, {}, None, census.withheld or "This group has no women aged 15-49.", bars)

    counted = counts.children.n.sum(axis=(0, 2)) + counts.unlinked
    # With no deaths to allow for, what is left is the user's allowance for missed or misreported children.
    children = float((counted * births_per_child(replace(census.population, survival=Survival())))[:5].sum())
    q5 = (
        q5_from_survival(census.population.survival.children.tolist())
        if census.mortality.is_adjusted
        else None
    )
    q5 = None if q5 is None or math.isnan(q5) else q5
    # bTFR's interval must reflect the people sampled, not the people whom their weights stand for.
    weight = float(counts.women.squares.sum() / counts.women.n.sum())
    sampled = tuple((by_age / weight).tolist())
    return PyramidRecord(
        label, {"q5": q5}, Pyramid(children / weight, sum(sampled), sampled, q5), bars=bars, weight=weight
    )
