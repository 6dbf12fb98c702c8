"""The headings that people type over their columns, whatever the layout."""

from data.files.vocabulary import is_missing
from data.importing.planning.layout import FIELDS, Clues, Header, Layout, Plan

_HEADINGS = {
    "household": "household id, household number, household no, hh, hhid, hh no, hh number, image group, "
    "schedule, schedule number, schedule no, no of schedule, sched, sched no, sch, sch no, family id, "
    "family number, family no, household ref, form id, house id, husstands familienr, familienr, "
    "husstandsnr, husstand, familie, family, number of family in order of visitation",
    "person": "person number, person no, person in household, number in household, no in household, "
    "sequence in household, pernum, pid",
    "sex": "gender, m f, male female, male or female, sex m f, køn, koen, kjønn, kön",
    "age": "age last birthday, age years, age in years, age at census, age yrs, ages, stated age, "
    "age at last birthday, alder, ålder",
    "age_male": "male age, age m, m age, age males, males age, age of males, age of male, ages of males, "
    "age last birthday males, age last birthday male, age last birthday m, "
    "age last birthday of males, males, male",
    "age_female": "female age, age f, f age, age females, females age, age of females, age of female, "
    "ages of females, age last birthday females, age last birthday female, age last birthday f, "
    "age last birthday of females, females, female",
    "marital_status": "marriage status, condition, marital condition, condition as to marriage, marital, "
    "civil status, civil condition, conjugal condition, particulars as to marriage, mar status, marital "
    "stat, marst, cond, con, mar, marriage, married, status, civilstand, sivilstand, civilstånd, "
    "whether single married widowed or divorced",
    "relationship": "relation to head, relationship to head, relation, relation to head of family, "
    "relationship to head of family, relation to head of household, relationship to head of household, "
    "relation to head of house, relationship to head of house, rel to head, relat, rel, reln, relate, "
    "position in household, position, role, stilling i husstanden, stilling i familien, familiestilling, "
    "stilling",
    "surname": "last name, family name, sname, namelast, efternavn",
    "year": "census year, year of census, census, census date, ftår, ftaar",
    "area": "ded, district electoral division, parish, civil parish, sub district, "
    "registration sub district, district, registration district, township, sogn, county",
    "place_type": "type of place",
    "social_class": "class",
    "occupation": "occ, rank profession or occupation, profession or occupation, personal occupation, "
    "rank or profession, rank or occupation, rank profession occupation, occupation or trade, "
    "profession occupation or trade, profession trade employment or of independent means, profession, trade, "
    "kildeerhverv, erhverv",
    "years_married": "marriage years, years of marriage, yrs married, yrs mar, years mar, married years, "
    "marriage duration, duration of marriage, length of marriage, no of years married, number of years "
    "married, completed years of marriage, completed years, years of present marriage",
    "birth_date": "date of birth, dob, birthday, born, when born, født kildedato, født, fødselsdato, "
    "year of birth, birth year, yob, year born, estimated birth year, est birth year, "
    "fødeår, fødselsår",
    "marriage_date": "date of marriage, year of marriage, marriage year, year married, hvornår gift",
    "times_married": "number of marriage, marriage number, nr ægteskab",
    "children_born": "children born alive, total children born alive, total children born, total children, "
    "children ever born, born alive, child tot, children total, ch born, no of children born",
    "children_living": "children still living, children alive, children still alive, living children, "
    "still living, child alive, children surviving, ch living, no of children living, "
    "antal levende børn",
    "children_dead": "children died, children who have died, children who died, child dead, antal døde børn",
    "weight": "person weight, sample weight",
}
ALIASES = {name: (name, *filter(None, _HEADINGS.get(name, "").split(", "))) for name in FIELDS}

_PLACES = (
    "county, parish, civil parish, ded, district electoral division, district, registration district, "
    "sub district, registration sub district, enumeration district, ed, township, town, village, place, "
    "area, piece, amt, herred, sogn, kildestednavn, stednavn, sted"
)
_DWELLINGS = (
    "townland, townland street, street, street name, road, address, abode, residence, place of abode, "
    "house number, house no, house name, house, dwelling, street address, road street, where living"
)
_NAMES = (
    "forename, forenames, first name, first names, christian name, given name, given names, pname, namefrst, "
    "name, full name, name and surname, kildenavn, navn, fornavn"
)
_SERIALS = (
    "id, no, number, entry, entry no, line, line no, row, record, record no, rec id, seq, sequence, løbenr"
)
_GROUPS = {
    "religion": "religion, religious profession, denomination, religious denomination, creed, faith, "
    "trossamfund",
    "birthplace": "birth country, country of birth, birthplace county, birth county, county of birth, "
    "birthplace, where born, place of birth, famt",
    "language": "language, languages, language spoken, irish language, irish or english, irish, gaelic, "
    "mother tongue",
    "literacy": "literacy, education, read write, read and write, can read, literate",
    "race": "race, colour, color, ethnicity, ethnic group",
    "nationality": "nationality, citizenship",
}


def with_updated(aliases: tuple[str, ...]) -> tuple[str, ...]:
    """An archive's corrected column comes before the one that it corrects."""
    return (*(f"updated {alias}" for alias in aliases), *aliases)


def find_clues(header: Header) -> Clues:
    return Clues(
        *(header.find_each(*listed.split(", ")) for listed in (_PLACES, _DWELLINGS, _NAMES, _SERIALS))
    )


def likely_groups(header: Header, layout: Layout, plan: Plan) -> list[dict[str, str]]:
    """The `name` and `column` of each group that the table seems to hold, and that is not yet read."""
    taken = {column for reading in plan.fields.values() for column in reading.columns}
    found = []
    for name in _GROUPS | dict(layout.groups):
        aliases = with_updated((*layout.groups.get(name, ()), *_GROUPS.get(name, name).split(", ")))
        given = [c for c in header.find_each(*aliases) if not all(map(_is_blank, header.values(c)))]
        if given and taken.isdisjoint(given):
            found.append({"name": name, "column": given[0]})
    return found


def _is_blank(text: str) -> bool:
    return is_missing(text) or text == "0"
