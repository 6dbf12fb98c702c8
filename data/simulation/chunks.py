"""Simulate plain-format records in independent chunks, each a small copy of the whole country."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from data.simulation.answers import give_answers
from data.simulation.births import SimulatedBirths, simulate_births
from data.simulation.draws import NOBODY
from data.simulation.households import RELATIONSHIPS, form_households
from data.simulation.lives import Lives, simulate_lives
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES
from data.simulation.persons import MARITAL_STATUSES, NOT_ASKED, enumerate_persons
from data.simulation.world import World

CHUNK_PAIRS = 150_000
FEWEST_PAIRS = 2_000
# Only sizes the last chunk: one that falls short is followed by another.
PERSONS_PER_PAIR = 1.45
FERTILITY_CENSUS = 1911


@dataclass(frozen=True)
class Chunk:
    """The census records of one population, and the events behind them."""

    records: pa.Table
    lives: Lives
    births: SimulatedBirths


def simulate_chunks(world: World, persons: int, seed: int, exact: bool = False) -> Iterator[Chunk]:
    """Whole populations that together hold at least `persons` people.

    If `exact`, the last keeps only a random sample of its households, so its events exceed its records.
    """
    seeds = np.random.SeedSequence([seed, world.year])
    households = 0
    while persons > 0:
        rng = np.random.default_rng(seeds.spawn(1)[0])
        pairs = int(np.clip(persons / PERSONS_PER_PAIR, FEWEST_PAIRS, CHUNK_PAIRS))
        chunk = simulate_chunk(world, rng, pairs, households)
        households = chunk.records["household"][-1].as_py()
        if exact and len(chunk.records) > persons:
            chunk = replace(chunk, records=_sample_households(chunk.records, persons, seed))
        persons -= len(chunk.records)
        yield chunk


def simulate_records(world: World, persons: int, seed: int) -> Iterator[pa.Table]:
    """Exactly `persons` records, a chunk at a time."""
    return (chunk.records for chunk in simulate_chunks(world, persons, seed, exact=True))


def simulate_chunk(world: World, rng: np.random.Generator, pairs: int, households_before: int = 0) -> Chunk:
    lives = simulate_lives(world, rng, pairs)
    births = simulate_births(world, rng, lives)
    persons, grown = enumerate_persons(world, rng, lives, births)
    households = form_households(world, rng, persons, grown)
    # Drawn last, so that one seed gives the same people with misreporting and without.
    answers = give_answers(world, rng, persons)

    order, size = households.order, len(households.order)
    starts = np.diff(households.head[order], prepend=NOBODY) != 0
    household = np.cumsum(starts)
    person = (np.arange(size) - np.flatnonzero(starts)[household - 1] + 1).astype(np.int16)
    number_of = np.zeros(size + 1, dtype=np.int16)  # NOBODY reads the 0 at the end.
    number_of[order] = person
    area = persons.area[households.head[order]]
    columns = {
        "year": np.full(size, world.year, dtype=np.int16),
        "household": household + households_before,
        "person": person,
        "relationship": _labels(households.relationship[order], RELATIONSHIPS.tolist()),
        "sex": _labels(persons.male[order], ("F", "M")),
        "age": answers.age[order].astype(np.int16),
        "marital_status": _labels(persons.status[order], MARITAL_STATUSES),
        "mother": number_of[households.mother[order]],
        "spouse": number_of[persons.spouse[order]],
        "area": _labels(area, world.areas.names),
        "place_type": _labels(world.areas.place[area], PLACE_TYPES),
        "social_class": _labels(
            np.where(persons.male, persons.social_class, NOT_ASKED)[order], SOCIAL_CLASSES
        ),
        "servant": persons.servant[order].astype(np.int8),
    }
    if world.year == FERTILITY_CENSUS:
        for name in ("years_married", "children_born", "children_living"):
            columns[name] = _numbers(getattr(answers, name)[order])
    columns["simulated"] = np.ones(size, dtype=np.int8)
    return Chunk(pa.table(columns), lives, births)


def _numbers(values: np.ndarray) -> pa.Array:
    return pa.array(values.astype(np.int16), mask=values == NOT_ASKED)


def _labels(codes: np.ndarray, labels: Sequence[str]) -> pa.Array:
    return pa.DictionaryArray.from_arrays(_numbers(codes), list(labels))


def _sample_households(records: pa.Table, persons: int, seed: int) -> pa.Table:
    """Households in random order, passing over any that no longer fit."""
    household = records["household"].to_numpy()
    household = household - household[0]
    sizes = np.bincount(household)
    queue = np.random.default_rng(seed).permutation(len(sizes))
    wanted = np.zeros_like(sizes)
    for index in queue:
        if sizes[index] <= persons:
            wanted[index] = 1
            persons -= sizes[index]
        if persons == 0:
            break
    return records.filter(wanted[household] == 1)
