"""How well the marks tell repeated households from those that only look alike, on a real census."""

import hashlib

import duckdb
import numpy as np
import pandas as pd
import pytest

from data.importing.counting.marks import repeated_households
from tests.library.parishes import tables


@pytest.fixture(scope="module")
def households(bundled):
    sql = "SELECT size, mark, households FROM household_marks WHERE year = 1801 ORDER BY ALL"
    marks = bundled.open("aarhus").query(sql).df()
    return marks.loc[marks.index.repeat(marks.households), ["size", "mark"]]


def alarms(households, first, second, shared, rounds):
    draws, found = np.random.default_rng(1), 0
    with duckdb.connect() as connection:
        for _ in range(rounds):
            drawn = households.sample(first + second - shared, random_state=draws)
            connection.register("drawn", drawn.assign(place=range(len(drawn))))
            parts = [
                f"(SELECT size, mark, count(*) AS households FROM drawn WHERE {rows} GROUP BY ALL)"
                for rows in (f"place < {first}", f"place >= {first - shared}")
            ]
            found += repeated_households(connection, *parts) > 0
    return found


@pytest.mark.parametrize(("first", "second"), [(100, 100), (7000, 20), (4000, 4000)])
def test_different_households_raise_no_alarm(households, first, second):
    assert alarms(households, first, second, 0, 15) == 0


@pytest.mark.parametrize(("first", "second", "shared"), [(100, 100, 10), (7000, 20, 20), (4000, 4000, 100)])
def test_shared_households_are_found(households, first, second, shared):
    assert alarms(households, first, second, shared, 15) == 15


def test_a_mark_is_the_same_in_every_release(imported, tmp_path):
    rows = {"sex": ["M", "F", "F"], "age": [40, 35, 2], "relationship": ["head", "wife", "daughter"]}
    imported(pd.DataFrame(rows).assign(household=1), "one", year=1911)
    mark = sum(int(hashlib.sha256(bytes([code])).hexdigest()[:8], 16) for code in (80, 71, 5)) % 2**20
    assert tables(tmp_path / "library", "one")["household_marks"] == [(1911, 3, mark, 1)]
