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
from estimators.errors import InputError, Remedy

# With more of its cells unreadable, one of these columns is in a code or a language that we do not know.
_MOST_UNREADABLE = {"sex": 0.25, "marital_status": 0.25, "age": 0.5, "year": 0.5, "weight": 0.5}
_FEWEST_TO_JUDGE = 5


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
            work.warn(
                f"{table.name}: {rows - known:,} of {rows:,} persons have no {name.replace('_', ' ')} in "
                f"'{book.fields[name].columns[0]}'."
            )
    if not book.values("marital_status"):
        work.warn(f"{table.name} gives no marital status, so only those linked to a spouse count as married.")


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
            if sex is None:
                supplied += rows
            elif named[text].role != "servant":
                at_odds += rows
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
        meaning = Remedy("Say what they mean", "meaning", f"{name}:{refused[0].text[:30]}", placeholder="...")
        raise InputError(
            f"{problem}, such as {examples}: {refused[0].refusal}.",
            *([] if name == "weight" else [meaning]),
            Remedy.column("If the column is wrong, name another", name),
        )
    work.warn(f"{problem}, and count as missing.", is_grave=strange > given / 20)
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
            "household, person, mother and spouse.",
            Remedy("Or link by relationship", "ignore-pointers"),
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
            "divorced.",
            Remedy.column("Check the column for age", "age"),
            Remedy(
                "Say what the codes for marital status mean",
                "meaning",
                "marital_status:TEXT",
                placeholder="VALUE",
            ),
        )
