"""A site withholds small counts of births, and says where it has withheld anything."""

import pytest

import fertility_explorer as fe
from components.publishing.guarding import SiteLibrary, for_readers, without_single_people
from components.sharing.tables import records, tabular_blocks
from components.shell.address import Address
from components.view import Figure
from data.library import Library
from tests.publishing.sites import FORMULA, HOSTILE, write_census

# Births outside marriage in 1909, 1910 and 1911.
OUTSIDE = {"Ash": (5, 1, 6), FORMULA: (0, 0, 2), HOSTILE: (4, 0, 3)}


@pytest.fixture(scope="module")
def with_births(tmp_path_factory):
    folder = tmp_path_factory.mktemp("births")
    write_census(folder / "census.csv", households=120)
    fe.import_census(folder / "census.csv", "vale", q5=0.2, library=folder / "library")
    rows = [
        f'"{place.replace(chr(34), 2 * chr(34))}",{year},20,{outside}'
        for place, own in OUTSIDE.items()
        for year, outside in enumerate(own, 1909)
    ]
    (folder / "births.csv").write_text("\n".join(["place,year,births,illegitimate", *rows]))
    fe.attach_births("vale", folder / "births.csv", library=folder / "library")
    return Library(folder / "library")


def view_of(library, address):
    return for_readers(without_single_people(library, Address.parse(address).view(library)))


def illegitimate_births(view, block):
    header, *rows = records(tabular_blocks(view)[block].rows)
    return {row[0]: row[header.index("Illegitimate births")] for row in rows}


def test_a_place_with_two_such_births_is_withheld_and_is_in_no_total(with_births):
    assert illegitimate_births(view_of(with_births, "/illegitimacy?dataset=vale"), "scatter")[FORMULA] == 2
    view = view_of(SiteLibrary(with_births, "vale", 10), "/illegitimacy?dataset=vale")
    assert illegitimate_births(view, "scatter") == {"Ash": 12, HOSTILE: 7}
    assert illegitimate_births(view, "groups")["All places"] == 19
    assert any(FORMULA in notice.text and "Withheld" in notice.text for notice in view.notices)


def test_a_year_with_one_is_a_gap_that_the_figure_and_its_summary_own_to(with_births):
    view = view_of(SiteLibrary(with_births, "vale", 10), "/illegitimacy?dataset=vale&tab=series")
    figure = tabular_blocks(view)["series"]
    assert [row[:2] for row in records(figure.rows)[1:]] == [["1909", 22.5], ["1910", None], ["1911", 22.5]]
    assert "Withheld" in figure.notes[1] and "where there is a figure" in figure.summary


@pytest.mark.parametrize(
    "query", ["", "&single_ages=1&teens=1", "&area=Ash&single_ages=1", "&compare=year&teens=1"]
)
def test_every_figure_with_a_withheld_point_says_so(with_births, query):
    view = view_of(SiteLibrary(with_births, "vale", 10), f"/?dataset=vale{query}")
    for figure in (block for block in view.blocks if isinstance(block, Figure)):
        if "Withheld" in repr(figure.rows):
            assert any("not drawn" in str(note) or "ithheld" in str(note) for note in figure.notes), figure.id


def test_a_reader_is_not_asked_for_a_table(published):
    assert "Attach a table" not in published.text and "Rates need registered births" not in published.text
