"""Rebuild the illegitimacy ratio of England and Wales from the ONS's "Births in England and Wales" workbook.

python -m rebuild.ons_ratio births-summary-2022.xlsx
"""

from pathlib import Path

import typer

from data.analysis.illegitimacy.places import compare, ratio_by_year
from data.files.spreadsheets import csv_text
from data.published.goose import NATIONAL_RATIO
from data.readers.births.form import FORM
from data.readers.births.records import read_records
from data.tables.small import read_table


def ratio_csv(workbook: Path) -> str:
    years = ratio_by_year(compare(read_records(read_table(workbook, FORM.known))))
    return csv_text(
        [("year", "ratio"), *((y["first_year"], f"{y['illegitimacy_ratio']:.3f}") for y in years)]
    )


def rebuild(workbook: Path) -> None:
    NATIONAL_RATIO.write_text(ratio_csv(workbook), encoding="utf-8")


if __name__ == "__main__":
    typer.run(rebuild)
