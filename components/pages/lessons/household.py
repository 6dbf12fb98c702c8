"""One invented household, on which a student does the own-children method by hand."""

from typing import NamedTuple

from components.shell.markup import macros
from components.view import Cell, Column, Provenance, Rows, Table, Text, View
from data.selection import Selection

_YEARS = 5
_NOBODY = "Not on this page"
_INVENTED = [Provenance("Invented for this lesson; these people never lived", "simulated")]


class Person(NamedTuple):
    name: str
    relationship: str
    sex: str
    condition: str
    age: int
    mother: str = ""


HOUSEHOLD = (
    Person("Jens Holm", "Head", "M", "Married", 41),
    Person("Maren Holm", "Wife", "F", "Married", 32),
    Person("Peder Holm", "Son by first wife", "M", "Single", 12),
    Person("Niels Holm", "Son", "M", "Single", 4, "Maren Holm"),
    Person("Kirsten Holm", "Daughter", "F", "Single", 1, "Maren Holm"),
    Person("Birthe Holm", "Mother", "F", "Widowed", 68),
    Person("Karen Berg", "Sister", "F", "Widowed", 28),
    Person("Søren Berg", "Nephew", "M", "Single", 3, "Karen Berg"),
    Person("Else Lund", "Servant", "F", "Single", 22),
    Person("Mette Dahl", "Foster child", "F", "Single", 2),
)
_CHILDREN = [person for person in HOUSEHOLD if person.age < _YEARS]
_WOMEN = {person.name: person for person in HOUSEHOLD if person.sex == "F" and person.age >= 15}


def _census_page() -> Table:
    titles = ("Name", "Relation to head", "Sex", "Condition", "Age")
    return Table(
        id="census-page",
        title="An invented household on a census page",
        rows=Rows([Column(title) for title in titles], [person[: len(titles)] for person in HOUSEHOLD]),
        sources=_INVENTED,
    )


def _links() -> Table:
    rows: list[list[Cell]] = []
    for child in _CHILDREN:
        mother = _WOMEN.get(child.mother)
        at_birth = f"{mother.age - child.age - 1} or {mother.age - child.age}" if mother else None
        rows.append(
            [child.name, child.age, child.mother or _NOBODY, mother.age if mother else None, at_birth]
        )
    titles = ("Child", "Age", "Mother", "Her age", "Her age at the birth")
    return Table(
        id="links",
        title="The invented household's children under five",
        rows=Rows([Column(title) for title in titles], rows),
        sources=_INVENTED,
    )


def _working(women: list[Person]) -> dict[str, int]:
    births = sum(child.mother == woman.name for child in _CHILDREN for woman in women)
    years = _YEARS * len(women)
    return {"Women": len(women), "Years lived": years, "Births": births, "Per 1,000": 1000 * births // years}


def _ways_to_write(answer: int) -> str:
    """A browser's pattern for "200", "200.0" or "200 births per 1,000", but not "200,000" or "200%"."""
    words = r"[^\d%]*"
    per_thousand = rf"(?:{words}(?:per|\/|in|of)\s*1[,. ]?000)?"
    return rf"[A-Za-z=\s]*{answer}(?:[.,]00?)?(?!\s*(?:thousand|million)){per_thousand}{words}"


def household_view(selection: Selection) -> View:
    template = macros("lesson.html")
    women = [woman for woman in _WOMEN.values() if 15 <= woman.age < 50]
    groups = {
        "All women": _working(women),
        "Wives": _working([woman for woman in women if woman.condition == "Married"]),
    }
    questions = (
        "Women aged 15 to 49",
        "Years that they lived in the last five, all together",
        "Their children under five",
        "Births ÷ years × 1,000",
    )
    answers = map(_ways_to_write, groups["All women"].values())
    mothers = {f"{child.name}, aged {child.age}": child.mother or _NOBODY for child in _CHILDREN}
    blocks = [
        _census_page(),
        Text(
            id="linking",
            title="Who is each child's mother?",
            notes=[template.choose_mothers(mothers, list(_WOMEN), _NOBODY)],
        ),
        _links(),
        Text(
            id="by-hand",
            title="Work out the birth rate",
            notes=[template.fill_in(dict(zip(questions, answers, strict=True)))],
        ),
        Table(
            id="rate",
            title="The invented household's birth rate",
            subtitle="Births a year to women aged 15–49, in the five years before the census.",
            rows=Rows(
                [Column("Group"), *map(Column, groups["All women"])],
                [[name, *working.values()] for name, working in groups.items()],
            ),
            sources=_INVENTED,
        ),
    ]
    return View(selection=selection, title="The own-children method in one invented household", blocks=blocks)
