"""Every step of every bundled lesson runs, and what its words claim of its numbers is so."""

import re

import pytest

import fertility_explorer as fe
from components.pages.lessons.files import BUNDLED
from components.pages.lessons.guide import guide, step_link
from components.pages.lessons.quoting import script_of
from components.pages.lessons.reading import read_lesson
from components.view import Figure, Table

LESSONS = {name: read_lesson(name, path) for name, path in BUNDLED.items()}
STEPS = [(name, number) for name, lesson in LESSONS.items() for number in range(1, len(lesson.steps) + 1)]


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


# Each claim takes the numbers that its step quotes, in order.
CLAIMS = {
    "counting-children": [
        lambda babies, fours, alive, per_four, per_baby: (
            babies > 1.15 * fours and babies * per_baby - fours * per_four < (babies - fours) / 2
        ),
        lambda unlinked: 0 < unlinked < 10,
        lambda children, births: children / 2 < births < children,
        lambda births, years, rate: near(1000 * births / years, rate, 0.001),
        lambda tfr: 4 < tfr < 6,
        lambda dead, missed, smoothed: -dead > max(missed, abs(smoothed)) and missed > 0,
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
    ],
    "three-places": [
        lambda mining, textile, professional: mining > textile > professional,
        lambda mining, mining_age, professional, its_age: (
            professional < 0.6 * mining and its_age > mining_age
        ),
        lambda *totals: totals[0] < totals[1] < totals[2] and totals[3] < totals[4] < totals[5],
        lambda whole, marriage, within: whole < marriage < within < 0,
        lambda within, marriage: within < 0 and near(within, marriage, 0.25),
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
    ],
    "boom-of-1947": [
        lambda before, peak, after: (
            max(before, after) < peak == round(column("/cohorts", "stacks", "Height").max())
        ),
        lambda new_1945, new_1947, old_1945, old_1947: min(new_1947 / new_1945, old_1947 / old_1945) > 1.25,
        more_even_by_cohort,
        lambda after_four, after_ten, of_1947: after_four < 0 < min(after_ten, of_1947),
        lambda usual, high, low: (
            (high, low)
            == tuple(column("/cohorts?tab=experiment", "births", "All births").agg(["max", "min"]))
        ),
    ],
}


def quoted(html):
    return re.findall(r'<b class="quoted">(.*?)</b>', html)


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_the_step_says_what_its_numbers_show(bundled, name, number):
    lesson = LESSONS[name]
    assert len(CLAIMS[name]) == len(lesson.steps)
    script = script_of(bundled, lesson, lesson.steps[number - 1])
    texts = quoted(script.text + script.question + script.answer)
    numbers = [float(text.replace("−", "-").replace(",", "").rstrip("%")) for text in texts]
    assert CLAIMS[name][number - 1](*numbers), numbers


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_the_answers_view_waits_for_the_reveal(bundled, name, number):
    lesson = LESSONS[name]
    step = lesson.steps[number - 1]

    def shown(revealed):
        address = step.scene(revealed).address
        address = type(address)(address.page, step_link("", lesson, number, revealed).selection)
        view, banner = guide(bundled, address, address.view(bundled))
        assert not view.notices and "changed the view" not in banner
        return [repr(block.rows) for block in view.blocks if isinstance(block, Figure | Table)], banner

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
