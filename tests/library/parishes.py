"""A small simulated census with three columns to group by."""

from functools import cache

import numpy as np
import pandas as pd

from data.library import Library
from data.library.format import CROSS_TABS
from tests.paths import CHECKS

RELIGIONS = ["Roman Catholic", "Roman Catholic", "R C", "Catholic", "Church of Ireland", "C of I", "Quaker"]
GROUPS = {
    "groups": {"religion": "Religion", "literacy": "Education", "birthplace": "Where born"},
    "husband_groups": ["birthplace"],
}


@cache
def census():
    """A household has one religion. Literacy and birthplace are each person's own."""
    frame = pd.read_csv(CHECKS / "census.csv", dtype=str, keep_default_na=False)
    number = frame.household.astype(int)
    frame, number = frame[number % 3 == 0], number[number % 3 == 0] // 3
    draws = np.random.default_rng(1).random((2, len(frame)))
    children = frame.query("mother != '0'").groupby(["household", "mother"]).size()
    living = children.reindex(
        pd.MultiIndex.from_frame(frame[["household", "person"]]), fill_value=0
    ).to_numpy()
    is_asked = frame.years_married != ""
    return frame.assign(
        children_born=np.where(is_asked, (living + (draws[1] < 0.4)).astype(str), ""),
        children_living=np.where(is_asked, living.astype(str), ""),
        year="1911",
        area=[f"Parish {n % 4}" for n in number],
        Religion=[RELIGIONS[n % len(RELIGIONS)] for n in number],
        Education=np.where((draws[0] < 0.7) & (frame.age.astype(int) > 6), "Read and write", "Cannot read"),
        **{"Where born": np.where(draws[1] < 0.6, "Cork", "Kerry")},
    )


def tables(library, name):
    dataset = Library(library).open(name)
    return {table: dataset.query(f"FROM {table} ORDER BY ALL").fetchall() for table in CROSS_TABS}


def contents(library):
    return {path: path.read_bytes() for path in library.rglob("*") if path.is_file()}
