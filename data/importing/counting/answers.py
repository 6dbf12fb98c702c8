"""Two habits of those who copy the questions on marriage: zeros that mean nothing, and blanks that mean 0."""

from enum import IntEnum

import duckdb
import numpy as np

from data.importing.reading.arrays import MISSING, Columns, latest
from data.importing.reading.records import ANSWERS, FEMALE, MALE, MARRIED, UNKNOWN
from estimators.core.wording import counted

# Above this share of blanks among wives with a child at home, a blank often means "not answered".
_MOST_SILENT_MOTHERS = 0.1


class Blank(IntEnum):
    """Whether a wife who gave her years married left her children born blank, and if so who she is."""

    no = 0
    without_child_at_home = 1
    mother = 2


def without_filler_zeros(records: Columns) -> Columns:
    """Where a couple's answers are on the husband's line, hers may be filled with zeros. Make them missing.

    It comes before linking, which would deny her every child. So her husband is taken to be the nearest man
    above her who may be married, or else whoever is on the next line.
    """
    years, household = records["years_married"], records["household"]
    rows = np.flatnonzero((years == 0) & (records["sex"] == FEMALE))
    if not len(rows):
        return records
    may_be_husband = (records["sex"] == MALE) & np.isin(records["status"], (MARRIED, UNKNOWN))
    above, below = latest(may_be_husband)[rows], np.minimum(rows + 1, len(years) - 1)
    men = np.where(may_be_husband[above] & (household[above] == household[rows]), above, below)
    his_born = records["children_born"][men]
    # A man's one year beside his bride's none is rounding, unless he answers for their children too.
    has_answers = (years[men] > 1) | ((years[men] == 1) & (his_born != MISSING))
    is_filler = may_be_husband[men] & (household[men] == household[rows]) & has_answers
    cleared = {name: records[name].copy() for name in ANSWERS}
    cleared["years_married"][rows[is_filler]] = MISSING
    mothers = rows[is_filler & (his_born > 0) & (records["children_born"][rows] == 0)]
    for name in ANSWERS[1:]:
        cleared[name][mothers] = MISSING
    return records | cleared


def settle_blanks(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Keep the blanks of the latest file as childless wives, or drop them, and say which.

    A blank means none in a census where no wife has a 0 and nearly every mother gave a number.
    """
    found = connection.execute(f"""
        SELECT year,
            coalesce(sum(rows) FILTER (blank = {Blank.without_child_at_home}), 0) AS blanks,
            coalesce(sum(rows) FILTER (blank = {Blank.mother}), 0),
            sum(rows) FILTER (blank = {Blank.no}) AS answers
        FROM total_families WHERE blank IS NOT NULL GROUP BY year
        HAVING blanks > 0 AND min(children_born) FILTER (blank = {Blank.no}) > 0 ORDER BY year""").fetchall()
    notes = []
    for year, blanks, silent_mothers, answers in found:
        wives = f"{counted(blanks, 'wife', 'wives')} with years married and no child at home"
        if silent_mothers > _MOST_SILENT_MOTHERS * (silent_mothers + answers):
            notes.append(
                f"In {year} no wife has 0 for children born, and the blank answers of {wives} were left out, "
                "since many mothers' are blank too. If a blank means none, write 0 there."
            )
        else:
            connection.execute(f"""
                UPDATE total_families SET blank = {Blank.no}
                WHERE year = {year} AND blank = {Blank.without_child_at_home}""")
            notes.append(
                f"In {year} no wife has 0 for children born, so a blank was read as none for {wives}."
            )
    connection.execute(f"DELETE FROM total_families WHERE blank <> {Blank.no}")
    connection.execute("UPDATE total_families SET blank = NULL WHERE blank IS NOT NULL")  # These are settled.
    return notes
