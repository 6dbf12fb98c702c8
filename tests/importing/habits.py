"""A clean parish, the habits of those who type such lists, and what an import makes of several at once."""

import csv
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library.dataset import Dataset
from estimators.errors import InputError
from tests.importing.parish import FORENAMES, SYLLABLES

CENSUS_DAY = date(1911, 4, 2)
PERSONAL = ("Forename", "Surname", "Relation", "Condition", "Sex", "Age", "Occupation")


def clean_parish(chance):
    """Rows in the order of the census. Keys that begin with "_" hold the truth, and are not written."""
    rows = []

    def surname():
        return "".join(chance.sample(SYLLABLES, 3)).capitalize()

    for number in range(1, 37):
        name, age, kind = surname(), chance.randint(24, 44), chance.choice("ccccccccwa")
        place = "Alby" if number <= 18 else "Brede"
        people = {
            "c": [
                (name, "Head", "Mar", "M", age + chance.randint(0, 6), "Carter"),
                (name, "Wife", "Mar", "F", age, ""),
            ],
            "w": [(name, "Head", "Widow", "F", age, "Laundress")],
            "a": [(name, "Wife", "Mar", "F", age, "Sailor's wife")],
        }[kind]
        ages = sorted(chance.sample(range(min(13, age - 19)), chance.randint(1, 4)), reverse=True)
        people += [
            (name, *chance.choice([("Son", "Unm", "M"), ("Daur", "Unm", "F")]), years, "") for years in ages
        ]
        if chance.random() < 0.3:
            people.append((surname(), "Servant", "Unm", "F", chance.randint(15, 25), "Housemaid"))
        if chance.random() < 0.15:
            people.append((surname(), "Lodger", "Unm", "M", chance.randint(20, 60), "Ag Lab"))
        forenames = {sex: chance.sample(listed, len(listed)) for sex, listed in FORENAMES.items()}
        for line, person in enumerate(people):
            row = {"Parish": place, "Schedule": number, "Address": f"{number} High St"}
            row |= dict(zip(PERSONAL, (forenames[person[3]].pop(), *person), strict=True))
            rows.append(
                row
                | {"_area": place, "_home": number, "_line": line, "_sex": row["Sex"], "_age": row["Age"]}
                | {"_role": row["Relation"], "_is_wife": kind == "c" and line == 1}
                | {
                    "_mother": age if row["Relation"] in ("Son", "Daur") else None,
                    "_months": chance.randint(1, 11),
                }
            )
    return rows


@dataclass
class Sheet:
    rows: list
    chance: random.Random
    headings: dict = field(default_factory=dict)  # Where they are not the usual ones.
    above: list = field(default_factory=list)  # Lines over the headings.
    separator: str = ","

    def people(self):
        return [row for row in self.rows if "_age" in row]

    def set(self, column, value, where=lambda row: True):
        for row in self.people():
            row[column] = value(row) if where(row) else row.get(column, "")

    def drop(self, *columns):
        for row in self.rows:
            for column in columns:
                row.pop(column, None)

    def reword(self, column, words):
        self.set(column, lambda row: words.get(row[column], row[column]))

    def insert(self, before, line):
        """Put `line(row)` above each row that `before` picks, given the person above."""
        people = self.people()
        picked = {id(row) for above, row in zip([None, *people], people, strict=False) if before(above, row)}
        self.rows = [new for row in self.rows for new in ([line(row), row] if id(row) in picked else [row])]

    def repeats_as(self, mark, *columns):
        people = self.people()
        for above, row in reversed(list(pairwise(people))):
            row |= {name: mark for name in columns if name in row and row[name] == above[name] != ""}

    def pick(self, *choices):
        return self.chance.choice(choices)

    def write(self, path):
        columns = list(dict.fromkeys(name for row in self.people() for name in row if name[0] != "_"))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=self.separator)
            writer.writerows([*self.above, [self.headings.get(name, name) for name in columns]])
            for row in self.rows:
                cells = [row.get(name, "") for name in columns]
                writer.writerow([row["_text"], *cells[1:]] if "_text" in row else cells)


HABITS = {}


def habit(*columns, stage=1):
    """Two habits that touch one column are not combined. Those of a later stage are applied later."""

    def register(change):
        HABITS[change.__name__] = (stage, columns, change)
        return change

    return register


def is_infant(row):
    return row["_age"] == 0


@habit("Age")
def infants_in_words(sheet):
    form = sheet.pick("{} mths", "{}m", "{}/12", "{} weeks", "{} Mo.", "under 1")
    sheet.set("Age", lambda row: form.format(row["_months"]), is_infant)


@habit("Age", "Unit")
def unit_of_age(sheet):
    years, months = sheet.pick(("Y", "M"), ("", "months"), ("yrs", "mths"), ("", "m"))
    sheet.set("Age", lambda row: row["_months"], is_infant)
    sheet.set("Unit", lambda row: months if is_infant(row) else years)
    sheet.headings["Unit"] = sheet.pick("Y/M", "Period", "Age type", "Notes")


@habit("Age", "Months")
def months_apart(sheet):
    blank = sheet.pick("", 0, "-")
    sheet.set("Months", lambda row: row["_months"], is_infant)
    sheet.set("Age", lambda row: blank, is_infant)
    sheet.headings["Months"] = sheet.pick("Mths", "Age in months", "Months if under 1", "Weeks")


@habit("Age", "Notes")
def infants_age_in_notes(sheet):
    sheet.set("Notes", lambda row: f"{row['_months']} months", is_infant)
    sheet.set("Age", lambda row: "", is_infant)


@habit("Age")
def months_as_bare_numbers(sheet):
    sheet.set("Age", lambda row: row["_months"], is_infant)


@habit("Age")
def year_of_life(sheet):
    sheet.set("Age", lambda row: row["_age"] + 1)


@habit("Age", "Second age")
def corrected_ages(sheet):
    sheet.set("Second age", lambda row: row["_age"], lambda row: row["_age"] == 2)
    sheet.set("Age", lambda row: 12, lambda row: row["_age"] == 2)
    sheet.headings["Second age"] = sheet.pick(
        "Corrected age", "Age (amended)", "Age 2", "Correction", "New age"
    )


@habit("Age", "Born")
def dates_of_birth(sheet):
    form = sheet.pick("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d.%m.%Y")
    days = lambda row: round(365.25 * row["_age"] + 30 * row["_months"] - 15)  # noqa: E731
    sheet.set("Born", lambda row: (CENSUS_DAY - timedelta(days(row))).strftime(form))
    sheet.drop("Age")
    sheet.headings["Born"] = sheet.pick("DOB", "Date of birth", "Born")


@habit("Age", "Born")
def years_of_birth_worked_out(sheet):
    sheet.set("Born", lambda row: f"abt {CENSUS_DAY.year - row['_age']}")
    sheet.drop("Age")
    sheet.headings["Born"] = sheet.pick("Birth year", "Year of Birth", "Estimated birth year")


@habit("Age", "Sex", "Males", "Females")
def ages_by_sex(sheet):
    blank = sheet.pick("", "-", "..")
    for column, sex in (("Males", "M"), ("Females", "F")):
        sheet.set(column, lambda row, sex=sex: row["_age"] if row["_sex"] == sex else blank)
    sheet.drop("Age", "Sex")


@habit("Age")
def ages_as_decimals(sheet):
    sheet.set("Age", lambda row: f"{row['_months'] / 12:.2f}" if is_infant(row) else f"{row['_age']}.0")


@habit("Sex")
def no_sex(sheet):
    sheet.pick(lambda: sheet.drop("Sex"), lambda: sheet.set("Sex", lambda row: ""))()


@habit("Sex")
def sex_only_where_unclear(sheet):
    sheet.set("Sex", lambda row: "", lambda row: row["_role"] in ("Wife", "Son", "Daur", "Servant"))


@habit("Sex")
def other_words_for_sex(sheet):
    sheet.reword("Sex", dict(zip("MF", sheet.pick(("Male", "Female"), ("m", "f"), "12", "MW"), strict=True)))


@habit("Sex", "Second sex")
def corrected_sexes(sheet):
    sheet.set("Second sex", lambda row: "F", lambda row: row["_role"] == "Servant")
    sheet.set("Sex", lambda row: "M", lambda row: row["_role"] == "Servant")
    sheet.headings["Second sex"] = sheet.pick("Sex corrected", "Revised gender")


@habit("Condition")
def w_for_wife(sheet):
    sheet.set(
        "Condition", lambda row: "H" if row["_sex"] == "M" else "W", lambda row: row["Condition"] == "Mar"
    )


@habit("Condition")
def other_words_for_condition(sheet):
    words = sheet.pick(
        ("M", "S", "W"), ("Married", "", "Widowed"), ("m", "u", "wid"), ("2", "1", "3"), ("Y", "N", "W")
    )
    sheet.reword("Condition", dict(zip(("Mar", "Unm", "Widow"), words, strict=True)))


@habit("Condition")
def condition_on_heads_line(sheet):
    sheet.set("Condition", lambda row: "", lambda row: row["_line"] > 0)


@habit("Condition")
def no_condition(sheet):
    sheet.drop("Condition")


@habit("Relation", "Condition", "Surname")
def no_relationships(sheet):
    sheet.drop("Relation", "Condition")


@habit("Relation")
def other_words_for_kin(sheet):
    words = sheet.pick(
        ("H", "W", "S", "D"),
        ("Head of Family", "His wife", "Their son", "Their daughter"),
        ("Self", "Spouse", "Child", "Child"),
        ("Husbonde", "Hans kone", "Deres søn", "Deres datter"),
        ("Chef", "Épouse", "Fils", "Fille"),
    )
    sheet.reword("Relation", dict(zip(("Head", "Wife", "Son", "Daur"), words, strict=True)))


@habit("Relation")
def heads_unmarked(sheet):
    word = sheet.pick(lambda row: "", lambda row: row["Occupation"])
    sheet.set("Relation", word, lambda row: row["_role"] == "Head")


@habit("Schedule")
def numbers_restart_in_each_parish(sheet):
    sheet.set("Schedule", lambda row: (row["_home"] - 1) % 18 + 1)


@habit("Schedule", "Address", "Book")
def numbers_restart_in_an_unknown_column(sheet):
    sheet.set("Schedule", lambda row: row["_home"] % 6 + 1)
    sheet.set("Book", lambda row: f"B{row['_home'] // 6}")
    sheet.drop("Address")
    sheet.headings["Book"] = sheet.pick("Book", "Hamlet", "Ref")


@habit("Schedule", "Address", "Flat")
def two_families_to_a_number(sheet):
    sheet.set("Schedule", lambda row: (row["_home"] + 1) // 2)
    sheet.set("Flat", lambda row: row["_home"] % 2 + 1)
    sheet.drop("Address")


@habit("Schedule")
def numbers_written_two_ways(sheet):
    form = sheet.pick("{:03}", "{}.0", " {} ", "{}.")
    sheet.set("Schedule", lambda row: form.format(row["_home"]), lambda row: row["_line"] % 2)


@habit("Schedule")
def numbers_on_first_lines(sheet):
    sheet.set("Schedule", lambda row: "", lambda row: row["_line"] > 0)


@habit("Schedule")
def numbers_with_the_line(sheet):
    sheet.set("Schedule", lambda row: f"{row['_home']}/{row['_line'] + 1}")


@habit("Schedule", "Address")
def no_numbers(sheet):
    sheet.drop(*sheet.pick(["Schedule"], ["Schedule", "Address"]))


@habit("Schedule", "Address", "order", stage=3)
def blank_rows_between_households(sheet):
    sheet.drop("Schedule", "Address")
    sheet.insert(lambda above, row: above and row["_line"] == 0, lambda row: {})


@habit("Schedule", "Address")
def numbers_under_an_unknown_heading(sheet):
    sheet.drop("Address")
    sheet.headings["Schedule"] = sheet.pick("Hearth", "Ref", "Return")


@habit("Parish")
def parish_continued(sheet):
    form = sheet.pick("{} (cont.)", "{} contd", "{} - continued")
    sheet.set("Parish", lambda row: form.format(row["_area"]), lambda row: row["_home"] % 18 > 12)


@habit("Parish")
def parish_spelt_two_ways(sheet):
    change = sheet.pick(str.upper, "{}.".format, "{} ".format, "{}e".format)
    sheet.set("Parish", lambda row: change(row["_area"]), lambda row: row["_home"] % 18 > 14)


@habit("Parish", "County")
def namesake_parishes(sheet):
    sheet.set("County", lambda row: {"Alby": "Kent", "Brede": "Devon"}[row["_area"]])
    sheet.set("Parish", lambda row: "Newton")
    sheet.headings["County"] = sheet.pick("County", "Hundred", "Division")


@habit("Parish", "order", stage=3)
def parishes_as_subheadings(sheet):
    form = sheet.pick("{}", "Parish of {}", "{} parish")
    sheet.drop("Parish")
    sheet.insert(
        lambda above, row: not above or above["_area"] != row["_area"],
        lambda row: {"_text": form.format(row["_area"])},
    )


@habit("Parish", "order", stage=2)
def parish_written_once(sheet):
    sheet.repeats_as("", "Parish")


@habit("order", stage=2)
def ditto_marks(sheet):
    sheet.repeats_as(
        sheet.pick("do", '"', "ditto", "-do-", "same"), "Parish", "Address", "Surname", "Relation"
    )


@habit("Surname", "order", stage=2)
def surname_written_once(sheet):
    sheet.repeats_as("", "Surname")


@habit("Surname", "Forename")
def one_column_of_names(sheet):
    form = sheet.pick("{Forename} {Surname}", "{Surname}, {Forename}")
    sheet.set("Forename", lambda row: form.format(**row))
    sheet.drop("Surname")
    sheet.headings["Forename"] = sheet.pick("Name", "Name and Surname", "Person")


@habit("Initial")
def middle_initials(sheet):
    sheet.set("Initial", lambda row: sheet.pick("", "", *"HWSDM"))


@habit("County")
def county_of_birth(sheet):
    sheet.set("County", lambda row: sheet.pick("Kent", "Kent", "Essex", "Devon"))


@habit("Page", stage=2)
def page_numbers(sheet):
    for at, row in enumerate(sheet.people()):
        row["Page"] = at // 25 + 1


@habit("order", stage=3)
def sorted_rows(sheet):
    key = sheet.pick("_age", "Forename", "_sex")
    sheet.rows.sort(key=lambda row: row[key])


@habit("order", stage=3)
def page_pasted_twice(sheet):
    sheet.rows[90:90] = [dict(row, _is_copy=True) for row in sheet.rows[20:45]]


@habit("order", stage=3)
def household_entered_twice(sheet):
    sheet.rows += [dict(row, _is_copy=True) for row in sheet.rows if row["_home"] == 5]


@habit("order", stage=3)
def latecomers_at_the_end(sheet):
    sheet.rows.sort(key=lambda row: row["_age"] == 1 and row["_home"] % 3 == 0)


@habit("Entry", stage=4)
def lines_numbered(sheet):
    for at, row in enumerate(sheet.people(), 1):
        row["Entry"] = at


@habit("rows", stage=5)
def remarks_between_households(sheet):
    text = sheet.pick("Uninhabited", "End of page", "Page 4", "1 house building")
    sheet.insert(lambda above, row: row["_line"] == 0 and row["_home"] % 7 == 0, lambda row: {"_text": text})


@habit("rows", stage=5)
def totals_below(sheet):
    sheet.rows.append({"_text": sheet.pick("Total", "Average", "Transcribed by the history society")})


@habit("rows", stage=5)
def title_above(sheet):
    sheet.above = [[sheet.pick("Census of 1911", "Two parishes in the Weald")], []]


@habit("separator")
def other_separator(sheet):
    sheet.separator = sheet.pick(";", "\t")


def messy_sheet(seed):
    """The sheet, and the names of the two or three habits that it shows."""
    chance = random.Random(seed)
    sheet, names, wanted = Sheet(clean_parish(chance), chance), [], chance.randint(2, 3)
    for name in chance.sample(list(HABITS), len(HABITS)):
        touched = {column for other in names for column in HABITS[other][1]}
        if len(names) < wanted and touched.isdisjoint(HABITS[name][1]):
            names.append(name)
    for name in sorted(names, key=lambda name: HABITS[name][0]):
        HABITS[name][2](sheet)
    return sheet, names


def _true_counts(sheet):
    people = [row for row in sheet.people() if "_is_copy" not in row]
    return [
        sorted(Counter(row["_area"] for row in people).values()),
        Counter((row["_sex"], row["_age"]) for row in people),
        Counter((row["_age"],) for row in people if row["_is_wife"]),
        Counter((row["_age"], row["_mother"]) for row in people if row["_mother"]),
    ]


def _counts(dataset):
    def counted(keys, source):
        return Counter(
            {
                row[:-1]: row[-1]
                for row in dataset.query(f"SELECT {keys}, sum(n) FROM {source} GROUP BY ALL").fetchall()
            }
        )

    return [
        sorted(counted("area", "people").values()),
        counted("sex, age", "people"),
        counted("age", "wives"),
        counted("child_age, mother_age", "children WHERE link = 'linked'"),
    ]


def outcome(seed, folder):
    """ "right", "named" or "silent", with the habits and what the import said.

    A wrong result is named only by a refusal or a grave warning, and only if that names a column which one of
    the habits changed, or the field that such a column holds, or the order of the lines that one changed.
    """
    sheet, names = messy_sheet(seed)
    sheet.write(path := folder / "parish.csv")
    try:
        report = import_census([path], ImportSettings("parish", 1911, q5=0.2), folder, replace=True)
    except InputError as error:
        said = [str(error).partition("Its columns are")[0]]
    else:
        if _counts(Dataset(folder / "parish")) == _true_counts(sheet):
            return "right", names, []
        said = [text for text, notice in report.notices.items() if notice["is_grave"]]
    touched = [column for name in names for column in HABITS[name][1]]
    words = [f"'{sheet.headings.get(column, column)}'" for column in touched]
    fields = {"Age": "hold: age", "Sex": "No sex", "Schedule": "households", "order": "order of the census"}
    words += [fields[column] for column in touched if column in fields]
    return "named" if any(word in text for word in words for text in said) else "silent", names, said
