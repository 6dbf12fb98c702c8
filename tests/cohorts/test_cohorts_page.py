import numpy as np
import orjson
import pytest

from components.pages.cohorts.page import PAGE
from components.shell.address import Address
from components.shell.dashboard import page_json
from data.selection import Selection
from fertility_explorer import cohorts

COUNTS = "age,cohort,duration,parity,births,marriages\n"
TABS = ["boom", "progress", "families", "replacement", "own"]


def blocks(library, **settings):
    return {block.id: block for block in PAGE.view(library, Selection(**settings)).blocks}


def stacked(visitor):
    traces = visitor.traces("stacks")
    return np.nansum(np.array([traces[f"Year {duration}"]["y"] for duration in range(1, 11)], float), axis=0)


def test_one_switch_restacks_the_same_births(visitor):
    visitor.open("/cohorts")
    rates = cohorts().query("age_at_marriage == '21-25'")
    assert stacked(visitor).tolist() == rates.groupby("calendar_year")["births_per_1000"].sum().tolist()
    assert "The highest year, 1947" in visitor.text("#block-stacks")
    visitor.choose("stack", "Marriage cohort")
    assert stacked(visitor)[:3].tolist() == [1569, 1579, 1488]
    visitor.choose("married_at", "16–20")
    assert stacked(visitor)[:3].tolist() == [2145, 2066, 1826]


def test_a_click_picks_a_cohort_for_the_other_sections(visitor):
    visitor.open("/cohorts?tab=progress")
    visitor.click_point("lead", "1947", 3)
    assert (
        "1947 had 1,037 births per 1,000 marriages, against 770 for the cohorts of 1939–1941"
        in visitor.text()
    )
    visitor.choose("parity", "First births")
    assert visitor.traces("cumulated")["1939"]["y"][-1] == 792
    visitor.choose("parity", "All births")
    visitor.press("Family size")
    assert visitor.traces("sizes-by-cohort")["None"]["y"][-1] == pytest.approx(26.8)
    visitor.press("Age and replacement")
    assert visitor.table("replacement")[0][3:5] == ["3.261", "3.309"]
    assert "1.025 by Taylor's" in visitor.text("#block-replacement")


def test_the_sliders_give_table_ii(visitor):
    visitor.open("/cohorts?tab=experiment")
    assert "between 50 and 500" in visitor.text("#block-births")
    visitor.enter("rush", 100)
    assert visitor.traces("births")["Second births"]["y"][7:14] == [100, 200, 200, 100, 0, 0, 100]


def test_typed_counts_become_rates_and_a_negative_one_is_named(visitor):
    visitor.open("/cohorts?tab=own&stack=cohort")
    visitor.type_in_grid("table", 0, 5, "2000")
    visitor.type_in_grid("table", 1, 4, "-4")
    assert "row 3, column 'births': -4 is negative" in visitor.text("#block-table")
    visitor.type_in_grid("table", 1, 4, "233")
    assert stacked(visitor)[0] == (1569 + 1) / 2
    assert "Published" not in visitor.text("#block-stacks")


def test_a_census_without_the_questions_says_so(bundled):
    assert (
        "No wife here gave her years married"
        in blocks(bundled, tab="census", dataset="aarhus")["problem"].notes[0]
    )


@pytest.mark.parametrize("tab", TABS[:-1])
@pytest.mark.parametrize("age", ["16-20", "41-45"])
def test_taylors_sparser_ages_draw_in_every_section(bundled, tab, age):
    address = Address.parse(f"/cohorts?tab={tab}&married_at={age}&cohort=1950&parity=6&born_in=1800")
    assert orjson.loads(page_json(bundled, address))


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize(
    "table",
    [
        COUNTS,
        COUNTS + "20,1900,1,,0,5",
        COUNTS + "20,1900,3,,2,5\n30,1950,1,1,2,5",
        COUNTS + "<b>,1900,1,1,5,5\n<b>,1900,2,1,5,\n50+,1900,1,,0,4",
        COUNTS + "20,1900,1,,2,5\n20,1900,2,1,2,\n20,1901,2,2+,1,5",
        "cohort,duration,rate\n" + "\n".join(f"1900,{duration},0" for duration in range(51)),
    ],
)
def test_awkward_tables_still_draw_a_page_and_stay_text(bundled, tab, table):
    address = Address.parse("/cohorts?" + Selection(tab=tab, cohorts_table=table, parity=1).to_query())
    assert orjson.loads(page_json(bundled, address))
    plots = [getattr(block, "plot", None) for block in address.view(bundled).blocks]
    assert plots
    assert b"<b>" not in orjson.dumps(plots)


def census_tables(library, **settings):
    selection = Selection(tab="census", dataset="england-wales-simulated", **settings)
    return {table.id: table for table in PAGE.view(library, selection).unshown()}


def test_the_simulated_census_is_labelled_and_agrees_with_the_api(bundled):
    shown = census_tables(bundled, married_at="20-24")
    frame = cohorts(dataset="england-wales-simulated", library=bundled.folder)
    expected = frame.query("age_at_marriage == '20-24' and social_class != 'All'")["mean_children"]
    assert [row[-1].value for row in shown["social-class"].rows.cells] == pytest.approx(expected.tolist())
    assert [block.sources[0].mark for block in shown.values()] == ["Simulated data"] * 6


def test_the_couples_of_1940_are_set_against_one_fixed_benchmark(bundled):
    """Table V: they had 771 after four years and 1,579 after ten; 1939-41 had 770.3 and 1,545.3."""
    lead = {row[0]: row[1:] for row in blocks(bundled, tab="progress")["lead"].rows.cells}
    assert (lead["1940"][3], lead["1940"][9]) == pytest.approx((0.67, 33.67), abs=0.01)


def test_no_cohort_catches_up_because_another_drops_out(bundled):
    rates = [(1900, 6, 100), (1901, 6, 100), (1902, 3, 400)]
    rows = (f"{cohort},{d + 1},{rate}" for cohort, years, rate in rates for d in range(years))
    shown = blocks(bundled, tab="progress", cohorts_table="\n".join(["cohort,duration,rate", *rows]))
    assert list(shown["lead"].rows.cells[0]) == ["1900", *[0] * 6]


def test_progression_in_a_census_is_its_count_of_wives(bundled):
    shown = census_tables(bundled, married_at="25-29", duration=16)
    sql = """SELECT sum(n) FILTER (children_born >= 3) / sum(n) FILTER (children_born >= 2) FROM families
        WHERE marriage_age BETWEEN 25 AND 29 AND years_married BETWEEN 15 AND 19"""
    ((expected,),) = bundled.open("england-wales-simulated").query(sql).fetchall()
    rows = {row[0]: row[1:] for row in shown["census-progression"].rows.cells}
    assert rows["All"][2].value == pytest.approx(expected)
    assert rows["All"][2].lower < expected < rows["All"][2].upper
    assert rows["Miners"][2].value > expected
