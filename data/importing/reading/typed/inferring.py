"""Filling in what a typed census lacks from what it has, and saying so."""

from dataclasses import asdict
from datetime import date

import numpy as np

from data.files.prepared import PreparedTable
from data.importing.reading.arrays import latest
from data.importing.reading.typed.ages import FROM_DATES, census_day, fill_from_dates, lacks_and_has_date
from data.importing.reading.typed.lines import TypedLines
from data.importing.reading.typed.repeats import fill
from data.importing.reading.typed.sexes import infer_sexes
from data.importing.reading.work import GIVE_YEAR, PLACEHOLDER_YEAR, Work
from data.library.dates import dates_by_year, known_dates
from estimators.errors import InputError, InputWarning, Remedy

_GIVE_DAY = Remedy("If that is not the day of the census, give it", "census-date", placeholder="DATE")


def fill_ages(work: Work, table: PreparedTable, lines: TypedLines) -> list[InputWarning]:
    """Ages and years married, from dates."""
    notices = []
    for field, source in FROM_DATES.items():
        if not (wanted := lacks_and_has_date(lines, field)).any():
            continue
        years = lines.values("year", 0)
        years = years[latest(years > 0)]
        otherwise = work.year_for(table, lines.plan, set(years.tolist()) - {0})
        if otherwise == PLACEHOLDER_YEAR and work.is_undated:
            raise InputError(f"{table.name} gives dates in place of ages, but no census year.", GIVE_YEAR)
        years[years == 0] = otherwise or 0
        for year in sorted(set(years[wanted].tolist()) - {0}):
            today, is_guess = _day_of(work, lines, years == year, year)
            how, drawn = fill_from_dates(lines, field, years == year, today)
            said = (
                f"The {field.replace('_', ' ')} of {(wanted & (years == year)).sum():,} people was reckoned "
                f"from '{lines.columns_of(source)[0]}', {how}."
            )
            if drawn:
                said += f" For {drawn:,} only the year is given, so the day was drawn by lot."
            if field == "age" and drawn > len(lines) / 10:
                work.caution(table, "Ages come from years of birth, so many are a year out.")
            remedies = (_GIVE_DAY,) if is_guess and str(today) in how else ()
            notices.append(InputWarning(said, remedies, is_grave=bool(remedies and wanted.mean() > 0.1)))
    if notices:
        lines.describe()
    return notices


def _day_of(work: Work, lines: TypedLines, is_of_census: np.ndarray, year: int) -> tuple[date, bool]:
    """The day of the census, and whether it is only a guess."""
    settings = work.settings
    is_danish = lines.plan.vocabulary == "danish"
    report = {"years": [str(year)], "files": [{"layout": "danish" if is_danish else "transcription"}]}
    known = known_dates("census", asdict(settings), report).get(str(year))
    stated = dates_by_year(settings.census_dates).get(str(year)) or (
        (settings.country or is_danish) and known
    )
    if stated:
        return date.fromisoformat(stated), False
    return census_day(lines, is_of_census, year, date.fromisoformat(known) if known else None), True


def fill_sexes(work: Work, table: PreparedTable, lines: TypedLines) -> list[InputWarning]:
    inferred, unknown = infer_sexes(lines)
    if not inferred and not unknown:
        return []
    lines.describe()
    said = (
        "Sex was inferred from relationships, forenames and occupations, with a model-labelled list of names."
    )
    lacking = (
        f" {unknown:,} people are left with none, so overall fertility may be too high." if unknown else ""
    )
    is_grave = unknown > len(lines) / 50
    work.caution(table, said + lacking if is_grave else said)
    return [
        InputWarning(f"No sex is given for {inferred + unknown:,} people. {said}{lacking}", is_grave=is_grave)
    ]


def fill_statuses(work: Work, lines: TypedLines) -> list[InputWarning]:
    """Where most wives' condition is W, it stands for wife, and their husbands' H for husband."""
    columns, is_wife = lines.columns_of("marital_status"), lines["is_spouse"]
    if len(columns) != 1 or is_wife.sum() < 3 or "marital_status" in work.settings.meanings:
        return []
    is_w = lines.is_among(columns[0], ["w", "w."]) & is_wife
    if is_w.sum() <= is_wife.sum() / 2:
        return []
    lines.write("marital_status", is_w | lines.is_among(columns[0], ["h", "h."]), ["married"], 0)
    return [InputWarning(f"In '{columns[0]}', a wife's W and a husband's H were read as married.")]


def fill_surnames(lines: TypedLines) -> None:
    """A surname may be written once for a family."""
    for column in lines.columns_of("surname"):
        fill(lines, column, lines.is_among(column, [""]), lines["household"])
