"""Interpret one relationship text, such as "Son's wife" or "hans søn af 1. ægteskab"."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from data.importing.planning.vocabulary import Word, load_vocabulary

UNRECOGNISED = "unrecognised"
NOT_KIN = ("servant", "employee", "lodger", "visitor", "inmate")
ROLES = (
    "head", "spouse", "child", "child_in_law", "grandchild", "great_grandchild", "sibling", "sibling_in_law",
    "nephew", "grand_nephew", "parent", "parent_in_law", "grandparent", "uncle", "cousin", "relative",
    "foster", *NOT_KIN, "unstated",
)  # fmt: skip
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
    ("spouse", "parent_in_law"): "parent",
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
    clauses = _clauses(_of_either_sex(vocabulary.meanings(text or "")))
    if not clauses:
        return Relationship("unstated")
    first, *later = (_read_clause(clause, vocabulary.default_owner) for clause in clauses)
    # A later clause with other words in it, such as "keeps his mother", is about someone else.
    later = [r for r, words in zip(later, clauses[1:], strict=True) if r.role != "head" and _is_known(words)]
    if len(later) > 1:  # In a list such as "roomer/boarder/foster child", the last is the rarest.
        later = [r for r in later if r.role != "foster"]
    chosen = min(
        [first, *later], key=lambda r: (r.role == UNRECOGNISED, r.role == "unstated", r.role in NOT_KIN)
    )
    # "Nephew/niece" and "Grand niece/nephew" leave the sex open.
    if any(chosen.role in (r.role, _GRAND.get(r.role)) and r.sex != chosen.sex for r in later):
        chosen = replace(chosen, sex=None)
    return replace(chosen, servant=first.servant or chosen.servant)


def _of_either_sex(words: list[Word]) -> list[Word]:
    """Make "son/daughter" one word that names no sex, so that "in law" after it holds for both."""
    for at, (one, between, other) in enumerate(zip(words, words[1:], words[2:], strict=False)):
        if between.kind == "break" and one.value == other.value and {one.sex, other.sex} == {"F", "M"}:
            return [*words[:at], replace(other, sex=None), *_of_either_sex(words[at + 3 :])]
    return words


def _clauses(words: list[Word]) -> list[list[Word]]:
    """The words between breaks. Marks on their own, as in "Son (step)", join the clause before."""
    words = [word for word in words if word.kind != "filler"]
    clauses: list[list[Word]] = []
    for run in (list(run) for is_break, run in groupby(words, lambda w: w.kind == "break") if not is_break):
        if clauses and all(word.kind in ("mark", "of") for word in run):
            clauses[-1] += run
        else:
            clauses.append(run)
    return clauses


def _read_clause(words: list[Word], default_owner: str) -> Relationship:
    marks = {word.value for word in words if word.kind == "mark"}
    owner = next((word.value for word in words if word.kind == "owner"), None)
    parentage, marriage = _parentage(marks), _marriage(marks)
    terms, servant = _terms(words, is_child=bool(marks & {"marriage", "natural", "adopted", "foster"}))
    if not terms:
        return Relationship("unstated" if marks else UNRECOGNISED)

    *owners, person = terms
    role, through = person.value, None
    sex = person.sex if _is_known(words) else None
    if role == "child" and parentage != "adopted" and "foster" in marks | {term.value for term in owners}:
        return Relationship("foster")
    if role == "head" and not owners and owner in ("her", "previous"):
        return Relationship("spouse", owner=owner)  # Danish has one word for man and husband.
    if (
        role == "child"
        and marriage is not None
        and owners
        and owners[-1].value in ("spouse", "head", "parent")
    ):
        parent = owners[-1]
        # "The wife's son by her first marriage" is hers, but "son by the first wife" is his.
        if "marriage" in marks or words[0] == parent:
            owner = _head_or_spouse(parent)
        elif marriage != CURRENT_MARRIAGE:
            owner = "husband" if parent.sex == "F" else "her" if owner == "her" else "wife"
        owners = []
    for term in reversed(owners):
        if (term.value, role) in _CHAINS:
            role, through = _CHAINS[term.value, role], through or term.sex
        elif role in _NO_KINSHIP or term.value == "unstated":
            continue
        elif term.value in ("head", "spouse"):
            owner = _head_or_spouse(term) if role == "child" else "head"
        elif term.value in NOT_KIN:
            role, owner = (role, term.value) if role in ("child", "spouse") else (term.value, None)
        else:
            role = "relative"
    if role not in ("child", "spouse"):
        return Relationship(role, sex, parentage=parentage, through=through, servant=servant)
    return Relationship(role, sex, owner or default_owner, parentage, marriage, servant=servant)


def _terms(words: list[Word], is_child: bool) -> tuple[list[Word], bool]:
    """The roles named, with the person's own last, and whether the person is a servant.

    "Wife of son" and "son's wife" both give son, wife. `is_child` supplies the noun that is left out of
    "of the last marriage".
    """
    phrases = [_roles(list(run)) for is_of, run in groupby(words, lambda w: w.kind == "of") if not is_of]
    own = [] if words[0].kind == "of" else phrases.pop(0)
    own = _without_misleading(own)
    servant = bool(own) and own[-1].value == "servant"
    if servant and own[0].value == "head":  # "Head nurse"
        del own[0]
    while len(own) > 1 and own[-1].value in _NO_KINSHIP:  # "Daughter scholar"
        own.pop()
    if is_child and (not own or own[-1].value == "unstated"):
        own = [Word("role", "child")]
    if not own:
        return [], False  # In "works for the son" the role is someone else's.
    return [term for phrase in reversed(phrases) for term in phrase] + own, servant


def _without_misleading(roles: list[Word]) -> list[Word]:
    """Drop the words for kin that do not describe the person."""
    if any(word.value == "servant" and not word.is_possessive for word in roles):
        roles = [word for word in roles if not word.is_initial]  # The D of "D Servant" is for domestic.
    if len(roles) > 1 and roles[-1].value in NOT_KIN and roles[-2].is_possessive:  # "Children's nurse"
        return roles[-1:]
    return roles


def _roles(phrase: list[Word]) -> list[Word]:
    """The roles in a phrase, each changed by its marks: "grand" binds forwards, and "in law" backwards."""
    roles = {at: word for at, word in enumerate(phrase) if word.kind == "role"}
    # "Grand" goes first, so that a grandson-in-law stays among the grandchildren.
    for at, word in sorted(enumerate(phrase), key=lambda entry: entry[1].value == "in_law"):
        if roles and word.kind == "mark" and word.value in ("grand", "great", "in_law"):
            before, after = [i for i in roles if i < at], [i for i in roles if i > at]
            is_in_law = word.value == "in_law"
            nearest = before[-1] if before and (is_in_law or not after) else after[0]
            role = roles[nearest].value
            roles[nearest] = replace(roles[nearest], value=(_IN_LAW if is_in_law else _GRAND).get(role, role))
    return list(roles.values())


def _is_known(words: list[Word]) -> bool:
    return all(word.kind != "unknown" for word in words)


def _head_or_spouse(term: Word) -> str:
    return "wife" if term.sex == "F" else "husband" if term.sex == "M" else "head"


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
