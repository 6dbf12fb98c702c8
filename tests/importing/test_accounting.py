"""Every column is read, or tested against those that are. The result is then looked over."""

import pytest

from data.importing.settings import ImportSettings
from estimators.errors import Question
from tests.importing.habits import outcome
from tests.importing.parish import parish, truth, written

ROWS = parish(20)
PLACES = ("Schedule", "Address")


def changed(change, rows=ROWS):
    return [row | (change(row) or {}) for row in rows]


def grave(imported):
    return " ".join(text for text, notice in imported.report.notices.items() if notice["is_grave"])


@pytest.mark.parametrize("seed", range(10))
def test_ordinary_habits_give_the_true_counts_or_are_named(seed, tmp_path):
    verdict, habits, said = outcome(seed, tmp_path)
    assert verdict != "silent", (habits, said)


def test_a_clean_parish_with_idle_columns_raises_no_doubt(run):
    idle = {"Age at marriage": 22, "Race": "W", "Born": "Kent", "Months ill": "", "Notes": "checked"}
    imported = run(
        written(changed(lambda row: idle | {"Age as written": row["Age"] + row["Schedule"] // 20})), q5=0.2
    )
    assert imported.totals() == truth(ROWS)
    assert imported.report.warnings == []


def test_units_and_corrections_are_read_together(run):
    def untidy(row):
        wrong = {0: {"Age": 9, "Y/M": "M"}, 2: {"Age": 12, "Corrected age": 2}}
        return {"Y/M": "Y", "Corrected age": ""} | wrong.get(row["Age"], {})

    assert run(written(changed(untidy))).totals() == truth(ROWS)


def test_a_second_column_of_ages_is_a_question(run):
    text = written(changed(lambda row: {"Age": 12, "Age 2": 2} if row["Age"] == 2 else {"Age 2": ""}))
    with pytest.raises(Question, match="'Age 2' also holds ages") as asked:
        run(text)
    corrected, _ = (ImportSettings().with_remedy(choice).columns for choice in asked.value.remedies)
    assert run(text, columns=corrected).totals() == truth(ROWS)


def test_a_wife_whose_husband_is_away_does_not_take_a_neighbour(run):
    rows = [row for row in ROWS if row["Relation"] != "Head" or row["Schedule"] % 5]
    imported = run(written(rows, PLACES))
    assert (imported.report.households, sum(imported.report.wives.values())) == (20, 16)


def test_numbers_that_recur_in_each_division_are_different_areas(run):
    rows = changed(lambda row: {"Parish": row["Schedule"] // 5 % 2 + 1, "Volume": row["Schedule"] // 10})
    rows = [row for row in rows if row["Schedule"] < 20]
    assert run(written(rows)).dataset.labels("area") == ("1 (0)", "1 (1)", "2 (0)", "2 (1)")


def test_a_parish_that_comes_twice_is_a_question_only_if_its_numbers_start_again(run):
    def typed_by_two(row):
        return {"Parish": "Brede" if 8 < row["Schedule"] < 13 else "Alby", "Typist": row["Schedule"] > 12}

    rows = changed(typed_by_two)
    assert run(written(rows)).dataset.labels("area") == ("Alby", "Brede")
    with pytest.raises(Question, match="one area or two"):
        run(written(changed(lambda row: {"Schedule": row["Schedule"] % 12}, rows)))


def test_heads_who_are_not_called_so_still_start_households(run):
    rows = changed(lambda row: row["Relation"] == "Head" and {"Relation": "Farmer"})
    assert run(written(rows, PLACES)).totals() == truth(ROWS)


def test_a_count_of_rooms_is_no_household_number(run):
    rows = changed(lambda row: {"Rooms": min(row["Schedule"], 19) % 5 + 1})
    imported = run(written(rows, PLACES), q5=0.2)
    assert (imported.totals(), imported.report.warnings) == (truth(ROWS), [])


def test_a_parish_is_not_divided_by_what_is_narrower_or_continued(run):
    rows = changed(
        lambda row: {"ED": row["Schedule"] // 8, "Parish": "Alby (cont.)" if row["Schedule"] > 9 else "Alby"}
    )
    assert run(written(rows)).dataset.labels("area") == ("Alby",)


def test_nobody_is_a_repeat_while_a_cell_differs(run):
    plain = (
        "household,person,sex,age,marital_status,mother,initials\n1,1,F,30,single,,AB\n1,2,F,3,single,1,CB"
    )
    assert run(f"{plain}\n1,2,F,3,single,1,DB").report.persons == 3
    assert run(f"{plain}\n1,2,F,3,single,1,CB").report.persons == 2

    numbered = [row | {"Entry": at} for at, row in enumerate(ROWS + ROWS[:12])]
    kept = run(written(numbered))
    assert kept.report.persons == len(numbered)
    assert "--map running_number=Entry" in grave(kept)
    assert run(written(numbered), columns={"running_number": "Entry"}).totals() == truth(ROWS)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda row: {"Schedule": row["Schedule"] // 3, "Address": ""}, "with another. Check 'Schedule'"),
        (lambda row: {"Sex": {"F": "M", "M": "F"}[row["Sex"]]}, "spouses of heads are men. Check 'Sex'"),
        (lambda row: {"Condition": "S"}, "divorced. Check 'Condition'"),
        (
            lambda row: row["Relation"] == "Wife" and {"Surname": "Zed"},
            "husband. Check 'Schedule' and 'Surname'",
        ),
        (lambda row: row["Age"] < 5 and {"Age": 30 + row["Age"]}, "head's age. Check 'Age'"),
    ],
)
def test_an_unlikely_result_names_the_likely_column(run, change, finding):
    assert finding in grave(run(written(changed(change))))


def test_a_group_that_holds_everyone_is_pointed_out(run):
    rows = changed(lambda row: {"Creed": "x" if row["Relation"] == "Wife" else row["Schedule"] % 2})
    assert "nothing to compare. Check 'Creed'" in grave(run(written(rows), groups={"religion": "Creed"}))
