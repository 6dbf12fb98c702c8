"""An import from end to end: files, then cross-tabs, then a dataset in the library."""

import filecmp
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace as changed
from itertools import combinations
from pathlib import Path
from typing import Any

from data.files.prepare import prepare, repair
from data.files.prepared import PreparedTable
from data.importing.checking.class_list import write_class_list
from data.importing.checking.overlaps import Overlaps
from data.importing.checking.population import check_groups
from data.importing.checking.summing_up import count_years, make_manifest, make_report, warn_of_idle_options
from data.importing.counting.ready_made import check_fit_for_counts, import_counts
from data.importing.counting.tabulation import create_totals, write_totals
from data.importing.persons import Progress, import_persons
from data.importing.planning.choosing import (
    check_fit_for_persons,
    expected_headings,
    header_of,
    plan_tables,
    read_options,
)
from data.importing.planning.headings import likely_groups
from data.importing.planning.layout import Header, Layout, Plan
from data.importing.planning.values import match_key
from data.importing.planning.vocabulary import load_vocabulary
from data.importing.reading.audit import LinkList, RejectedRows, check_writable, deliver
from data.importing.reading.database import ScanError, scratch_database
from data.importing.reading.labels import Spellings
from data.importing.reading.wife_list import WifeList
from data.importing.reading.work import Work
from data.importing.report import ImportReport
from data.importing.settings import ImportSettings
from data.library.format import write_manifest
from data.library.store import check_name, new_dataset, work_folder
from data.mortality.survival_table import write_mortality
from estimators.errors import InputError

_SHARE_FOR_TABLES = 0.95


def import_census(
    paths: Sequence[Path | str],
    settings: ImportSettings,
    library_folder: Path | str,
    progress: Progress | None = None,
    *,
    replace: bool = False,
    links: Path | None = None,
    rejected: Path | None = None,
    wives_out: Path | None = None,
    classes_out: Path | None = None,
    memory_limit: str | None = None,
    attach: Callable[[Path], None] | None = None,
    counts_only: bool = False,
) -> ImportReport:
    """Make one dataset from census files. If anything fails, the library stays as it was.

    `progress` is called with the share done and the present step. `links` and `rejected` name CSV files to
    write for audit, `wives_out` one with a row a wife, and `classes_out` one with a row an occupation.
    `attach` may add cross-tabs to the dataset's folder before it is sealed. With `counts_only`, the country
    and the days of the censuses serve only to work out ages.
    """
    files, library = [Path(path) for path in paths], Path(library_folder)
    tell = progress or (lambda share, step: None)
    _check_request(files, settings, (links, rejected, wives_out, classes_out))
    check_name(library, settings.name, replace)
    settings.mortality.check()
    with (
        new_dataset(library, settings.name, replace) as folder,
        work_folder(library) as workdir,
        scratch_database(workdir, memory_limit) as connection,
    ):
        tell(0, "Opening the files")
        tables = prepare(files, workdir, expected_headings(settings), options=read_options(settings))
        plans = _usable_plans(tables, settings)
        link_list = LinkList(connection) if links else None
        work = Work(
            connection, workdir, settings, RejectedRows(workdir), link_list, Spellings(settings.group_columns)
        )
        work.wife_list = WifeList(connection, work.labels) if wives_out else None
        described = _import_tables(work, tables, plans, tell)

        tell(_SHARE_FOR_TABLES, "Writing the dataset")
        years = count_years(work)
        check_groups(work)
        warn_of_idle_options(work, tables, [plan for _, plan in plans])
        write_totals(connection, work.labels, folder, settings)
        if counts_only:
            work.settings = changed(settings, census_dates=())
        mortality = {} if counts_only else write_mortality(folder, years, settings.mortality, work.warn)
        for year, found in mortality.items():
            if found.q5 is not None:
                years[int(year)]["q5"] = found.q5
        if not mortality and not attach:
            work.warn(
                "No life table or mortality figure was given, so the rates leave out children who have died.",
                is_grave=True,
            )
        if attach:
            attach(folder)
        if classes_out and not work.occupations:
            work.warn(
                f"{classes_out.name} is empty, since no class came from an occupation in English words."
            )
        report = make_report(work, described, years)
        write_manifest(folder, make_manifest(work, tables, [plan for _, plan in plans], mortality, report))
        if links and work.link_list:
            work.link_list.write(workdir / "links.csv")
            deliver(workdir / "links.csv", links)
        if wives_out and work.wife_list:
            work.wife_list.write(workdir / "wives.csv", work.is_simulated)
            deliver(workdir / "wives.csv", wives_out)
        if classes_out:
            write_class_list(report.occupations, workdir / "classes.csv")
            deliver(workdir / "classes.csv", classes_out)
        if rejected:
            deliver(work.rejected.path, rejected)
    tell(1, "Done")
    return report


def check_usable(layout: Layout, plan: Plan, header: Header) -> None:
    (check_fit_for_counts if layout.name == "crosstab" else check_fit_for_persons)(plan, header)


def _check_request(files: list[Path], settings: ImportSettings, outputs: Sequence[Path | None]) -> None:
    if not files:
        raise InputError("Give at least one census file.")
    if settings.year is not None and not 1000 <= settings.year <= 2099:
        raise InputError(f"{settings.year} is not a census year. Give it in full, such as 1911.")
    if abs(settings.age_shift or 0) > 2:
        raise InputError(
            f"Ages cannot be shifted by {settings.age_shift} years. For the year of life, give -1."
        )
    for one, other in combinations([file for file in files if file.is_file()], 2):
        if filecmp.cmp(one, other, shallow=False):
            raise InputError(
                f"{one.name} and {other.name} are the same, so everyone would count twice. Give one."
            )
    if settings.language:
        load_vocabulary(settings.language)
    for one, other in combinations(filter(None, outputs), 2):
        if one.resolve() == other.resolve():
            raise InputError(f"Two lists cannot both be written to {one}. Give each its own name.")
    for output in outputs:
        check_writable(output, [*files, *map(Path, [*settings.life_tables, *settings.lookups.values()])])


def _usable_plans(tables: list[PreparedTable], settings: ImportSettings) -> list[tuple[Layout, Plan]]:
    plans = plan_tables(tables, settings)
    for table, (layout, plan) in zip(tables, plans, strict=True):
        check_usable(layout, plan, header_of(table))
    return plans


def _import_tables(
    work: Work, tables: list[PreparedTable], plans: list[tuple[Layout, Plan]], tell: Progress
) -> list[dict[str, Any]]:
    create_totals(work.connection, work.settings)
    sizes = [table.path.stat().st_size for table in tables]
    described = []
    overlaps = Overlaps(work, tables) if len(tables) > 1 else None
    for at, (table, (layout, plan)) in enumerate(zip(tables, plans, strict=True)):

        def progress(share: float, step: str, at: int = at) -> None:
            tell((sum(sizes[:at]) + share * sizes[at]) / sum(sizes) * _SHARE_FOR_TABLES, step)

        try:
            rows, plan = _import_table(work, table, layout, plan, progress, overlaps)
        except ScanError:
            table = _repaired(work, table, progress)
            try:
                rows, plan = _import_table(work, table, layout, plan, progress, overlaps)
            except ScanError:
                raise _damaged(table) from None
        work.plans[table.name] = plan
        faults = [(table.name, row.row, row.reason, "") for row in table.skipped if row.is_fault]
        work.rejected.add(faults)
        work.skipped.update(Counter(table.skipped_counts) - Counter(fault[2] for fault in faults))
        for note in table.notes:
            work.warn(note)
        work.notes |= dict.fromkeys(plan.notes)
        work.warn_of(table, plan.warnings)
        read = [name for name in (*layout.fields, *work.settings.group_columns) if name in plan.fields]
        described.append(
            {
                "name": table.name,
                "layout": layout.name,
                "rows": rows + len(faults),
                "columns": {name: list(plan.fields[name].columns) for name in read},
                "likely_groups": likely_groups(header_of(table), layout, plan),
            }
            | ({"country": plan.country} if plan.country else {})
        )
    if overlaps:
        overlaps.check()
    return described


def _import_table(
    work: Work,
    table: PreparedTable,
    layout: Layout,
    plan: Plan,
    progress: Progress,
    overlaps: Overlaps | None,
) -> tuple[int, Plan]:
    if layout.name == "crosstab":
        for name in plan.fields.keys() & work.settings.meanings.keys():
            work.texts_met[name].update(map(match_key, header_of(table).values(plan.fields[name].columns[0])))
        return import_counts(work, table, plan), plan
    return import_persons(work, table, plan, progress, overlaps)


def _repaired(work: Work, table: PreparedTable, progress: Progress) -> PreparedTable:
    if table.is_checked:
        raise _damaged(table)
    progress(0, f"Tidying {table.name}")
    return repair(table, work.folder, expected_headings(work.settings), options=read_options(work.settings))


def _damaged(table: PreparedTable) -> InputError:
    return InputError(
        f"{table.name} is damaged or cut short: not all of its {table.lines:,} lines can be read. Export it "
        "again."
    )
