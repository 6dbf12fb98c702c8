"""The quick ways through a large file, each against the plain way of finding the same thing."""

import io
from itertools import accumulate, groupby
from unittest.mock import patch

import duckdb
import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from data.files.blocks import _encoded, map_blocks
from data.importing.reading import households
from data.importing.reading.identifiers import MACROS, Deriver, household, numbers, select_derived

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
def test_households_are_taken_as_orderly_only_if_they_are(connection, runs):
    keys, persons = zip(*((key, person) for key, members in runs for person in members), strict=True)
    columns = {"household": keys, "person": persons, "row": range(len(keys))}
    connection.register("staged", pa.table(columns, pa.schema(dict.fromkeys(columns, pa.int64()))))
    with patch.object(households, "BATCH_ROWS", BATCH):
        found = households._orderly(connection, "household", len(keys))

    sizes = [len(list(run)) for _, run in groupby(keys)]
    is_numbered = list(persons) == [number + 1 for size in sizes for number in range(size)]
    if None in keys or len(set(keys)) < len(sizes) or not is_numbered:
        assert found is None
    elif found or max(sizes) <= BATCH:
        firsts, ends = zip(*found.batches, strict=True)
        assert found.count == len(sizes)
        assert (*firsts, len(keys)) == (0, *ends) and set(ends) <= set(accumulate(sizes))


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
    found = list(map_blocks(io.BytesIO(content), size, bytes))
    blocks = [block for _, block in found]
    assert b"".join(blocks) == content and all(block.endswith(b"\n") for block in blocks[:-1])
    assert [end for end, _ in found] == list(accumulate(map(len, blocks)))


@given(st.lists(st.lists(st.sampled_from(["", " ", "1", "1 ", "12", "21", "ø"]) | TEXTS), min_size=1))
@example([["", "1", "12"], [], ["21", "ø", "1", ""]])
@example([[""]])
def test_short_cells_are_encoded_with_each_text_once(chunks):
    encoded = pa.table([_encoded(pa.chunked_array(chunks, pa.string()))], ["c0"]).combine_chunks()["c0"]
    texts = [text for chunk in chunks for text in chunk]
    assert encoded.to_pylist() == texts
    assert sorted(encoded.combine_chunks().dictionary.to_pylist()) == sorted(set(texts))
