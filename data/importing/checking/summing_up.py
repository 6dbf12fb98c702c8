"""What an import has to say for itself at the end: its report, and the dataset's description."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from data.files.prepared import PreparedTable
from data.importing.checking.class_list import class_list
from data.importing.checking.households import likely_cause
from data.importing.checking.notices import merged
from data.importing.checking.population import check_census
from data.importing.counting.tabulation import persons_counted
from data.importing.linking.linker import AMBIGUOUS
from data.importing.planning.layout import Plan
from data.importing.planning.mapping import spoken, unmatched_tables
from data.importing.planning.occupations import occupation_rules
from data.importing.planning.values import match_key
from data.importing.reading.work import Work
from data.importing.report import ImportReport
from data.library.format import Manifest, Source
from data.mortality.survival_table import YearMortality
from estimators.errors import InputError, Remedy

_MOST_WORDS_REPORTED = 200


def warn_of_idle_options(work: Work, tables: Sequence[PreparedTable], plans: Sequence[Plan]) -> None:
    """An option that changed nothing was probably mistyped, and the user thinks that it worked."""
    settings = work.settings
    idle = [
        f"the meaning given for '{text}', since no {spoken(name).replace('_', ' ')} is written so"
        for name, meanings in settings.meanings.items()
        for text in meanings
        if match_key(text) not in work.texts_met[name]
    ]
    idle += [
        f"the columns given for '{name}', since no file or sheet is called so"
        for name in unmatched_tables(tables, settings)
    ]
    has_words = any(plan.is_unoccupied for plan in plans)
    if settings.class_rules and has_words:
        unused = occupation_rules(Path(settings.class_rules)).idle_rules(text for text, _ in work.occupations)
        idle += [f"your class rule for '{words[:60]}', since it decides nobody's class" for words in unused]
    has_farmers = any("Farmers" in plan.group_order.get("social_class", ()) for plan in plans)
    tests = {
        "the choice of sheet, since no file is a workbook": settings.sheet
        and not any(table.sheet for table in tables),
        "the language, since no file gives relationships": settings.language
        and not any("relationship" in plan.fields for plan in plans),
        "your class rules, since no class was taken from an occupation in words": settings.class_rules
        and not has_words,
        "keeping farmers apart, since no class was taken from an occupation": settings.farmers_apart
        and not has_farmers,
    }
    for option in [*idle, *(option for option, is_idle in tests.items() if is_idle)]:
        work.warn(f"Nothing was changed by {option}.")


def _warn_of_totals(work: Work) -> None:
    if reasons := work.rejected.reasons:
        listed = "; ".join(f"{reason} ({rows:,})" for reason, rows in reasons.most_common())
        fields = [
            name
            for name in ("age", "year", "weight")
            if any(re.match(f"(no|the) {name}", text) for text in reasons)
        ]
        cause = likely_cause(next(iter(work.plans.values())), *fields)
        is_many = reasons.total() > persons_counted(work.connection) / 20
        work.warn(f"Rows rejected: {listed}. {cause}".strip(), is_grave=is_many)
    if ambiguous := work.rules[AMBIGUOUS]:
        work.warn(f"Children under five left unlinked because their mother is ambiguous: {ambiguous:,}.")
    husbands, classed = work.husbands["husbands"], work.husbands["classed"]
    if classed < 0.9 * husbands:
        work.warn(
            f"Only {classed:,} of {husbands:,} husbands ({classed / husbands:.0%}) were given a class from "
            "their occupations.",
            Remedy("Assign any texts that are left", "meaning", "social_class:TEXT", placeholder="CLASS"),
        )
    births = work.births
    if births["fewer_than_linked"]:
        work.warn(
            f"Reported births disagree with the linked children for {births['fewer_than_linked']:,} of the "
            f"{births['gave_total']:,} women who gave their children ever born (CHBORN): more are linked to "
            "them than they bore. Some may be stepchildren."
        )
    if at_odds := births["infant_denied"] + births["infant_missing"]:
        work.warn(
            f"Reported births in the last year (FERTYR) disagree with the linked children for {at_odds:,} of "
            f"{births['gave_recent']:,} women: {births['infant_denied']:,} report none but have an infant, "
            f"and {births['infant_missing']:,} report one but have no infant at home."
        )


def _cautions(work: Work, years: Sequence[int]) -> dict[str, list[str]]:
    found = {year: list(work.year_cautions[year]) for year in years}
    for table, messages in work.cautions.items():
        for year in found.keys() & work.years[table]:
            found[year] += messages
    return {str(year): list(dict.fromkeys(messages)) for year, messages in found.items() if messages}


def count_years(work: Work) -> dict[int, dict[str, Any]]:
    found = work.connection.execute("""
        SELECT year, persons, coalesce(children, 0), coalesce(linked, 0)
        FROM (SELECT year, sum(rows) AS persons FROM total_people GROUP BY year) LEFT JOIN (
            SELECT year, sum(rows) AS children, sum(rows) FILTER (link = 'linked') AS linked
            FROM total_children WHERE child_age < 5 GROUP BY year) USING (year)
        ORDER BY year""").fetchall()
    if not found:
        reasons = "; ".join(f"{reason} ({rows:,})" for reason, rows in work.rejected.reasons.most_common(3))
        raise InputError(
            f"No row could be used: {reasons or 'all are blank'}.",
            Remedy.column("Check the columns", "FIELD"),
        )
    years = {
        row[0]: dict(zip(("persons", "children_under_5", "linked_under_5"), row[1:], strict=True))
        for row in found
    }
    for year, counts in years.items():
        table = max(work.plans, key=lambda name: year in work.years.get(name, ()))
        check_census(work, year, counts, work.plans[table])
        if year in work.age_shifts:
            counts["age_shift"] = work.age_shifts[year]
    return years


def make_report(work: Work, files: list[dict[str, Any]], years: dict[int, dict[str, Any]]) -> ImportReport:
    def counted(key: str, source: str) -> dict[str, int]:
        query = f"SELECT {key}, sum(rows) FROM {source} GROUP BY {key} ORDER BY {key}"
        return dict(work.connection.execute(query).fetchall())

    def ranked(counts: Counter[str], most: int | None = None) -> dict[str, int]:
        return dict(sorted((+counts).items(), key=lambda item: (-item[1], item[0]))[:most])

    reasons = work.rejected.reasons
    _warn_of_totals(work)
    notices = merged(work.warnings, [file["name"] for file in files])
    return ImportReport(
        work.settings.name,
        persons=sum(counts["persons"] for counts in years.values()),
        households=work.households,
        rejected_rows=reasons.total(),
        children_under_5=sum(counts["children_under_5"] for counts in years.values()),
        linked_under_5=sum(counts["linked_under_5"] for counts in years.values()),
        warnings=list(map(str, notices)),
        notices={str(one): asdict(one) for one in notices if one.remedies or one.is_grave},
        specimens=work.specimens.chosen(),
        files=files,
        years={str(year): counts for year, counts in years.items()},
        rejections=ranked(reasons),
        skipped_rows=ranked(work.skipped),
        unused_pointers=ranked(work.unused_pointers),
        links_under_5=counted("link", "total_children WHERE child_age < 5"),
        rules_under_5=ranked(work.rules),
        wives=counted("sample", "total_wives"),
        cautions=_cautions(work, list(years)),
        husbands_classed=dict(work.husbands),
        occupations=class_list(work.occupations),
        unclassed_occupations=ranked(work.unclassed, _MOST_WORDS_REPORTED),
        unrecognised={
            name: ranked(texts, _MOST_WORDS_REPORTED) for name, texts in work.unrecognised.items() if texts
        },
        first_rejected=work.rejected.first,
    )


def make_manifest(
    work: Work,
    tables: list[PreparedTable],
    plans: list[Plan],
    mortality: dict[str, YearMortality],
    report: ImportReport,
) -> Manifest:
    settings = work.settings
    about = next((table.about for table in tables if table.about), {})
    own_source = (Source(about["title"], about.get("publisher", "")),) if about.get("title") else ()
    order = {
        name: plan.group_order[name]
        for plan in plans
        for name in work.labels.names
        if name in plan.group_order
    }
    manifest = Manifest(
        name=settings.name,
        title=settings.title or settings.name,
        kind="simulated" if work.is_simulated else settings.kind,
        description=settings.description,
        credit=settings.credit or about.get("publisher", ""),
        sources=settings.sources or own_source,
        licence=settings.licence or about.get("licence", ""),
        citation=settings.citation or about.get("citation", ""),
        mortality={year: found.description for year, found in mortality.items()},
        mortality_details={year: found.details for year, found in mortality.items()},
        cautions=report.cautions,
        notes=tuple(dict.fromkeys((*settings.notes, *work.notes))),
        group_order=order | settings.group_order,
        import_settings=settings.for_manifest(),
        import_report=report.for_manifest(),
    )
    return settings.applied_to(manifest)
