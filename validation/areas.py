"""How often the Areas page finds a difference or a link, in worlds where the truth is known.

A world is a large pool of areas. Each trial draws some of them, as if they were all that a census covered.
Draws overlap, so a rate is only as sure as the pool is many times larger than a draw.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import fertility_explorer as fe
from data.analysis.areas.links import shared_noise
from data.analysis.areas.measures import obstacles
from data.analysis.areas.results import figures_for
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.areas.association import association
from estimators.areas.pattern import Pattern
from tests.areas.invented import make_dataset
from validation.parishes import simulated_parishes, world_with

# Invented areas of about 100 women. `spread` is that of the logarithm of marital fertility.
_WORLDS: dict[str, dict[str, Any]] = {
    "alike": {"spread": 0},
    "town": {"spread": 0, "town": 0.8},
    "linked": {"spread": 0.15, "delay": lambda levels: (2 + 14 * np.log(levels)).clip(-2)},
    "unlinked": {
        "spread": 0.15,
        "delay": lambda levels: np.random.default_rng(5).normal(2, 2, len(levels)).clip(-2),
    },
}


def add_world(folder: Path, name: str, areas: int) -> None:
    """Add a dataset of this name to the library in `folder`.

    In `alike` nothing differs, and in `town` only the first area, whose fertility is a fifth lower. In
    `linked` and `unlinked` both fertility and age at marriage differ, together or apart. `parishes` are alike
    too, but come from the full simulator, with deaths, unlinked children and registered births.
    """
    if name != "parishes":
        make_dataset(folder, name, areas, 100, **_WORLDS[name])
        return
    simulated_parishes(world_with(), 50, areas, 1, folder)
    rng, path = np.random.default_rng(1), folder / "births.csv"
    rows = [
        f"{area},{year},{rng.poisson(10)},{rng.poisson(0.4)}"
        for area in Library(folder).open(name).labels("area")
        for year in range(1907, 1916)
    ]
    path.write_text("\n".join(["place,year,legitimate,illegitimate", *rows]), encoding="utf-8")
    fe.attach_births(name, path, library=folder)


@dataclass(frozen=True)
class Findings:
    """Shares of the trials."""

    any_differ: dict[str, float]  # By measure: some area stands out, or the rest differ.
    rest_differ: dict[str, float]
    first_stands_out: dict[str, float]
    linked: dict[tuple[str, str], float]


def findings(folder: Path, dataset: str, areas: int, trials: int, has_town: bool = False) -> Findings:
    """For every measure that the dataset allows, and every pair, in `trials` draws of so many `areas`.

    If the world `has_town`, that is its first area, and the first of every draw.
    """
    library = Library(folder)
    chosen = resolve(library, Selection(dataset=dataset))
    pool = {name: figures_for(library, chosen, name) for name, why in obstacles(chosen).items() if not why}
    rng, drawn = np.random.default_rng(0), []
    for _ in range(trials):
        rows = rng.choice(np.arange(1, len(pool["tmfr25"].areas)), areas, replace=False).tolist()
        rows[0] = 0 if has_town else rows[0]
        drawn.append({name: figures.readings.among(rows) for name, figures in pool.items()})
    patterns = {name: [pattern for one in drawn if (pattern := one[name].pattern)] for name in pool}

    def share_linked(x: str, y: str) -> float:
        noise = shared_noise(library, pool[x], pool[y])
        return sum(association(one[x], one[y], *noise).verdict.differs for one in drawn) / trials

    def share_of(is_found: Callable[[Pattern], object]) -> dict[str, float]:
        return {name: sum(bool(is_found(one)) for one in each) / trials for name, each in patterns.items()}

    return Findings(
        share_of(lambda pattern: pattern.is_exception.any() or pattern.rest.is_beyond_chance),
        share_of(lambda pattern: pattern.rest.is_beyond_chance),
        share_of(lambda pattern: pattern.is_exception[0]),
        {(x, y): share_linked(x, y) for x, y in combinations(pool, 2)},
    )
