"""Signs that a table has been misread, or is unfit for the method. The gravest stop the import."""

from collections import Counter

from data.files.dates import undated_fraction
from data.files.prepared import PreparedTable
from data.importing.planning.choosing import header_of
from data.importing.planning.layout import FIELDS, Plan, is_group
from data.importing.planning.mapping import spoken
from data.importing.planning.parsing import labels_of, meaning_keys
from data.importing.planning.relationships import UNRECOGNISED, interpret
from data.importing.reading.codebook import Codebook
from data.importing.reading.work import Work
from estimators.errors import InputError

# With more of its cells unreadable, one of these columns is in a code or a language that we do not know.
_MOST_UNREADABLE = {"sex": 0.25, "marital_status": 0.25, "age": 0.5, "year": 0.5, "weight": 0.5}
_FEWEST_TO_JUDGE = 5
_HEAVY_HEAPING = 150


def check_texts(work: Work, table: PreparedTable, book: Codebook) -> None:
    """Collect the texts that could not be read, and say what was made of the doubtful ones."""
    for name, reading in book.fields.items():
        if reading.parse and (name in FIELDS or is_group(name)):
            _check_field(work, table, book, name)
    for name in book.fields.keys() & work.settings.meanings.keys():
        labels = labels_of(book.fields[name], header_of(table))
        work.texts_met[name].update(key for texts in book.texts(name) for key in meaning_keys(texts, labels))
    for name in ("age", "years_married"):
        _check_dates(work, table, book, name)
    for name in book.fields.keys() & {"area", "place_type"}:
        rows = sum(entry.rows for entry in book.entries(name))
        if 0 < (known := book.values(name).total()) < 0.9 * rows:
            work.warn(f"{table.name}: {rows - known:,} of {rows:,} persons have no {name.replace('_', ' ')}.")
    if not book.values("marital_status"):
        work.warn(f"{table.name} gives no marital status, so only those linked to a spouse count as married.")
    if "sex" not in book.fields:
        work.caution(table, "Sex was inferred from the relationship, so some women are not counted.")


def _check_dates(work: Work, table: PreparedTable, book: Codebook, name: str) -> None:
    dates = set(filter(undated_fraction, {text for texts in book.texts(name) for text in texts}))
    dated = [
        (text, entry.rows)
        for entry, texts in zip(book.entries(name), book.texts(name), strict=True)
        for text in texts
        if entry.value is not None and text in dates
    ]
    if dated:
        work.warn(
            f"{table.name}: {sum(rows for _, rows in dated):,} entries in '{book.fields[name].columns[0]}' "
            f"are dates, which a spreadsheet makes of fractions. They were turned back: {dated[0][0]} was "
            f"read as {undated_fraction(dated[0][0])}."
        )


def check_sexes(work: Work, table: PreparedTable, book: Codebook, plan: Plan) -> None:
    """Count those whose relationship names the other sex, or supplies a missing one."""
    if not {"sex", "relationship"} <= book.fields.keys():
        return
    named = {text: interpret(text, plan.vocabulary) for text in book.values("relationship")}
    if not any(said.sex for said in named.values()):
        return
    at_odds = supplied = 0
    for sex, text, rows in book.tally("sex", "relationship"):
        if text and named[text].sex not in (None, sex):
            supplied += rows * (sex is None)
            at_odds += rows * (sex is not None and named[text].role != "servant")
    if at_odds:
        winner = "relationship" if plan.doubts_sex else "sex column"
        work.warn(
            f"{table.name}: the relationship names one sex and the sex column the other for {at_odds:,} of "
            f"its people. The {winner} was followed."
        )
    if supplied:
        work.warn(f"{table.name}: {supplied:,} persons with no sex were given that of their relationship.")


def _check_field(work: Work, table: PreparedTable, book: Codebook, name: str) -> None:
    refused = sorted((entry for entry in book.entries(name) if entry.refusal), key=lambda entry: -entry.rows)
    if not refused:
        return
    for entry in refused:
        work.unrecognised[name][entry.text] += entry.rows
    unreadable = sum(entry.rows for entry in refused)
    given = unreadable + book.values(name).total()
    columns = " and ".join(f"'{column}'" for column in book.fields[name].columns)
    problem = (
        f"{table.name}: {unreadable:,} of {given:,} entries in {columns} could not be read as {spoken(name)}"
    )
    # Clerks often wrote "Son" or "Scholar" for a child's condition. That is no sign of an unknown code.
    strange = sum(
        entry.rows
        for entry in refused
        if name != "marital_status" or interpret(entry.text, "english").role == UNRECOGNISED
    )
    is_many = strange >= _FEWEST_TO_JUDGE and strange > _MOST_UNREADABLE.get(name, 1) * given
    if is_many or (unreadable == given and name in _MOST_UNREADABLE):
        examples = ", ".join(f"'{entry.text[:30]}'" for entry in refused[:5])
        cure = f"Say what they mean (--meaning '{name}:{refused[0].text[:30]}=...')"
        raise InputError(
            f"{problem}, such as {examples}: {refused[0].refusal}. "
            f"{'Correct them' if name == 'weight' else cure}, or name another column (--map {name}=COLUMN)."
        )
    work.warn(f"{problem}, and count as missing.")
    if name in ("sex", "marital_status") and strange > given / 20:
        work.caution(
            table, f"The {name.replace('_', ' ')} of {strange / given:.0%} of people could not be read."
        )


def check_pointers(work: Work, table: PreparedTable, problems: Counter[str], pointers: int) -> None:
    if not problems:
        return
    listed = "; ".join(f"{rows:,} {problem}" for problem, rows in problems.most_common())
    if pointers >= 4 * _FEWEST_TO_JUDGE and problems.total() > pointers / 2:
        raise InputError(
            f"Most pointers in {table.name} cannot be right: {listed}. Check which columns are read as "
            "household, person, mother and spouse (--map), or link by relationship (--ignore-pointers)."
        )
    work.unused_pointers.update(problems)
    work.warn(f"{table.name}: some pointers were not used: {listed}.")


def check_children_unmarried(work: Work, table: PreparedTable) -> None:
    """Codes for marital status that were taken the wrong way show up among children."""
    [(children, wedded)] = work.connection.execute("""
        SELECT coalesce(sum(rows), 0), coalesce(sum(rows) FILTER (status NOT IN ('single', 'unknown')), 0)
        FROM total_people WHERE age < 10""").fetchall()
    if wedded >= _FEWEST_TO_JUDGE and wedded > children / 4:
        raise InputError(
            f"{table.name}: {wedded:,} of {children:,} children under ten would be married, widowed or "
            "divorced. Check the columns for age and marital status (--map), and what their codes mean "
            "(--meaning)."
        )


def check_year(work: Work, year: int, counts: dict[str, int]) -> None:
    ages = Counter(
        dict(
            work.connection.execute(
                "SELECT age, sum(rows) FROM total_people WHERE year = ? GROUP BY age", [year]
            ).fetchall()
        )
    )
    older_children = sum(ages[age] for age in range(1, 5))
    if older_children >= 20 and ages[0] < older_children / 4 * 0.35:
        work.warn(
            f"{year} has few or no infants: {ages[0]:,} aged 0, against {ages[1]:,} aged 1. If ages are the "
            "year of life, so that a newborn is 1, import again with --age-shift -1. Otherwise their ages "
            "may be blank or unreadable, and recent fertility will be too low."
        )
        work.year_cautions[year].append("The census has too few infants, so these rates may be too low.")
    adults = sum(ages[age] for age in range(23, 63))
    whipple = 500 * sum(ages[age] for age in range(25, 63, 5)) / adults if adults >= 200 else 0
    if whipple >= _HEAVY_HEAPING:
        work.warn(
            f"{year} has heavy heaping on ages that end in 0 or 5 (Whipple's index is {whipple:.0f}, where "
            "100 is none). Rates at single years of age will be jagged."
        )
        work.year_cautions[year].append(
            "Many ages were rounded to end in 0 or 5, which distorts rates by age."
        )
    children, linked = counts["children_under_5"], counts["linked_under_5"]
    if not children:
        work.warn(f"{year} has no children under five, so marital fertility cannot be estimated.")
    elif linked < 0.8 * children:
        work.warn(
            f"In {year} only {linked:,} of {children:,} children under five are linked to a mother, so "
            "marital fertility will be too low. Check the households and the relationships or pointers."
        )
