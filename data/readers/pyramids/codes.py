"""Sexes and age groups that are given as numbers. The usual meaning is checked against the totals."""

from collections import defaultdict

from data.files.heading_match import squash
from data.files.vocabulary import FEMALE, MALE
from data.tables.cells import rows_of
from data.tables.sexes import BOTH, read_sex
from data.tables.small import TextTable
from estimators.core.wording import listed
from estimators.errors import InputError

_SEXES = {"1": MALE, "2": FEMALE}
_BOTH_CODES = {"0", "3", "7", "9"}
# In the US Census Bureau's county files, AGEGRP 0 is all ages, 1 is 0-4, and so on.
_AGE_GROUPS = {"0": "All ages", "18": "85+"} | {str(n): f"{5 * n - 5}-{5 * n - 1}" for n in range(1, 18)}
_ROUNDING = 0.005


def with_codes_as_words(table: TextTable) -> TextTable:
    """The table with words in place of codes, and a note of each guess."""
    age, sex = table.fields["age"], table.fields["sex"]
    if squash(age) == "agegrp" and set(table.column(age)) == set(_AGE_GROUPS):
        table = table.recoded(age, _AGE_GROUPS, f"In '{age}', 0 was read as all ages, 1 as 0-4, and so on.")
    codes = {text: text.removesuffix(".0") for text in set(table.column(sex)) if not read_sex(text)}
    codes = {text: code for text, code in codes.items() if code.isdecimal()}
    if not codes:
        return table
    found = set(codes.values())
    others = sorted(found - set(_SEXES))
    if not found >= set(_SEXES) or len(others) > 1 or not set(others) <= _BOTH_CODES:
        raise InputError(
            f"{table.name}, column '{sex}': the codes {listed(sorted(found))} do not show which sex is "
            "which. Write F and M in their place."
        )
    meanings, check = dict(_SEXES), "The table has no totals to check that by."
    if others and "count" in table.fields:
        sums = defaultdict[str, float](float)
        for row in rows_of(table):
            sums[codes.get(row.text(sex), "")] += row.count(table.fields["count"]) or 0
        whole, parts = sums[others[0]], sums["1"] + sums["2"]
        if abs(whole - parts) <= _ROUNDING * parts:
            meanings[others[0]] = BOTH
            check = f"Their sum agrees with the rows coded {others[0]}, which were read as both."
        elif others[0] != "0" and whole < parts / 20:
            check = f"The few coded {others[0]} were read as unknown."
        else:
            raise InputError(
                f"{table.name}, column '{sex}': the rows coded {others[0]} add up to {whole:,.10g}, but "
                f"those coded 1 and 2 to {parts:,.10g}, so the codes may not mean both sexes, male and "
                "female. Write F, M and Total in their place."
            )
    words = {text: meanings.get(code, "unknown") for text, code in codes.items()}
    return table.recoded(sex, words, f"In '{sex}', 1 was read as male and 2 as female. {check}")
