"""An invented parish whose true links are known, and ways of writing it out."""

import random

COLUMNS = ("Parish", "Schedule", "Address", "Forename", "Surname", "Relation", "Condition", "Sex", "Age")
FORENAMES = {
    "M": [
        "John",
        "William",
        "Thomas",
        "George",
        "James",
        "Henry",
        "Joseph",
        "Samuel",
        "Peter",
        "Frank",
        "Arthur",
        "Walter",
    ],
    "F": [
        "Mary",
        "Ann",
        "Sarah",
        "Jane",
        "Eliza",
        "Emma",
        "Alice",
        "Ellen",
        "Hannah",
        "Martha",
        "Lucy",
        "Rose",
    ],
}
SYLLABLES = [
    "bar",
    "cal",
    "den",
    "fos",
    "gil",
    "hob",
    "kem",
    "lud",
    "mor",
    "nax",
    "pil",
    "rud",
    "sut",
    "tov",
    "wick",
    "yar",
]


def parish(households=60, seed=1, names=("Alby",)):
    """Rows in the order of the census. Schedule numbers and addresses start again in each parish.

    Every child lives with its mother. Each tenth household has twins, and each seventh a lodging widow.
    """
    chance, rows = random.Random(seed), []

    def surname():
        return "".join(chance.sample(SYLLABLES, 3)).capitalize()

    for place in names:
        for number in range(1, households + 1):
            name, age = surname(), chance.randint(32, 45)
            ages = sorted(chance.sample(range(15), chance.randint(0, 5)), reverse=True)
            people = [(name, "Head", "Mar", "M", age + chance.randint(0, 6)), (name, "Wife", "Mar", "F", age)]
            people += [(name, *chance.choice([("Son", "", "M"), ("Daur", "", "F")]), years) for years in ages]
            if number % 10 == 0:
                people += [(name, "Son", "", "M", 0)] * 2
            if number % 3 == 0:
                people.append((surname(), "Servant", "Unm", "F", chance.randint(15, 25)))
            if number % 7 == 0:
                widow = surname()
                people += [(widow, "Lodger", "Widow", "F", 30), (widow, "Lodger", "", "M", 2)]
            forenames = {sex: chance.sample(listed, len(listed)) for sex, listed in FORENAMES.items()}
            home = (place, number, f"{number} High St")
            rows += [dict(zip(COLUMNS, (*home, forenames[p[3]].pop(), *p), strict=True)) for p in people]
    return rows


def written(rows, without=()):
    columns = [column for column in rows[0] if column not in without]
    return "\n".join([",".join(columns), *(",".join(str(row[name]) for name in columns) for row in rows)])


def truth(rows):
    """The persons, households, children under five and those linked."""
    children = sum(row["Age"] < 5 for row in rows)
    return len(rows), sum(row["Relation"] == "Head" for row in rows), children, children


def by(rows, *columns, reverse=False):
    return sorted(rows, key=lambda row: [row[column] for column in columns], reverse=reverse)


def shuffled(rows):
    return random.Random(5).sample(rows, len(rows))
