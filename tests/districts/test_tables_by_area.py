"""A user's own pyramids and births by area become a mapped dataset."""

import math

import numpy as np
import pytest

import fertility_explorer as fe
from components.pages import PAGES
from data.geography.published import is_figures
from data.library import Library
from data.selection import Selection
from tests.areas.invented import area_names, write_map

WIDE = "parish,year,C,W15,W20,W25,W30,W35,W40,W45\n"
PYRAMIDS = WIDE + "St. Neots,1851,100,50,50,50,50,50,50,50\nEaton,1851,30,10,10,20,20,10,10,20\n"
PYRAMIDS += "St. Neots,1861,80,50,50,50,50,50,50,50\nEaton,1861,30,10,10,20,20,10,10,20\n"
BIRTHS = "Parish,Year,Baptisms,Base born\n" + "".join(
    f"{name},{year},{births},{outside if year >= 1857 else ''}\n"
    for name, births, outside in (("SAINT NEOTS", 25, 2), ("Eaton", 5, 1))
    for year in range(1846, 1866)
)


def imported(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    fe.import_census([folder / f"{name}.csv" for name in tables], "mine", library=folder / "library")


def figures(folder, measure, year=None):
    return fe.areas("mine", measure=measure, year=year, library=folder / "library").set_index("area")


def blocks(folder, route="/areas", **settings):
    view = PAGES[route].view(Library(folder / "library"), Selection(dataset="mine", **settings))
    return {block.id: block for block in view.blocks}


@pytest.fixture(scope="module")
def two_parishes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two")
    imported(folder, people=PYRAMIDS, births=BIRTHS)
    return folder


@pytest.mark.parametrize(
    ("measure", "year", "eaton", "st_neots"),
    [
        ("itfr", 1851, 7 * 0.3, 2),
        ("xtfr", 1851, (10.65 - 12.55 * 0.4) * 0.3, (10.65 - 12.55 * 2 / 7) * 2 / 7),
        ("xtfr_change", 1861, 100, 80),
        ("general_rate", 1851, 50, 25 / 0.35),
        ("children_per_100_births", 1861, 120, 64),
        ("illegitimacy_ratio", 1861, 20, 8),
        # Blanks before the first figure are unknown, and never none.
        ("illegitimacy_ratio", 1851, math.nan, math.nan),
    ],
)
def test_each_measure_is_its_formula(two_parishes, measure, year, eaton, st_neots):
    assert figures(two_parishes, measure, year).value.tolist() == pytest.approx(
        [eaton, st_neots], nan_ok=True
    )


def test_more_children_than_births_at_every_census_is_flagged(two_parishes):
    notes = figures(two_parishes, "general_rate").note
    assert notes["Eaton"].startswith("Every census has more") and notes["St. Neots"].startswith(
        "From the births"
    )


def test_a_small_fall_is_not_called_one_and_two_areas_are_no_pattern(two_parishes):
    shown = blocks(two_parishes, area="St. Neots")
    assert "fell" not in shown["area-curve"].subtitle and "could be chance" in shown["area-curve"].subtitle
    assert "only 2 areas" in shown["answer"].title
    assert "too few areas" in blocks(two_parishes, "/pyramids", tab="small-areas")["answer"].title


def test_an_area_can_be_renamed_but_not_merged(two_parishes):
    library = two_parishes / "library"
    fe.edit("mine", labels={"area": {"Eaton": "Ayton"}}, save_as="renamed", library=library)
    assert fe.areas("renamed", measure="itfr", library=library).set_index("area").value[
        "Ayton"
    ] == pytest.approx(2.1)
    with pytest.raises(fe.InputError, match="cannot be merged"):
        fe.edit("mine", labels={"area": {"Eaton": "St. Neots"}}, library=library)


def test_an_untidy_table_by_age_and_sex_is_read(tmp_path):
    ages = ["Under 5", *(f"{age}-{age + 4}" for age in range(5, 50, 5)), "50+"]
    rows = [
        f"{'' if at else name};{age};{men};20"
        for name, men in (("A", 10), ("B", 15))
        for at, age in enumerate(ages)
    ]
    imported(
        tmp_path, **{"census 1871": "My abstracts\n\nParish;Age group;Males;Females\n" + "\n".join(rows)}
    )
    assert figures(tmp_path, "itfr", 1871).value.tolist() == pytest.approx([1.5, 1.75])


def test_births_alone_by_decade_are_mapped_and_ranked(tmp_path):
    rows = [f"{name},1850-59,200,{10 + at}\n" for at, name in enumerate(area_names(4))]
    imported(tmp_path, births="parish,period,births,illegitimate\n" + "".join(rows))
    fe.attach_map("mine", write_map(tmp_path / "map.json", area_names(4)), library=tmp_path / "library")
    shown = blocks(tmp_path, "/illegitimacy")
    assert "births of 1850–1859" in shown["map"].subtitle and "Approximate" not in str(shown["map"].notes)
    name, rank, ratio = shown["ranking"].rows.cells[0]
    assert (name, rank, ratio.value) == (area_names(4)[-1], 1, 6.5)


@pytest.mark.parametrize("spread", [0, 0.25])
def test_chance_is_told_from_a_real_spread_and_intervals_hold_the_truth(tmp_path, spread):
    random = np.random.default_rng(7)
    women, truth = random.integers(5, 60, 900), 4 * np.exp(random.normal(0, spread, 900))
    rows = [
        f"P{at:03},{year},{random.poisson(tfr * n * fall)}{f',{n}' * 7}\n"
        for year, fall in ((1851, 1), (1861, 0.8))
        for at, (n, tfr) in enumerate(zip(women, truth, strict=True))
    ]
    imported(tmp_path, people=WIDE + "".join(rows))
    levels, changes = figures(tmp_path, "itfr", 1851), figures(tmp_path, "xtfr_change", 1861)
    assert 0.92 < ((levels.lower < truth) & (truth < levels.upper)).mean() < 0.99
    assert 0.92 < ((changes.lower < 80) & (changes.upper > 80)).mean() < 0.99
    assert np.std(levels.smoothed - truth) < np.std(levels.value - truth)
    assert blocks(tmp_path, year=1851, area_measure="itfr")["spread"].rows.cells[-2][1] == pytest.approx(
        85 if spread else 0, abs=12
    )
    assert "fell from" in blocks(tmp_path)["area-curve"].subtitle


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"a": "parish,C,W\nA,40,70\n"}, "there is no year"),
        ({"a": "parish,year,C,W\nA,1851,40,70\na,1851,41,70\n"}, "given twice for 1851"),
        ({"a": "parish,year,C (%),W (%)\nA,1851,13.5,24.1\n"}, "percentages"),
        ({"a": "parish,year,births\nA,1851,40\n"}, "births alone"),
        ({"a": BIRTHS, "b": BIRTHS}, "b.csv, row 2: another table has the births"),
        ({"a": PYRAMIDS, "b": "area,year,TFR\nA,1851,4\n"}, "Import them separately"),
    ],
)
def test_a_faulty_table_is_refused_and_nothing_is_stored(tmp_path, tables, cause):
    with pytest.raises(fe.InputError, match=cause):
        imported(tmp_path, **tables)
    assert "mine" not in Library(tmp_path / "library").names()


@pytest.mark.parametrize(
    "text",
    [
        "parish,age,sex,count\nA,1,F,3\nA,25,F,4\nA,0-4,M,1\n",
        "parish,household,relation,age,sex,births\nA,1,Wife,30,F,3\nA,1,Son,3,M,0\n",
        "parish,household,name,total\nA,1,Ann,4\n",
    ],
)
def test_a_census_is_not_taken_for_a_table_by_area(tmp_path, text):
    (tmp_path / "census.csv").write_text(text, encoding="utf-8")
    assert not is_figures(tmp_path / "census.csv")
