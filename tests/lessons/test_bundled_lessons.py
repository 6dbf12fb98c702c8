"""Every step of every bundled lesson runs, and what its words claim of its numbers is so."""

import re
from pathlib import Path

import pytest

import fertility_explorer as fe
from components.pages.lessons.files import BUNDLED
from components.pages.lessons.guide import guide, step_link
from components.pages.lessons.quoting import script_of
from components.pages.lessons.reading import read_lesson
from components.shell.address import Address
from components.view import Figure, Table

LESSONS = {name: read_lesson(name, path) for name, path in BUNDLED.items()}
STEPS = [(name, number) for name, lesson in LESSONS.items() for number in range(1, len(lesson.steps) + 1)]
HOUSEHOLD, SIMULATED = "/lessons?tab=household", "/?dataset=england-wales-simulated&year=1911"
CLASSES = "/families?dataset=england-wales-simulated&compare=social_class"
LINKS = {"Niels Holm": "Maren Holm", "Kirsten Holm": "Maren Holm", "Søren Berg": "Karen Berg"}


def column(address, table, name):
    frame = fe.tables(address)[table]
    return frame.set_index(frame.columns[0])[name]


def near(one, other, within):
    return abs(one / other - 1) < within


def more_even_by_cohort(tallest, shortest):
    years, cohorts = (column(f"/cohorts?stack={by}", "stacks", "Height") for by in ("year", "cohort"))
    is_extreme = (round(cohorts.max()), round(cohorts.min())) == (tallest, shortest)
    return is_extreme and cohorts.std() < years.std() and tallest < years.max()


def same_births(births):
    by_d = column("/?year=1801&focus=D", "lexis-births", "Births")["Sum"]
    return births == round(by_d, 1)


def st_albans(unmarried, their_factor, rates_factor):
    factors = column("/illegitimacy?place=St Albans", "why", "Factor on the odds").drop("Ratio, %")
    return unmarried > 100 and their_factor == round(factors.max(), 3) > rates_factor


def span(values):
    return round(values.min(), 2), round(values.max(), 2)


def extremes(year):
    return span(column(f"/areas?year={year}", "area-table", "Raw"))


def furthest_apart_when_young(by_c, by_d):
    def gaps(year):
        rates = fe.estimate("aarhus", year=year, variant=["C", "D"]).query("age_group >= '20'")
        rates = rates.pivot_table("value", "age_group", "variant")
        return rates["D"] - rates["C"]

    late = gaps(1845)
    return near(by_d - by_c, late.max(), 0.001) and late.max() > gaps(1801).max() and abs(late["40-44"]) < 5


def viby_is_like_the_region(total):
    viby, region = (
        fe.estimate("aarhus", variant=["F"], area=area).set_index("measure").loc["tmfr25"]
        for area in ("Viby", "")
    )
    return total == round(viby["value"], 1) and viby["lower"] < region["value"] < 6 < viby["upper"]


def only_officials_are_like_farmers(farmers):
    address = "/?year=1801&compare=social_class"
    verdicts, wives = column(address, "differences", "Verdict"), column(address, "ranked", "Wives")
    alike = list(verdicts[verdicts != "Beyond chance"].index)
    return (
        alike == [f"Farmers minus {wives.idxmin()}"]
        and "Officials" in alike[0]
        and farmers == wives["Farmers"]
    )


def kept_pace(after_four, after_ten):
    """Against the mean of 1939-41 in Taylor's Table V."""
    expected = [771 - (797 + 771 + 743) / 3, 1579 - (1569 + 1579 + 1488) / 3]
    return [after_four, after_ten] == [round(lead) for lead in expected]


def seems_to_catch_up(of_1940, of_1947):
    fourth, tenth = (
        column("/cohorts?tab=progress", "cumulated", f"Duration {year}").drop("Average") for year in (4, 10)
    )
    return of_1940 < fourth.mean() < of_1947 and tenth["1940"] > tenth.mean() and tenth.count() == 3


def professionals_spaced(gap, miners_gap, going_on, miners_going_on):
    classes = fe.tables(CLASSES)["spacing"].set_index("Social class")
    is_extreme = classes["Gap, years"].idxmax() == classes["Going on, %"].idxmin() == "Professional"
    is_spacing = classes["Reading"]["Professional"] == "Spacing"
    return is_extreme and is_spacing and gap > miners_gap and going_on < miners_going_on


def viby_cannot_tell(going_on):
    viby = fe.families("aarhus", area="Viby").set_index("measure").loc["going_on"]
    reading = column("/families?area=Viby", "spacing", "Reading")["All"]
    return going_on > 85 and viby["lower"] < 85 and reading == "Cannot tell"


def miners_married_young_and_still_had_more(miners, professional):
    ages = fe.tables(CLASSES)["age-at-marriage"]
    return ages.iloc[ages.iloc[:, 1].idxmin(), 0] == "Miners" and miners > professional + 1


def districts(measure, year, **settings):
    return fe.areas("england-wales-districts", measure=measure, year=year, **settings).set_index("area")


def fell_nearly_everywhere(in_1871, in_1881, in_1891):
    fell = districts("xtfr", 1891).upper < districts("xtfr", 1871).value
    return in_1891 < in_1871 < in_1881 and fell.mean() > 0.9


def textile_districts_fell_first(hampstead, huddersfield, rochdale):
    change = districts("general_rate_change", 1881)
    steepest, lowest = (
        set(change.value.nsmallest(20).index),
        districts("general_rate", 1871).value.nsmallest(20),
    )
    named = {"Huddersfield", "Rochdale", "Aberystwith", "Machynlleth", "Auckland", "Weardale"}
    is_elsewhere = named <= steepest and len(steepest & set(lowest.index)) < 5
    return (
        is_elsewhere
        and hampstead > 100 > 90 > max(huddersfield, rochdale)
        and change.upper[[*named]].max() < 95
    )


def town_gap(measure):
    address = f"/areas?dataset=england-wales-districts&area_measure={measure}"
    town, country = (column(address, "area-curve", kind).iloc[3] for kind in ("Town", "Country"))
    return 1 - town / country


def quotes_nothing(*numbers):
    return not numbers


# Each claim takes the numbers that its step quotes, in order. The exercises follow the steps.
CLAIMS = {
    "counting-children": [
        lambda: (
            column(HOUSEHOLD, "links", "Mother").to_dict()
            == dict(LINKS, **{"Mette Dahl": "Not on this page"})
        ),
        lambda years, children, rate: (years, children, rate) == (15, 3, 200),
        lambda babies, fours, alive, per_four, per_baby: (
            babies > 1.15 * fours and babies * per_baby - fours * per_four < (babies - fours) / 2
        ),
        lambda unlinked: 0 < unlinked < 10,
        lambda children, births: children / 2 < births < children,
        lambda births, years, rate: near(1000 * births / years, rate, 0.001),
        lambda tfr: 4 < tfr < 6,
        lambda dead, missed, smoothed: -dead > max(missed, abs(smoothed)) and missed > 0,
        lambda births, years, rate: (births, years, rate) == (2, 5, 400),
        lambda alive, per_child: near(100 / alive, per_child, 0.001),
        lambda births, years, rate: near(1000 * births / years, rate, 0.001) and round(1000 / rate) == 4,
    ],
    "exposure": [
        lambda at_22, at_27: at_22 < 100 / 3 and at_27 > 1.5 * at_22,
        lambda c_young, c_older, d_young, c_40, d_40: c_young < c_older < d_young and near(c_40, d_40, 0.05),
        lambda births, years: (
            same_births(births)
            and years > column("/?year=1801&focus=D", "lexis-exposure", "Years at risk")["Sum"]
        ),
        lambda years: years < column("/?year=1801&focus=C", "lexis-exposure", "Years at risk")["Sum"],
        lambda c_20, d_20, c_25, d_25: d_20 - c_20 > 1 > d_25 - c_25 > 0 and c_20 / d_20 < c_25 / d_25,
        lambda truth, d_error, c_error: c_error < 0 and abs(d_error) < -c_error / 4,
        quotes_nothing,
        furthest_apart_when_young,
        lambda c_1801, c_1845, d_1801, d_1845: c_1845 < c_1801 and d_1845 > d_1801,
    ],
    "small-numbers": [
        lambda low, high, *wives: (
            (low, high) == extremes(1845)
            and max(wives) < column("/areas?year=1845", "area-table", "Wives").median()
        ),
        lambda areas, outside: outside < 0.1 * areas,
        lambda chance: chance > 0.1 and column("/areas?year=1845", "area-table", "Smoothed").std() < 0.1,
        lambda highest, before, then: highest == then == extremes(1801)[1] and 5 < before < 6.5,
        lambda areas, outside, beyond: outside > 0.15 * areas and beyond > 50,
        quotes_nothing,
        viby_is_like_the_region,
        only_officials_are_like_farmers,
    ],
    "three-places": [
        lambda mining, textile, professional: mining > textile > professional,
        lambda mining, mining_age, professional, its_age: (
            professional < 0.6 * mining and its_age > mining_age
        ),
        lambda *totals: totals[0] < totals[1] < totals[2] and totals[3] < totals[4] < totals[5],
        lambda whole, marriage, within: whole < marriage < within < 0,
        lambda within, marriage: within < 0 and near(within, marriage, 0.25),
        quotes_nothing,
        lambda most, fewest: (
            (fewest, most) == span(column(f"{SIMULATED}&compare=social_class", "totals", "TMFR25"))
        ),
        quotes_nothing,
    ],
    "where-the-fall-began": [
        lambda low, high: low == round(districts("xtfr", 1871).value.min(), 2) and high > 2.5 * low,
        fell_nearly_everywhere,
        textile_districts_fell_first,
        lambda town, nation: town < 0.85 * nation < 85 and districts("xtfr", 1881).upper["Liverpool"] < 3.1,
        lambda town, country, town_births, country_births: (
            0 < 1 - town_births / country_births < (1 - town / country) / 3
            and town_gap("general_rate") < town_gap("itfr") < town_gap("xtfr")
        ),
        quotes_nothing,
        lambda first, nation_first, last, nation_last: first > nation_first and last < 0.8 * nation_last,
        lambda town: (
            town > 0 > column("/pyramids?tab=small-areas", "rank-by-type", "Places too low")["Country"]
        ),
    ],
    "stop-or-space": [
        lambda going_on, gap: round(going_on, -1) == 90 and 2.2 < gap < 2.7,
        lambda going_on, gap: (
            going_on < 80 and gap > column("/families?year=1801", "spacing", "Gap, years")["All"] + 0.2
        ),
        lambda before, gap_before, after, gap_after: before - after > 8 and 0 < gap_after - gap_before < 0.15,
        professionals_spaced,
        lambda first, miners_first, fourth, miners_fourth: (
            miners_fourth - fourth > 10 * abs(miners_first - first)
        ),
        lambda country, town: country > town + 0.2,
        viby_cannot_tell,
        lambda age, never: age > 25 and never > 5,
        miners_married_young_and_still_had_more,
    ],
    "vanishing-difference": [
        lambda mining, other: mining > other + 0.3,
        lambda miners, skilled: miners > skilled + 1,
        lambda alone, held: alone > 0.3 and abs(held) < alone / 8,
        lambda alone, held: alone <= held < 0.8 * alone,
        quotes_nothing,
        lambda alone, held: alone > 1 and near(held, alone, 0.1),
        quotes_nothing,
    ],
    "ratio-or-rate": [
        lambda illegitimate, first, second, ratio_2, ratio_1, rate: (
            first > second
            and ratio_2 > ratio_1
            and set(column("/illegitimacy?tab=sandbox", "ratio", "Illegitimate rate")) == {rate}
        ),
        lambda rate, ratio: rate == 50 and ratio > 10,
        lambda by_rate, ware_ratio, ware_rate: (
            by_rate > 1
            and ware_rate < ware_ratio
            and column("/illegitimacy", "ranks", "Rank by ratio")["St Albans"] == 1
        ),
        st_albans,
        lambda ratio, other_ratio, rate, other_rate: ratio / other_ratio > rate / other_rate > 1,
        lambda outside, within, ratio, rate: (
            (ratio, rate) == (100 * outside / (outside + within), outside / 0.4)
        ),
        lambda ware, county, unmarried: ware > 1.25 * county and unmarried < 100,
        quotes_nothing,
    ],
    "boom-of-1947": [
        lambda before, peak, after: (
            max(before, after) < peak == round(column("/cohorts", "stacks", "Height").max())
        ),
        lambda new_1945, new_1947, old_1945, old_1947: min(new_1947 / new_1945, old_1947 / old_1945) > 1.25,
        more_even_by_cohort,
        lambda sixth, ninth, of_1947: abs(ninth) < sixth / 4 and of_1947 > sixth,
        lambda usual, high, low: (
            (high, low)
            == tuple(column("/cohorts?tab=experiment", "births", "All births").agg(["max", "min"]))
        ),
        quotes_nothing,
        kept_pace,
        seems_to_catch_up,
    ],
}


def drawing(block):
    """A raw map and a smoothed one have the same table."""
    return repr(block.plot if block.id == "map" else block.rows)


def quoted(html):
    return re.findall(r'<b class="quoted">(.*?)</b>', html)


@pytest.mark.parametrize(("name", "place"), [(name, n) for name in CLAIMS for n in range(len(CLAIMS[name]))])
def test_the_step_says_what_its_numbers_show(bundled, name, place):
    lesson = LESSONS[name]
    parts = [*lesson.steps, *lesson.exercises]
    assert len(CLAIMS[name]) == len(parts) and CLAIMS.keys() == LESSONS.keys()
    script = script_of(bundled, lesson, parts[place])
    texts = quoted(script.text + script.question + script.answer)
    numbers = [float(text.replace("−", "-").replace(",", "").rstrip("%")) for text in texts]
    assert CLAIMS[name][place](*numbers), numbers


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_the_answers_view_waits_for_the_reveal(bundled, name, number):
    lesson = LESSONS[name]
    step = lesson.steps[number - 1]

    def shown(revealed):
        address = step.scene(revealed).address
        address = type(address)(address.page, step_link("", lesson, number, revealed).selection)
        view, banner = guide(bundled, address, address.view(bundled))
        assert not view.notices and "changed the view" not in banner
        return [drawing(block) for block in view.blocks if isinstance(block, Figure | Table)], banner

    (before, question), (after, answer) = shown(False), shown(True)
    assert after
    if step.question:
        assert not set(before) & set(after)
        assert "lesson-answer" in answer and "lesson-answer" not in question


@pytest.mark.parametrize("name", BUNDLED)
def test_no_result_is_typed(name):
    words = re.sub(r"\{\{.*?\}\}|\]\(.*?\)", "", BUNDLED[name].read_text(encoding="utf-8"))
    # What is left may be a year, an age, or the 100 or 1,000 of a rate.
    assert re.findall(r"\d+\.\d|\d%|(?<![\d,])(?!100\b)\d{3}\b", words) == []


@pytest.mark.parametrize("name", BUNDLED)
def test_any_two_lessons_fill_fifty_minutes_with_all_their_parts(name):
    lesson = LESSONS[name]
    assert lesson.minutes == 25 and len(lesson.exercises) == 3
    assert lesson.aims and lesson.recap and lesson.advice


@pytest.mark.parametrize("name", BUNDLED)
def test_the_worksheet_has_every_question_and_only_the_notes_have_the_answers(bundled, name):
    def words(handout):
        view = Address.parse(f"/lessons?lesson={name}&handout={handout}").strict_view(bundled)
        assert len({block.id for block in view.blocks}) == len(view.blocks)
        return " ".join(
            note.striptags() for block in view.blocks for note in block.notes if hasattr(note, "striptags")
        )

    lesson, worksheet, notes = LESSONS[name], words("worksheet"), words("notes")
    for part in (part for part in (*lesson.steps, *lesson.exercises) if part.question):
        script = script_of(bundled, lesson, part)
        assert script.question.striptags() in worksheet
        assert script.answer.striptags() in notes and script.answer.striptags() not in worksheet


def test_the_first_lesson_has_no_chart_until_the_rate_is_worked_by_hand(bundled):
    for step in LESSONS["counting-children"].steps[:2]:
        blocks = step.scene(False).address.view(bundled).blocks
        tables = [block for block in blocks if isinstance(block, Figure | Table)]
        assert tables and all(isinstance(table, Table) and "invented" in table.title for table in tables)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("released").glob("*.md")), ids=lambda path: path.stem
)
def test_a_lesson_file_of_the_first_release_still_runs(bundled, path):
    lesson, text = read_lesson(path.stem, path), path.read_text(encoding="utf-8")
    scripts = [script_of(bundled, lesson, step) for step in lesson.steps]
    assert len(scripts) == text.count("\n## ")
    assert sum(len(quoted(one.text + one.question + one.answer)) for one in scripts) == text.count("{{")
