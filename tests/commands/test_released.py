"""A program written against a release keeps working, and a value moves only as a stated correction."""

import gzip
import json
import re
import tomllib

import pytest

import fertility_explorer as fe
from data.selection import SETTINGS
from tests.released import RELEASED, names, tables_at

RELEASES = {
    path.name.partition(".")[0]: json.loads(gzip.decompress(path.read_bytes()))
    for path in sorted(RELEASED.glob("*.json.gz"))
}
ADDRESSES = list(dict.fromkeys(address for release in RELEASES.values() for address in release["tables"]))
CORRECTIONS = tomllib.loads((RELEASED / "corrections.toml").read_text("utf-8"))["correction"]


def is_corrected(release, address, table, column):
    return any(
        one["release"] == release
        and not ("undone_by" in one and address.endswith(one["undone_by"]))
        and re.search(one["address"], address)
        and re.fullmatch(one["table"], table)
        and re.fullmatch(one.get("column", ".*"), column)
        for one in CORRECTIONS
    )


def approximately(cell):
    return pytest.approx(cell, rel=1e-6, abs=1e-9) if isinstance(cell, float) else cell


def faults(release, address, given, setting=""):
    for table, columns in RELEASES[release]["tables"].get(address, {}).items():
        for column, cells in columns.items():
            if column not in given.get(table, ()):
                yield "lost", release, table, column
            elif cells is None or is_corrected(release, address + setting, table, column):
                continue
            elif given[table][column] != [approximately(cell) for cell in cells]:
                yield "moved", release, table, column


def test_every_command_flag_function_route_and_setting_is_still_offered():
    released = {name for release in RELEASES.values() for name in release["names"]}
    assert len(released) > 200
    for name in released - names():
        # A setting that has since come to take any text lists no choices.
        setting, _, choice = name.removeprefix("?").partition("=")
        assert name.startswith("?") and choice and SETTINGS[setting].read(choice) == choice, name


@pytest.mark.parametrize("address", ADDRESSES)
def test_every_table_column_and_value_is_still_given(address):
    given = tables_at(address)
    assert [fault for release in RELEASES for fault in faults(release, address, given)] == []


@pytest.mark.parametrize(
    ("release", "address", "setting"),
    [
        (one["release"], address, f"&{one['undone_by']}")
        for one in CORRECTIONS
        for address in ADDRESSES
        if "undone_by" in one and re.search(one["address"], address)
    ],
)
def test_a_setting_that_undoes_a_correction_gives_the_released_values(release, address, setting):
    assert list(faults(release, address, tables_at(address + setting), setting)) == []


def test_the_check_sees_a_moved_value_and_a_lost_column():
    given = tables_at("/?tab=")
    given["totals"]["TMFR25"][0] *= 1.0001
    del given["totals"]["TMFR20"]
    assert [(fault, column) for fault, _, _, column in faults("6772c83", "/?tab=", given)] == [
        ("lost", "TMFR20"),
        ("moved", "TMFR25"),
    ]


@pytest.mark.parametrize("query", ["compare=social_class", "compare=place_type&year=1801", "area=Viby"])
def test_single_ages_and_footnotes_do_not_depend_on_the_size_of_the_group(bundled, query):
    tables = fe.tables(f"/?{query}&single_ages=1", library=bundled.folder)
    assert tables["married"]["Age"].tolist()[1:] == [str(age) for age in range(15, 55)]
    assert "Footnote" in tables["married"] and "Footnote" in tables["totals"]
