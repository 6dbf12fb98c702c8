"""A program written against a release keeps working."""

import json

import pytest

from data.selection import SETTINGS
from tests.paths import FIXTURES
from tests.released import names, tables_at

RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted((FIXTURES / "released").glob("*.json"))]
TABLES = [pair for release in RELEASES for pair in release["tables"].items()]


def test_every_command_flag_function_route_and_setting_is_still_offered():
    released = {name for release in RELEASES for name in release["names"]}
    assert len(released) > 200
    for name in released - names():
        # A setting that has since come to take any text lists no choices.
        setting, _, choice = name.removeprefix("?").partition("=")
        assert name.startswith("?") and choice and SETTINGS[setting].read(choice) == choice, name


@pytest.mark.parametrize(("address", "tables"), TABLES, ids=[address for address, _ in TABLES])
def test_every_table_and_column_is_still_given(bundled, address, tables):
    given = tables_at(address, bundled.folder)
    lost = [
        (name, column)
        for name, columns in tables.items()
        for column in columns
        if column not in given.get(name, ())
    ]
    assert lost == []
