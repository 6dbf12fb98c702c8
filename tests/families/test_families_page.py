"""The analysis, the command and the page, on the bundled censuses and on small parishes."""

import io
import shutil

import pandas as pd
import pytest
from typer.testing import CliRunner

import fertility_explorer as fe
from components.pages import PAGES
from components.publishing.guarding import SiteLibrary, without_single_people
from components.shell.address import Address
from data.library import Library
from data.library.format import read_manifest, write_manifest
from data.simulation.chunks import simulate_records
from data.simulation.world import couples_who, make_world
from fertility_explorer.cli import app
from tests.paths import FIXTURES

SIMULATED = "england-wales-simulated"


def records(persons, habit="natural", seed=1):
    people = next(
        simulate_records(make_world(1911, 8, parameters=couples_who(habit)), persons, seed)
    ).to_pandas()
    return people.drop(columns=["place_type", "social_class"]).assign(area=habit, Faith=people.household % 2)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")

    def load(name, people, **settings):
        people.to_csv(folder / f"{name}.csv", index=False)
        fe.import_census(folder / f"{name}.csv", name, library=folder, groups={"faith": "Faith"}, **settings)

    stop = records(20_000, "stop")
    load("town", pd.concat([records(20_000), stop.assign(household=stop.household + 10**6)]), q5=0.18)
    parish = records(400)
    load("parish", parish, q5=0.18)
    load("bare", parish.query("children_born != 0").assign(children_living=None))
    # As the last release stored it.
    shutil.copytree(folder / "town", folder / "old")
    for table in ("sibling_gaps", "child_deaths"):
        (folder / "old" / f"{table}.parquet").unlink()
    write_manifest(folder / "old", read_manifest(folder / "town"))
    return Library(folder)


def figures(library, name, **settings):
    return fe.families(name, library=library.folder, **settings).set_index(["group", "measure"])


def view(library, query):
    return Address.parse(f"/families?{query}").view(library)


def blocks(library, query):
    return {block.id: block for block in view(library, query).blocks}


def test_the_figures_are_those_of_the_records(library):
    people = pd.read_csv(library.folder / "town.csv")
    wives = people.query("sex == 'F' and spouse > 0")
    settled = people.query("45 <= age <= 54")
    expected = {
        "never_married_women": 100 * (settled.query("sex == 'F'").marital_status == "single").mean(),
        "never_married_men": 100 * (settled.query("sex == 'M'").marital_status == "single").mean(),
        "reported_age_at_marriage": wives.query("age >= 40").eval("age - years_married").mean(),
        "children_born": wives.children_born.mean(),
        "childless": 100 * (wives.query("years_married >= 10").children_born == 0).mean(),
        "children_dead": 100 * (1 - wives.children_living.sum() / wives.children_born.sum()),
    }
    assert figures(library, "town").value["All"][list(expected)].to_dict() == pytest.approx(expected)


def test_it_finds_the_area_that_stopped_and_no_difference_between_faiths_drawn_by_lot(library):
    shown = blocks(library, "dataset=town&compare=area")
    assert {row[0]: row[-1] for row in shown["spacing"].rows.cells} == {
        "natural": "Like natural fertility",
        "stop": "Stopping",
    }
    assert "(natural), is more than chance" in shown["answer"].title
    verdicts = figures(library, "town", by="area").verdict["stop"]
    assert verdicts[["going_on", "children_born"]].tolist() == ["Beyond chance"] * 2
    assert verdicts[["birth_gap", "age_at_marriage"]].tolist() == ["Could be chance"] * 2
    assert "more than chance" not in view(library, "dataset=town&compare=faith").answer.title


def test_the_command_gives_everyone_first_and_every_caution_with_its_number(library):
    arguments = ["families", "parish", "--by", "faith", "--library", str(library.folder)]
    frame = pd.read_csv(io.StringIO(CliRunner().invoke(app, [*arguments, "--format", "csv"]).stdout))
    assert list(frame.columns[:5]) == ["measure", "value", "lower", "upper", "note"]
    assert list(frame.group.unique()) == ["All", "0", "1"]
    assert frame.note.str.contains("Simulated").all()
    assert frame.query("measure == 'never_married_women'").note.str.contains("Few people").all()
    assert "We cannot tell whether" in CliRunner().invoke(app, arguments).stdout
    with pytest.raises(fe.InputError, match="has no group 'creed'"):
        fe.families("parish", "creed", library=library.folder)


def test_without_a_life_table_zeros_or_deaths_it_claims_nothing_of_them(library):
    found = figures(library, "bare").loc["All"]
    assert "no life table" in found.note["going_on"]
    assert "may have been left blank" in found.note["childless"]
    assert pd.isna(found.value["children_dead"])
    assert "We cannot tell whether couples stopped" in view(library, "dataset=bare").answer.subtitle
    assert "borne none" not in view(library, "dataset=bare&tab=children").answer.subtitle


def test_an_earlier_dataset_says_that_importing_again_would_add_the_gaps(library):
    old, new = (figures(library, name).loc["All"] for name in ("old", "town"))
    lacking = ["going_on", "birth_gap", "children_dead"]
    assert old.value[lacking].isna().all() and old.note[lacking].str.contains("again would add").all()
    assert old.value.drop(lacking).equals(new.value.drop(lacking))
    for name in ("format-1", "format-2"):
        shown = blocks(Library(FIXTURES / "library", read_only=True), f"dataset={name}")
        assert "again would add" in shown["spacing"].notes[0]


def test_a_merge_of_old_and_new_gives_gaps_only_where_they_are_whole(library):
    records(3000, "space").to_csv(path := library.folder / "space.csv", index=False)
    fe.import_census(path, "space", library=library.folder, q5=0.18)
    fe.merge(["old", "space"], "mixed", library=library.folder)
    mixed, alone = figures(library, "mixed", by="area"), figures(library, "space")
    for measure in ("going_on", "children_dead"):
        assert pd.isna(mixed.value["All", measure]) and "only part" in mixed.note["All", measure]
        assert pd.isna(mixed.value["stop", measure])
        assert mixed.value["space", measure] == pytest.approx(alone.value["All", measure])


def test_a_parish_has_its_intervals_in_the_headline(library):
    age = figures(library, "parish").loc["All", "age_at_marriage"]
    title = view(library, "dataset=parish").answer.title
    assert f"married at age {age.value:.1f} ({age.lower:.1f} to {age.upper:.1f})" in title
    assert title.count("(") == 3 and "never married" not in title


def test_thin_bands_are_pooled_on_screen(library):
    wives = [row[1] for row in blocks(library, "dataset=parish&tab=children")["by-duration"].rows.cells]
    ((answered,),) = library.open("parish").query("SELECT sum(n) FROM families").fetchall()
    assert (min(wives) >= 10, sum(wives), len(wives) > 2) == (True, answered, True)


def test_links_to_cohorts_still_work_and_its_command_takes_any_group(library):
    old = fe.tables("/cohorts?tab=census&dataset=town&where=faith=1", library=library.folder)
    assert old.keys() >= {"by-duration", "age-at-marriage", "census-progression", "census-sizes"}
    arguments = [
        "--dataset",
        "town",
        "--where",
        "faith=1",
        "--format",
        "csv",
        "--library",
        str(library.folder),
    ]
    frame = pd.read_csv(io.StringIO(CliRunner().invoke(app, ["cohorts", *arguments]).stdout))
    wives = pd.read_csv(library.folder / "town.csv").query("Faith == 1 and sex == 'F' and spouse > 0")
    assert (
        frame.query("age_at_marriage == 'All'").wives.sum() == old["by-duration"]["Wives"].sum() == len(wives)
    )


def test_a_published_site_withholds_small_groups_and_shares_of_one_or_two(library):
    def numbers(smallest_group, query):
        site = SiteLibrary(library, "parish", smallest_group)
        shown = without_single_people(site, view(site, f"dataset=parish&{query}"))
        tables = [block for block in (*shown.blocks, *shown.unshown()) if hasattr(block, "rows")]
        return shown, {block.id: block.rows.cells for block in tables}

    for _, wives, _, share, _ in numbers(10, "tab=children")[1]["by-duration"]:
        assert share.is_missing or round(share.value * wives / 100) not in (1, 2)
    assert "Withheld" in [row[3].note[:8] for row in numbers(10, "tab=children")[1]["by-duration"]]
    for query in (
        "where=faith=1",
        "where=faith=1&tab=children",
        "compare=faith",
        "compare=faith&tab=children",
    ):
        shown, tables = numbers(40, query)
        cells = [cell for rows in tables.values() for row in rows for cell in row[1:]]
        if "where" in query or "children" not in query:
            assert not any(getattr(cell, "is_known", False) for cell in cells)
            assert not any(map(str.isdigit, shown.answer.title))


@pytest.mark.parametrize("group", ["", "place_type=Town", "area=Viby"])
def test_every_page_gives_the_same_mean_age_at_marriage(bundled, group):
    age = blocks(bundled, group)["measures"].rows.cells[0][1]
    assert age.lower < age.value < age.upper
    main = {block.id: block for block in Address.parse(f"/?{group}").view(bundled).blocks}
    assert f"women {age.value:.1f} (" in main["married"].subtitle
    trends = fe.tables(f"/trends?tab=groups&every_area=1&{group}", library=bundled.folder)["profile"]
    assert pytest.approx(age.value) in trends["Women's mean age at marriage"].tolist()
    area = {"place_type=Town": "Århus Købstad", "area=Viby": "Viby"}.get(group)
    if area:
        scatter = fe.tables("/areas?raw=1", library=bundled.folder)["scatter"].set_index("Area")
        assert scatter["Women's mean age at marriage"][area] == pytest.approx(age.value)


def test_the_menu_puts_your_census_first():
    assert list(PAGES)[:2] == ["/", "/families"] and list(PAGES)[-2:] == ["/data", "/lessons"]


def test_the_page_in_browser(visitor, bundled):
    expected = figures(bundled, "aarhus", year=1801, by="place_type").value
    visitor.open("/families?year=1801")
    assert f"Women married at age {expected['All', 'age_at_marriage']:.1f} on average" in visitor.text()
    assert "9 wives in 10 had another within five years, after 2.5 years on average" in visitor.text()
    visitor.choose("compare", "Place type")
    town = visitor.traces("spacing")["Town"]
    assert (town["x"][0], town["y"][0]) == pytest.approx(
        expected["Town"][["birth_gap", "going_on"]].tolist(), rel=1e-3
    )
    visitor.open(f"/families?tab=children&dataset={SIMULATED}")
    assert "Simulated" in visitor.text("#block-answer")
    assert visitor.table("by-duration")[4][0] == "20–24"
