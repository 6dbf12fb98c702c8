"""Interpret one relationship text, such as "Son's wife" or "hans søn af 1. ægteskab"."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from data.linking.vocabulary import Word, load_vocabulary

UNRECOGNISED = "unrecognised"
NOT_KIN = ("servant", "employee", "lodger", "visitor", "inmate")
ROLES = (
    *(
        "head",
        "spouse",
        "child",
        "child_in_law",
        "grandchild",
        "great_grandchild",
        "sibling",
        "sibling_in_law",
    ),
    *("nephew", "grand_nephew", "parent", "parent_in_law", "grandparent", "uncle", "cousin", "relative"),
    *("foster", *NOT_KIN, "unstated"),
)
# The first three are the head's family. The next five point up the list: `previous` to the very last person.
OWNERS = ("head", "wife", "husband", "his", "her", "their", "above", "previous", *NOT_KIN)
PARENTAGES = ("own", "adopted", "step", "natural")  # A natural child was born outside marriage.
_NO_KINSHIP = (*NOT_KIN, "unstated")
CURRENT_MARRIAGE, FORMER_MARRIAGE = 99, 0
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}

# What the second is to the head, when the first is the head's relative: a sibling's child is a nephew.
_CHAINS = {
    ("child", "child"): "grandchild",
    ("child", "spouse"): "child_in_law",
    ("child", "grandchild"): "great_grandchild",
    ("child_in_law", "child"): "grandchild",
    ("child_in_law", "spouse"): "child",
    ("grandchild", "child"): "great_grandchild",
    ("grandchild", "spouse"): "grandchild",
    ("sibling", "child"): "nephew",
    ("sibling", "spouse"): "sibling_in_law",
    ("sibling_in_law", "child"): "nephew",
    ("sibling_in_law", "spouse"): "sibling_in_law",
    ("nephew", "child"): "grand_nephew",
    ("nephew", "spouse"): "nephew",
    ("parent", "parent"): "grandparent",
    ("parent", "sibling"): "uncle",
    ("parent", "spouse"): "parent",
    ("parent", "child"): "sibling",
    ("uncle", "child"): "cousin",
    ("uncle", "spouse"): "uncle",
    ("spouse", "parent"): "parent_in_law",
    ("spouse", "sibling"): "sibling_in_law",
}
_GRAND = {
    "child": "grandchild",
    "grandchild": "great_grandchild",
    "parent": "grandparent",
    "nephew": "grand_nephew",
}
_IN_LAW = {"child": "child_in_law", "sibling": "sibling_in_law", "parent": "parent_in_law"}


@dataclass(frozen=True)
class Relationship:
    """What a text says. A text that says nothing known has the role `unrecognised`."""

    role: str
    sex: str | None = None
    owner: str = "head"  # Whose child or spouse.
    parentage: str = "own"
    marriage: int | None = None  # The parent's marriage that the child was born in.
    through: str | None = None  # The sex of the parent in "daughter's son".
    servant: bool = False


@lru_cache(maxsize=65_536)
def interpret(text: str | None, language: str) -> Relationship:
    """Read a relationship. Of several clauses, the first that names a relative counts."""
    vocabulary = load_vocabulary(language)
    words = [word for word in vocabulary.meanings(text or "") if word.kind != "filler"]
    clauses = [list(run) for is_break, run in groupby(words, lambda w: w.kind == "break") if not is_break]
    if not clauses:
        return Relationship("unstated")
    readings = [_read_clause(clause, vocabulary.default_owner) for clause in clauses]
    # "Supported by her son" and "whose husband serves" follow a break, and describe someone else.
    own = [readings[0], *(r for r in readings[1:] if r.role != "head")]
    chosen = min(own, key=lambda r: (r.role == UNRECOGNISED, r.role == "unstated", r.role in NOT_KIN))
    if chosen.role == "child" and chosen.parentage == "own" and chosen.marriage is None:
        marks = _marks(words)
        chosen = replace(chosen, parentage=_parentage(marks), marriage=_marriage(marks))
    if len({r.sex for r in readings if r.role == chosen.role}) > 1:  # "Nephew/niece"
        chosen = replace(chosen, sex=None)
    return replace(chosen, servant=readings[0].servant or chosen.servant)


def _read_clause(words: list[Word], default_owner: str) -> Relationship:
    marks = _marks(words)
    owner = next((word.value for word in words if word.kind == "owner"), None)
    terms = _terms(words)
    servant = bool(terms) and terms[-1].value == "servant"
    if servant and terms[0].value == "head":  # "Head nurse"
        del terms[0]
    while len(terms) > 1 and terms[-1].value in _NO_KINSHIP:  # "Daughter scholar"
        terms.pop()
    if (
        "foster" in marks
        and "adopted" not in marks
        and (not terms or terms[-1].value in ("child", "unstated"))
    ):
        return Relationship("foster")
    if not terms or terms[-1].value == "unstated":
        if not marks & {"marriage", "natural", "adopted"}:
            return Relationship("unstated" if terms or marks else UNRECOGNISED)
        terms = [Word("role", "child")]  # "Of the last marriage"

    *owners, person = terms
    role, through = person.value, None
    if role == "head" and not owners and owner in ("her", "previous"):
        return Relationship("spouse", owner=owner)  # Danish has one word for man and husband.
    if (
        role == "child"
        and owners
        and owners[-1].value in ("spouse", "head", "parent")
        and _marriage(marks) is not None
    ):
        return _child_by_marriage(person, owners[-1], words, marks, owner or default_owner)
    for term in reversed(owners):
        if (term.value, role) in _CHAINS:
            role, through = _CHAINS[term.value, role], through or term.sex
        elif term.value in ("head", "spouse"):
            owner = _head_or_spouse(term) if role == "child" else "head"
        elif term.value in NOT_KIN:
            role, owner = (role, term.value) if role in ("child", "spouse") else (term.value, None)
        elif term.value != "unstated":
            role = "relative"
    for word in words:
        if word.kind == "mark" and word.value in ("grand", "great"):
            role = _GRAND.get(role, role)
    if "in_law" in marks:
        role = _IN_LAW.get(role, role)
    if role not in ("child", "spouse"):
        return Relationship(role, person.sex, parentage=_parentage(marks), through=through, servant=servant)
    return Relationship(
        role, person.sex, owner or default_owner, _parentage(marks), _marriage(marks), servant=servant
    )


def _terms(words: list[Word]) -> list[Word]:
    """The roles named, owner first: "wife of son" and "son's wife" both give son, wife."""
    phrases = [list(run) for is_of, run in groupby(words, lambda w: w.kind == "of") if not is_of]
    terms = [[word for word in phrase if word.kind == "role"] for phrase in phrases]
    if words[0].kind == "of":
        terms.insert(0, [])
    if not terms[0]:
        if "marriage" not in _marks(words):
            return []  # In "works for the son" the role is someone else's.
        terms[0] = [Word("role", "child")]
    return [term for phrase in reversed(terms) for term in phrase]


def _child_by_marriage(
    child: Word, parent: Word, words: list[Word], marks: set[str], owner: str
) -> Relationship:
    """Tell "son by the first wife" from "the wife's son by her first marriage"."""
    marriage = _marriage(marks)
    if "marriage" in marks or (parent.value == "spouse" and words[0] == parent):
        owner = _head_or_spouse(parent)
    elif marriage != CURRENT_MARRIAGE:
        owner = "husband" if parent.sex == "F" else "wife" if owner != "her" else owner
    return Relationship("child", child.sex, owner, _parentage(marks), marriage)


def _head_or_spouse(term: Word) -> str:
    return "wife" if term.sex == "F" else "husband" if term.sex == "M" else "head"


def _marks(words: list[Word]) -> set[str]:
    return {word.value for word in words if word.kind == "mark"}


def _parentage(marks: set[str]) -> str:
    return next((mark for mark in PARENTAGES if mark in marks), "own")


def _marriage(marks: set[str]) -> int | None:
    if "current" in marks:
        return CURRENT_MARRIAGE
    if "former" in marks:
        return FORMER_MARRIAGE
    return next((number for mark, number in _ORDINALS.items() if mark in marks), None)


def is_head(text: str | None, language: str) -> bool:
    return interpret(text, language).role == "head"


def is_servant(text: str | None, language: str) -> bool:
    return interpret(text, language).servant


def is_step(text: str | None, language: str) -> bool:
    """Whether the text alone shows that the child is not the own child of the head's wife.

    A plain "Stepson" does not: a male head's stepson is his wife's own son.
    """
    said = interpret(text, language)
    if said.role == "foster" or said.parentage == "adopted":
        return True
    if said.parentage == "step":
        return said.owner in ("her", "wife")
    return said.role == "child" and said.owner in ("his", "husband") and said.marriage in (FORMER_MARRIAGE, 1)
