"""Nothing of a small group, and no count of one or two people, reaches any file of a site."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertility_explorer as fe
from components.publishing.guarding import SiteLibrary, without_single_people
from components.publishing.plan import SitePlan
from components.shell.address import Address
from components.view import Answer, Column, Rows, Table, Text, View
from data.analysis.withholding import FEW_PEOPLE, few_people, small_groups
from data.library import Library
from data.selection import Selection
from estimators.errors import InputError
from tests.publishing.sites import TINY, is_number, write_census

SMALL = [
    f"area={TINY['area']}",
    f"social_class={TINY['social_class']}",
    f"where=religion={TINY['religion']}",
    "place_type=Country&social_class=Merchants",
]


def totals(library, query):
    """The leading digits of every total and interval that the dashboard gives."""
    frame = fe.tables(f"/?dataset=parish&{query}", library=library.folder)["totals"].select_dtypes("number")
    return {repr(value)[:10] for value in frame.to_numpy().ravel().tolist() if len(repr(value)) > 12}


@pytest.mark.parametrize("year", [1901, 1911])
@pytest.mark.parametrize("query", SMALL)
def test_no_total_of_a_small_group_is_in_any_file(library, published, query, year):
    secrets = totals(library, f"year={year}&{query}")
    assert secrets and [number for number in secrets if number in published.text] == []
    assert not [key for key in published.views if set(query.split("&")) <= set(key)]


def test_the_same_search_finds_a_large_groups_totals(library, published):
    numbers = totals(library, "year=1901&place_type=Town&social_class=Merchants")
    assert numbers and all(number in published.text for number in numbers)


def test_no_download_has_a_number_in_a_small_groups_row_or_column(published):
    named = 0
    for key in published.views:
        labels = [*TINY.values(), *["Merchants"] * ("place_type=Country" in key)]
        labels += ["Country"] * ("social_class=Merchants" in key)
        for name, (header, *rows) in published.tables(key).items():
            for row in rows:
                for title, cell in zip(header, row, strict=True):
                    if any(label in text for label in labels for text in (title, *row[:2])):
                        named += 1
                        assert not is_number(cell) or cell in ("1901", "1911"), (key, name, row)
    assert named


def test_no_sentence_or_hover_gives_a_small_group_a_number(published):
    for label in TINY.values():
        for after in set(re.findall(rf"{label}((?:<br>|[^\"<.;])*(?:\.\d+)?)", published.text)):
            if not after.startswith(",,"):  # A row of a download.
                assert not re.search(r"\d\.\d|(?<!fewer than )\b\d+ (wi[fv]e|wom|birth|child|per)", after), (
                    after
                )


def test_no_table_counts_one_or_two_people(library, published):
    counts = re.compile(r"(Children|Wives|Women|Men|Couples|Counted|People)( counted)?")
    for key in published.views:
        for name, (header, *rows) in published.tables(key).items():
            if not any(pair.startswith("lesson=") for pair in key):
                cells = {row[i] for row in rows for i, title in enumerate(header) if counts.fullmatch(title)}
                assert not cells & {"1", "2", "1.0", "2.0"}, (key, name)


def test_a_lexis_diagram_keeps_its_large_cells_but_no_sum_that_gives_a_small_one_away(library, published):
    live = fe.tables("/?dataset=parish&place_type=Town&age=27", library=library.folder)["lexis-births"]
    header, *rows = published.tables(("/", "age=27", "place_type=Town"))["lexis-births"]
    shown = [row[header.index("Children")] for row in rows]
    cells = live["Children"].tolist()[:-1]
    assert {1, 2} & set(cells) and max(cells) > 2
    assert [float(text) if text else None for text in shown[:-1]] == [
        None if n in (1, 2) else n for n in cells
    ]
    assert shown[-1] == rows[-1][header.index("Births")] == ""


def test_the_site_states_the_rule_and_names_no_other_dataset_or_folder(library, published):
    assert "fewer than 10 wives" in (published.folder / "index.html").read_text(encoding="utf-8")
    assert "Not for publication" not in published.text and str(library.folder) not in published.text


@pytest.mark.parametrize(("smallest", "is_drawn"), [(0, True), (6, True), (7, False)])
def test_the_stated_size_is_the_smallest_that_is_shown(library, smallest, is_drawn):
    view = Address.parse(f"/?dataset=parish&{SMALL[0]}").view(SiteLibrary(library, "parish", smallest))
    assert any(block.id == "totals" for block in view.blocks) is is_drawn


def test_a_dataset_that_is_all_too_small_is_refused(library):
    with pytest.raises(InputError, match="all of it would be withheld"):
        SitePlan(library, "parish", 500, ())


def test_weights_do_not_make_one_person_pass_for_many(tmp_path):
    write_census(tmp_path / "sample.csv", households=40, weight=100)
    fe.import_census(tmp_path / "sample.csv", "sample", library=tmp_path / "library", q5=0.2)
    library = SiteLibrary(Library(tmp_path / "library"), "sample", 10)
    assert few_people(library.dataset, [0, 100, 200, 300]).tolist() == [False, True, True, False]
    view = Address.parse(f"/?dataset=sample&{SMALL[0]}").view(library)
    assert "fewer than 10 wives" in repr(view.blocks) and "600" not in repr(view.blocks)


@given(st.lists(st.floats(0.01, 1e4), max_size=9))
def test_nine_wives_are_too_few_whatever_their_weights(guarded, weights):
    assert small_groups(guarded.dataset, sum(weights), sum(weight**2 for weight in weights))


@pytest.fixture(scope="module")
def guarded(library):
    return SiteLibrary(library, "parish", 10)


def test_a_block_that_counts_single_people_gives_way_to_a_notice(library, guarded):
    table = Table(id="t", title="Widows", subtitle="Just 1", rows=Rows([Column("n")], [[1]]), people=[40, 1])
    blocks = [Answer(title="There was 1 widow.", people=[1]), table, replace(table, people=[0, 3])]
    view = View(selection=Selection(), blocks=blocks)
    notice = Text(id="t", title="Widows", notes=[FEW_PEOPLE])
    assert without_single_people(guarded, view).blocks == [Answer(title=FEW_PEOPLE), notice, blocks[2]]
    assert without_single_people(library, view) is view
