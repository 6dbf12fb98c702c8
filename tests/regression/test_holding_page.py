"""Holding equal on the main page, in its exports and on a published site."""

import pytest

import fertility_explorer as fe
from components.publishing.choices import Stop, next_stops
from components.publishing.guarding import SiteLibrary, without_single_people
from components.shell.address import Address
from components.view import Table
from data.library import Library
from tests.browser import PHONE, serving
from tests.publishing.sites import TINY, write_census
from validation.regression import NAME

TOWN = "/?year=1801&compare=place_type&hold=social_class"


def test_the_warning_leads_to_the_gap_held_equal(visitor, world):
    library = world(4000, abroad=1.5)
    expected = (
        fe.regress(NAME, ["religion", "birthplace"], library=library.folder)
        .set_index("level")
        .loc["Catholic"]
    )
    with serving(library):
        visitor.open(f"/?dataset={NAME}&compare=religion")
        assert "But birthplace accounts for most of the gap" in visitor.text("#block-answer")
        visitor.press("See it with birthplace held equal")
        assert "Birthplace accounts for most of the gap" in visitor.text("#block-answer")
        row = next(row for row in visitor.table("ratios") if row[0] == "Religion: Catholic")
        assert row[2:] == [f"{expected[name]:.2f}" for name in ("ratio_alone", "ratio")]
        traces = visitor.traces("held-gaps")
        assert traces["Alone"]["x"][0] > 1 > 0.4 > abs(traces["Held equal"]["x"][0])
        visitor.choose("hold", "Social class")
        assert "birthplace and social class held equal" in visitor.text("#block-answer")
        visitor.resize(PHONE)
        assert visitor.run("return document.documentElement.scrollWidth") == PHONE[0]


def test_a_gap_that_remains_gets_no_warning(bundled):
    answer = Address.parse("/?year=1801&compare=place_type").view(bundled).answer
    assert "more children" in answer.title and "accounts for" not in answer.title + answer.subtitle


def test_every_part_of_the_sample_table_adds_up_to_the_whole(bundled):
    sample = fe.tables(f"{TOWN}&hold=year", library=bundled.folder)["sample"].set_index("Group")
    assert (
        sample.loc["Place type: Not stated", "Wives"] == 0 < sample.loc["Social class: Not stated", "Wives"]
    )
    for part in ("Age", "Place type", "Social class", "Census"):
        assert sample[sample.index.str.startswith(part)].sum().tolist() == pytest.approx(
            sample.loc["All"].tolist()
        )
    stored = bundled.open("aarhus").query("SELECT sum(n) FROM wives WHERE age BETWEEN 25 AND 49").fetchall()
    assert [(sample.loc["All", "Wives"],)] == stored


def test_the_reproduction_gives_the_tables_ratios(bundled):
    address = f"{TOWN}&hold=year&mortality=none"
    view = Address.parse(address).view(bundled)
    exec(view.reproduction.python, names := {})
    assert names["result"]["ratio"].tolist() == pytest.approx(
        fe.tables(address)["ratios"]["Held equal"].tolist()
    )
    assert "--year 1787 --year 1801 --year 1845" in view.reproduction.command
    assert "Poisson" in view.methods and "census by group" in view.methods


@pytest.mark.parametrize(
    "query", ["hold=social_class", "compare=place_type&hold=faith", "compare=year&hold=year"]
)
def test_what_cannot_be_held_gives_a_notice_and_the_plain_view(bundled, query):
    view = Address.parse(f"/?{query}").view(bundled)
    assert "Nothing is held equal" in view.notices[0].text and "totals" in [block.id for block in view.blocks]


@pytest.fixture(scope="module")
def parish(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parish")
    write_census(folder / "census.csv")
    fe.import_census(folder / "census.csv", "parish", groups={"religion": "religion"}, q5=0.2, library=folder)
    return Library(folder)


@pytest.mark.parametrize(("smallest", "hidden"), [(10, TINY["social_class"]), (100, "Merchants")])
def test_a_site_gives_no_number_of_a_small_group(parish, smallest, hidden):
    def numbers(library):
        view = Address.parse("/?dataset=parish&compare=place_type&hold=social_class").view(library)
        tables = [block for block in without_single_people(library, view).blocks if isinstance(block, Table)]
        rows = [row for table in tables for row in table.rows.cells if hidden in row[0] or "pooled" in row[0]]
        return [cell for row in rows for cell in row[1:] if getattr(cell, "is_known", cell is not None)]

    assert numbers(parish) and not numbers(SiteLibrary(parish, "parish", smallest))


def test_a_site_holds_the_view_that_a_warning_links_to(parish):
    address = Address.parse("/?dataset=parish&compare=place_type")
    stops = next_stops(Stop("/", address.selection, 3, 1, (0, "")), address.view(parish), frozenset({"area"}))
    assert {stop.selection.hold for stop in stops} - {()} == {("social_class",), ("religion",), ("year",)}
