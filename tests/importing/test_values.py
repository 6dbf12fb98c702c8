from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.importing.planning.values import (
    DASH,
    PARSERS,
    Unreadable,
    parse_age,
    parse_count,
    parse_duration,
    parse_servant_occupation,
    parse_sex,
    parse_status,
    parse_year,
)
from data.library.format import OLDEST_AGE, STATUSES

PIECES = [
    "1",
    "12",
    "0",
    "999",
    "/",
    " ",
    ".",
    ",",
    "-",
    "?",
    "m",
    "mths",
    "yr",
    "under",
    "½",
    "²",
    "٣",
    "(",
    ")",
    "a",
]
TEXTS = st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=7).map("".join)

AGES = {
    0: ["7mths", "7 months", "1/2mths", "9 days", "3 Weeks", "Under 1 mth", "3/12", "0.58", "0,5", "½", "<1",
        "Infant", "11 m.", "Less than 1 year old", "6 hrs", "one month", "51 weeks", "2 1/2 months"],
    1: ["12 months", "18 mos", "1 yr 3 mths", "1½", "1 1/2", "14/12", "1y6m", "001"],
    2: ["2 1/2", "2.9", "2 years", "24 months"],
    40: ["40?", "40.0", "abt 40", "[40]", "40 yrs", "４０"],
    90: ["90 (90+ in 1980 and 1990)"],
    None: ["", "-", "?", "No Data", "999", "NK", "n/a"],
}  # fmt: skip


@pytest.mark.parametrize(("text", "age"), [(text, age) for age, texts in AGES.items() for text in texts])
def test_ages(text, age):
    assert parse_age(text) == age


@pytest.mark.parametrize(
    "text",
    [
        "-5",
        "3 4",
        "20-25",
        "Under 5",
        "1871",
        "200",
        "1/0",
        "40/41",
        "Wife",
        "?4",
        "17-Aug",
        "1870-12-03",
        "1e1",
    ],
)
def test_what_is_no_certain_age_is_refused(text):
    with pytest.raises(Unreadable, match=r"\w+ \w+"):
        parse_age(text)


@pytest.mark.parametrize(
    ("status", "texts"),
    [
        ("married", ["Mar", "M", "MARRIED", "Married?", "Marr.", "Maried", "Wife", "Married twice"]),
        (
            "single",
            [
                "Unm",
                "U",
                "Spinster",
                "Singe",
                "Not Married",
                "Un-married",
                "Unmaried",
                "Never married/single",
            ],
        ),
        ("widowed", ["Widr", "W", "Widdow", "Widower"]),
        ("spouse_absent", ["Married, spouse absent", "Separated"]),
        ("divorced", ["Div", "Divorsed"]),
        (None, ["", "-", "No Data"]),
    ],
)
def test_statuses(status, texts):
    assert [parse_status(text) for text in texts] == [status] * len(texts)


@pytest.mark.parametrize(
    ("parse", "text"),
    [(parse_status, "Daughter"), (parse_status, "2"), (parse_status, "Maid"), (parse_sex, "1")],
)
def test_codes_and_strays_are_not_guessed(parse, text):
    with pytest.raises(Unreadable):
        parse(text)


def test_other_cells():
    assert [parse_sex(text) for text in ("f", "Femal", "MALE", "?")] == ["F", "F", "M", None]
    assert [parse_count(text) for text in ("None", "-", "", "3", "3.0", "99")] == [0, DASH, None, 3, 3, None]
    assert [parse_duration(text) for text in ("Under one year", "6 mths", "12", "99")] == [0, 0, 12, None]
    assert [parse_year(text) for text in ("1911", "1,911", "1978.5", "2 April 1911")] == [
        1911,
        1911,
        1978,
        1911,
    ]
    jobs = ("General Servant (Domestic)", "Housemaid", "Civil Servant", "Domestic duties", "Weaver")
    assert [parse_servant_occupation(job) for job in jobs] == [True, True, False, False, False]


@given(TEXTS)
def test_every_parser_gives_a_value_or_a_named_refusal(text):
    allowed = {"age": range(OLDEST_AGE + 1), "sex": ("F", "M"), "marital_status": STATUSES}
    for name, parse in PARSERS.items():
        try:
            value = parse(text)
        except Unreadable as refusal:
            assert str(refusal)
        else:
            assert value is None or name not in allowed or value in allowed[name]


@given(st.integers(0, 300), st.sampled_from(["m", "mths", " months", " Mos."]))
def test_months_give_completed_years(months, unit):
    assert parse_age(f"{months}{unit}") == months // 12


@given(st.sampled_from(["unmarried", "not married", "never married"]), st.data())
def test_a_slip_of_the_pen_does_not_marry_anyone(word, data):
    at = data.draw(st.integers(0, len(word) - 1))
    with suppress(Unreadable):
        assert parse_status(word[:at] + word[at + 1 :]) != "married"
