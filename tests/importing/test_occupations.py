"""Classes from occupations in English."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertility_explorer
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


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        ("1", "Army captain|Officer in the Navy|Commander R.N.|Captain, Royal Artillery|Dockyard writer"),
        ("2", "Ale and porter merchant|Porter dealer|Canteen manager|Hotel manager|Salvation Army captain"),
        ("3", "Agricultural engineer|Agricultural implement maker|Agricultural machinist|Motor car driver"),
        ("3", "Taxi cab driver|Sign writer"),
        ("4", "Petty officer, Royal Navy|Army sergeant|Officer's servant in the army|Porter bottler"),
        ("5", "Mule driver|Horse driver|Cab driver|Hackney carriage driver|Hackney coachman|Flyman"),
        ("5", "Coalheaver|Coalwhipper|Docklabourer|Coal merchant's porter"),
        ("Textile", "Mule spinner|Mule minder|Silkweaver"),
        ("Miners", "Pony driver in pit"),
    ],
)
def test_a_word_is_read_by_its_neighbours(expected, texts):
    for text in texts.split("|"):
        assert (occupation_rules().class_of(text) or "").startswith(expected), text


_TRADES = "household,relationship,sex,age,marital_status,occupation\n" + "\n".join(
    f"{at},Head,M,30,married,{trade}\n{at},Wife,F,30,married,\n{at},Son,M,14,single,Collier"
    for at, trade in enumerate(["Coal Miner", "Coal Miner", "Mule driver", "=zzz()"])
)


@pytest.mark.parametrize(
    "words",
    [
        '"coal miner; collier"',
        '["Coal Miner", "collier"]',
        '"coal miner | collier"',
        '"""coal miner\ncollier"""',
    ],
)
def test_a_rules_words_are_listed_in_any_way_and_an_idle_rule_is_named(run, tmp_path, words):
    rules = tmp_path / "mine.toml"
    rules.write_text(
        f'[[rules]]\nclass = "Diggers"\nwords = {words}\n[[rules]]\nclass = "X"\nwords = "astronaut"'
    )
    imported = run(_TRADES, class_rules=str(rules))
    assert sum(row["persons"] for row in imported.report.occupations if row["class"] == "Diggers") == 6
    assert imported.warns("rule for 'astronaut'") and not imported.warns("collier")


def test_each_occupation_is_listed_with_its_class_and_is_not_stored(tmp_path):
    (census := tmp_path / "census.csv").write_text(_TRADES)
    listed, library = tmp_path / "classes.csv", tmp_path / "library"
    fertility_explorer.import_census(census, "trades", library=library, year=1911, classes_out=listed)
    assert listed.read_text("utf-8-sig").splitlines() == [
        "occupation,class,husbands,persons",
        "Coal Miner,Miners,2,2",
        "'=zzz(),,1,1",
        "Mule driver,5 Unskilled,1,1",
        "Collier,Miners,0,4",
    ]
    assert "Mule" not in (library / "trades" / "datapackage.json").read_text("utf-8")
    with pytest.raises(InputError, match=r"census\.csv"):
        fertility_explorer.import_census(census, "again", library=library, year=1911, classes_out=census)
