import tomllib
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.importing.planning import vocabulary
from data.importing.planning.relationships import (
    OWNERS,
    PARENTAGES,
    ROLES,
    UNRECOGNISED,
    interpret,
    is_head,
    is_servant,
    is_step,
)

LANGUAGES = vocabulary.languages()
ENGLISH = {
    "head": "Head|HEAD OF FAMILY| head. |Head of the Family|Hd|Head/householder|Head (Widow)|"
    "Head of Famly|Haed|Head of Family Husband|Head of Family Mother|Father Head of House",
    "spouse": "Wife|wfie|Wife of Head|Head's wife|Farmer's Wife|Wife of Head of Family|2nd Wife|Husband|"
    "His wife|Husbant|Co-spouse|wife or husband|Head of Family Wife",
    "child": "Son|Dau|Daur.|Daugther|Doughter|Dauther|Daughters|Son (Scholar)|Eldest Son|Infant Daughter|"
    "Step-Son|"
    "Stepdaugter|Son of Head|Farmers Son|Son by First Wife|Adopted Child|Child|Twin son|Son Farm Servant",
    "child_in_law": "Son in Law|Daughter-in-law|Dau in law|Son's Wife|Sons wife|Wife of Son|Daughterinlaw|"
    "Daughter's husband|Child-in-law|Son-in-Low|Son (in law)|Son's widow|son/daughter-in-law",
    "grandchild": "Grand Son|Grandaughter|Granddaur|Gd Daughter|G Son|Grand-Child|Gran Son|Gr. Dau|Granson|"
    "Grand Dauther|Daughter's Child|Step grandson|Grand Children|Grandchild-in-law|G.Daughter|"
    "Graddaughter|Grnadson|Grandson's wife|Son in law's child|Daughter (Grand)",
    "great_grandchild": "Great Grand Son|Gt grandchild|Great-granddaughter",
    "sibling": "Brother|Sister|Half Sister|Step brother|Sibling|Sistre",
    "sibling_in_law": "Sister in Law|Brother's Wife|Wife's Sister|Bro-in-law",
    "nephew": "Nephew|Neice|Nephew/niece|Sister's son|Husband of niece|Nefew|Niece in law",
    "grand_nephew": "Grand Niece|Great nephew/niece",
    "parent": "Head's Mother|Mother of Head|Mother|Father|Step Mother|Parent",
    "parent_in_law": "Mother in Law|Wife's Mother|Parent-in-Law",
    "grandparent": "Grand Mother|Grandfather",
    "relative": "Relative|Other relatives|Relation|Cousin's son",
    "foster": "Nurse Child|Nursechild|Foster Son|Orphan|At Nurse|Foster child|Child at nurse",
    "servant": "Servant|Servt|General Servant Domestic|Farm Servant|Sarvant|House Keeper|Domestic|"
    "Head Nurse|Servant to brother|Nurse|D Servant|S Maid|Domestic S|Childrens Nurse|Mother's Help",
    "employee": "Apprentice|Shop Assistant|Relative of employee",
    "lodger": "Boarder|Border|Lodger|Non-relative|Other non-relatives|No Relation|Partner, friend, visitor|"
    "Roomer/boarder/lodger/foster child",
    "visitor": "Visitor|Visiter|Vistor",
    "inmate": "Inmate|Institutional inmates|Patient",
    "unstated": "|-|?|Scholar|No Data|Widow",
    UNRECOGNISED: "Mason|Waiter|Carter|Moulder|Dressmaker|Sawyer|Brewer|Cooper|Hatter|Sailor|Warder|12",
}
DANISH = {
    "head": "Hosbonde|Huusbond|Mad-Moder|Mand",
    "spouse": "Hands Koene|Hustrue|væver, hans kone|kone, hvis mand tjener",
    "child": "deris Søn|1 D af 1 Ægteskab|af konens 2det ægteskab|Stifdatter|slegfredsøn|"
    "mandens og konens barn",
    "grandchild": "Konens Datter Søn|sønnedatter|hendes BarneBarn|deres datters uægte barn",
    "nephew": "mandens syster datter|brodersøn",
    "parent_in_law": "Konens Moder|svigerfader",
    "foster": "Pleye-Barn|plejesøn|et antaget barn|fader- og moderløst barn",
    "servant": "Tieniste Dreng|tiennestepige",
    "unstated": "jordemoder|husmandsenke",
    UNRECOGNISED: "snedker|forsørges af sin søn|murer, underholder sin moder",
}


@pytest.mark.parametrize(
    ("language", "role", "texts"),
    [("english", *item) for item in ENGLISH.items()] + [("danish", *item) for item in DANISH.items()],
)
def test_roles(language, role, texts):
    found = {text: interpret(text, language).role for text in texts.split("|")}
    assert found == dict.fromkeys(found, role)


@pytest.mark.parametrize(
    ("text", "sex"),
    [
        ("Daughter's Son", "M"),
        ("Wife of Son", "F"),
        ("Nephew/niece", None),
        ("Grand Niece/Nephew", None),
        ("Spouse", None),
        ("son/daughter-in-law", None),
        ("Brother or sister in law", None),
        ("Step son/daughter", None),
    ],
)
def test_sex_is_the_persons_own(text, sex):
    assert interpret(text, "english").sex == sex


def test_questions_about_one_text():
    assert is_head("Head of Family", "english") and not is_head("Wife of Head", "english")
    assert is_servant("Housemaid", "english") and not is_servant("Servant's child", "english")
    assert is_step("Son by first wife", "english") and is_step("hans søn af 1. ægteskab", "danish")
    assert not is_step("Stepson", "english") and not is_step("Wife's son by first marriage", "english")


@cache
def entries(language):
    file = tomllib.loads(
        Path(vocabulary.__file__).with_name("vocabularies").joinpath(f"{language}.toml").read_text("utf-8")
    )
    roles = {
        word: role for role, lists in file["roles"].items() for words in lists.values() for word in words
    }
    others = [word for section in ("marks", "owners") for words in file[section].values() for word in words]
    return roles, others + file["of"] + file["clause_breaks"] + file["fillers"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_listed_word_has_the_role_that_it_is_listed_under(language):
    roles, _ = entries(language)
    assert {word: interpret(word, language).role for word in roles} == roles


@pytest.mark.parametrize("language", LANGUAGES)
@settings(derandomize=True, deadline=None, max_examples=300)
@given(data=st.data())
def test_any_text_gets_a_role_or_is_named_unrecognised(language, data):
    roles, others = entries(language)
    pieces = st.sampled_from(list(roles)) | st.sampled_from(others) | st.text(max_size=6)
    text = data.draw(st.sampled_from([" ", "", "'s ", ", ", "-"])).join(
        data.draw(st.lists(pieces, max_size=6))
    )
    said = interpret(text, language)
    assert said.role in (*ROLES, UNRECOGNISED)
    assert said.owner in OWNERS and said.parentage in PARENTAGES and said.sex in ("F", "M", None)
    assert interpret(f" {text}\t", language) == said
