"""The quick ways through a large file, each against the plain way of finding the same thing."""

import io
from collections import Counter
from contextlib import closing
from itertools import accumulate, groupby
from unittest.mock import patch

import duckdb
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from data.files.blocks import encoded, line_blocks, map_ahead
from data.importing.reading import households
from data.importing.reading.arrays import narrowed, sorted_into_groups
from data.importing.reading.identifiers import (
    MACROS,
    NO_HOUSEHOLD,
    NOBODY,
    Deriver,
    household,
    numbers,
    select_derived,
)
from data.importing.reading.staging import Staging

BATCH = 4
NUMBERED = st.integers(1, 5).map(lambda size: list(range(1, size + 1)))
ANYHOW = st.lists(st.sampled_from([None, 0, 1, 2, 3]), min_size=1, max_size=3)
RUNS = st.tuples(st.sampled_from([*range(12), None]), st.one_of(NUMBERED, NUMBERED, NUMBERED, ANYHOW))
TEXTS = st.sampled_from(["", "0", "1", "1.0", " 1", "１", "2", "12", "2.5", "NA", "x", "not here"])


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as connection:
        yield connection.execute(MACROS)


@given(st.lists(RUNS, min_size=1, max_size=6))
@example([(1, [1, 2, 3]), (2, [1, 2, 3]), (3, [1, 2, 3, 4]), (4, [1])])
@example([(1, [1, 2, 3]), (2, [1, 2, 3]), (1, [1, 2])])  # An identifier recurs in another batch.
@example([(1, [1, 2, 3, 4]), (1, [1, 2])])  # A household was pasted twice, across a cut.
@example([(1, [1, 2, 3, 4, 5, 6]), (2, [1])])  # One is longer than a batch.
def test_the_survey_finds_each_run_and_no_batch_cuts_one(connection, tmp_path_factory, runs):
    rows = [(key or NO_HOUSEHOLD, NOBODY if one is None else one) for key, members in runs for one in members]
    keys, persons = zip(*rows, strict=True)
    with closing(Staging(connection, tmp_path_factory.getbasetemp())) as staging:
        staging._store(
            {"household": np.uint64(keys[at : at + 3]), "person": narrowed(np.array(persons[at : at + 3]))}
            for at in range(0, len(rows), 3)
        )
        with patch.object(households, "BATCH_ROWS", BATCH):
            found = households._survey(staging, "household")

    every = [(key, [one for _, one in run]) for key, run in groupby(rows, lambda row: row[0])]
    housed = [(key, members) for key, members in every if key != NO_HOUSEHOLD]
    given = [[(at, one) for at, one in enumerate(members) if one != NOBODY] for _, members in housed]
    sets = [{0, *(one for _, one in members)} for members in given]
    assert found.runs == Counter(
        {
            "all": len(housed),
            "from one": sum(1 in met for met in sets),
            "with gaps": sum(len(met) <= max(met) for met in sets),
            "out of order": sum(len({one - at for at, one in members}) > 1 for members in given),
        }
    )
    repeats = Counter(key for key, _ in housed)
    assert found.scattered.tolist() == sorted(key for key in repeats if repeats[key] > 1)
    is_first_of, ends = zip(*found.batches, strict=True)
    assert (*is_first_of, len(keys)) == (0, *ends)
    assert set(ends) <= set(accumulate(len(members) for _, members in every))


@given(st.lists(st.lists(st.sampled_from([-2, -1, 0, 1, 1911, 32767]), min_size=9, max_size=9), max_size=30))
def test_gathering_by_packed_numbers_finds_what_a_counter_does(rows):
    """Nine wide columns are more than 64 bits hold."""
    rows = [*rows, *rows[::2]]
    table = np.array(rows, np.int16).reshape(-1, 9)
    order, heads = sorted_into_groups(list(table.T))
    assert sorted(order) == list(range(len(rows)))
    kinds = [tuple(rows[at]) for at in order[heads]]
    assert sorted(zip(kinds, np.diff(heads, append=len(rows)), strict=True)) == sorted(
        Counter(map(tuple, rows)).items()
    )


@given(st.lists(st.integers(-(2**62), 2**62) | st.sampled_from([-129, -128, 127, 128, 32767, 32768])))
def test_narrowing_changes_no_number(numbers):
    assert narrowed(np.array(numbers, np.int64)).tolist() == numbers


@settings(max_examples=12)
@given(st.lists(st.lists(st.tuples(TEXTS, TEXTS), min_size=1, max_size=8), min_size=2, max_size=3))
def test_a_column_derived_block_by_block_is_that_of_every_row(connection, blocks):
    person, mother, *_ = numbers({"person": ["c0"], "mother": ["c0"]}, keep_ids=False)
    for derived in (household(["c1"], []), household(["c1"], ["c0"]), person, mother):
        derive = Deriver(connection, derived)
        for rows in blocks:
            plain = pa.table(list(zip(*rows, strict=True)), names=["c0", "c1"])
            connection.register("block", plain)
            expected = [value for (value,) in connection.sql(select_derived([derived], "block")).fetchall()]
            assert derive(plain.set_column(0, "c0", plain["c0"].dictionary_encode())).to_pylist() == expected


@given(st.lists(st.sampled_from([b"a", b"bc", b"\n", b"\r\n"])).map(b"".join), st.integers(1, 9))
def test_blocks_hold_whole_lines_and_come_in_order(content, size):
    blocks = list(map_ahead(bytes, line_blocks(io.BytesIO(content), size)))
    assert b"".join(blocks) == content and all(block.endswith(b"\n") for block in blocks[:-1])
    assert all(len(block) > size for block in blocks[:-1])


@given(st.lists(st.lists(st.sampled_from(["", " ", "1", "1 ", "12", "21", "ø"]) | TEXTS), min_size=1))
@example([["", "1", "12"], [], ["21", "ø", "1", ""]])
@example([[""]])
def test_short_cells_are_encoded_with_each_text_once(chunks):
    column = pa.table([encoded(pa.chunked_array(chunks, pa.string()))], ["c0"]).combine_chunks()["c0"]
    texts = [text for chunk in chunks for text in chunk]
    assert column.to_pylist() == texts
    assert sorted(column.combine_chunks().dictionary.to_pylist()) == sorted(set(texts))
