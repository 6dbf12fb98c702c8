"""Classes from occupations in English."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.importing.planning.layouts.icem_occupations import rules as icem_rules
from data.importing.planning.occupations import FARMERS, INTERMEDIATE, WITH_FARMERS, occupation_rules
from estimators.errors import InputError

APART = occupation_rules(farmers_apart=True)
EXAMPLES = {
    "1 Professional and managerial": "Bank Clerk|Cotton Manufacturer|Civil Servant|Colliery Manager",
    INTERMEDIATE: "Coal Merchant|Inn-keeper|Ironmonger|Boot dealer|Linen Draper|Grocer & Farmer",
    FARMERS: "Farmer's Son|FARMER|Retired farmer|Farmer of 100 acres employing 3 labourers|Feirmeóir",
    "3 Skilled": "Boot & Shoe Maker|Shoemaker|Black Smith|Wire weaver|Fitter at iron works|Carpinter",
    "4 Semi-skilled": "Gentleman's servant|Merchant Seaman|Pit sawyer|Fishermen|Sergeant Major|Gamekeeper",
    "5 Unskilled": "Labourer|Gen. Lab.|Bricklayer's Labourer|Coal porter|Railway Labourer|Carter",
    "Textile workers": "Cotton Weaver|H.L.W. silk|Flax dresser|FWK|Labourer in Flax Mill|Woolcomber",
    "Miners": "Coal Hewer|Collier|Coalminer (hewer)|Tin miner|Colliery labourer underground",
    "Agricultural labourers": "Ag Lab|Ag. Labr.|Labourer (Agricultural)|Farm Servant|Shepherd|Carter on farm",
}


@pytest.mark.parametrize("label", EXAMPLES)
def test_texts_as_enumerators_wrote_them(label):
    texts = EXAMPLES[label].split("|")
    assert {text: APART.class_of(text) for text in texts} == dict.fromkeys(texts, label)


def test_the_eight_classes_are_those_of_the_icem_reader():
    rules = occupation_rules()
    assert rules.classes == list(icem_rules("classes"))
    assert rules.class_of("Farmer") == rules.class_of("Grocer") == WITH_FARMERS
    assert APART.classes == list(EXAMPLES)


def test_nothing_is_guessed():
    for text in ("Scholar", "None", "Old age pensioner"):
        assert (APART.class_of(text), APART.is_unoccupied(text)) == (None, True)
    for text in ("", "173", "Gaardmand", "Saggar bottom knocker"):
        assert (APART.class_of(text), APART.is_unoccupied(text)) == (None, False)


@given(st.text(max_size=60))
def test_any_text_gets_a_listed_class_or_none(text):
    assert APART.class_of(text) in [None, *APART.classes]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_rules_come_first(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_text('[[rules]]\nclass = "Fishermen"\nwords = "fisherman, trawlerman"\n', encoding=encoding)
    rules = occupation_rules(path)
    assert [rules.class_of(text) for text in ("Fisher", "Trawlermen", "Hewer")] == ["Fishermen"] * 2 + [
        "Miners"
    ]
    assert rules.classes[-1] == "Fishermen"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[rules]\n", "line 1"),
        ("a = 1", r"needs a \[\[rules"),
        ('[[rules]]\nword = "x"', "rule 1: a rule has"),
    ],
)
def test_faulty_rules_are_refused_by_name(tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=f"mine.toml.*{cause}"):
        occupation_rules(tmp_path / "mine.toml")
