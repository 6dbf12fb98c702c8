"""Rebuild the birth and marriage rates of England and Wales, from the ONS's counts and the HMD's population.

python -m rebuild.ons_marriages births-summary-2022.xlsx marriages-2020.xlsx Population.txt
"""

from pathlib import Path

import typer
from python_calamine import CalamineWorkbook

from data.files.spreadsheets import csv_text
from data.published.taylor import NATIONAL_RATES
from data.tables.hmd import read_hmd


def by_year(workbook: Path, sheet: str, columns: slice = slice(1, 2)) -> dict[int, float]:
    """The sum of some columns of an ONS sheet, in each calendar year that has any."""
    rows = CalamineWorkbook.from_path(workbook).get_sheet_by_name(sheet).to_python()
    cells = ((row[0], [cell for cell in row[columns] if isinstance(cell, float)]) for row in rows)
    return {int(year): sum(numbers) for year, numbers in cells if isinstance(year, float) and numbers}


def rates_csv(births: Path, marriages: Path, population: Path) -> str:
    # The sheet of totals skips most of 1915-61; that by previous status has every year.
    born, weddings = by_year(births, "Table_1"), by_year(marriages, "2a", slice(1, None))
    people = read_hmd(population).groupby("Year")["Total"].sum().to_dict()
    rows: list[tuple[object, ...]] = [("year", "births_per_1000", "marrying_per_1000")]
    for year in sorted(born.keys() & weddings.keys() & people.keys()):
        thousands = (people[year] + people[year + 1]) / 2000
        rows.append((year, f"{born[year] / thousands:.2f}", f"{2 * weddings[year] / thousands:.2f}"))
    return csv_text(rows)


def rebuild(births: Path, marriages: Path, population: Path) -> None:
    NATIONAL_RATES.write_text(rates_csv(births, marriages, population), encoding="utf-8")


if __name__ == "__main__":
    typer.run(rebuild)
