"""Rebuild what the Pyramids page ships: the national series, and the method's known errors.

python -m rebuild.pyramids series Population.txt bltper_1x1.txt [asfrRR.txt] --country sweden
python -m rebuild.pyramids errors validation.csv
"""

from pathlib import Path
from typing import Annotated

import typer

from data.analysis.pyramids.examples import SHARES_OUT_OF
from data.analysis.pyramids.results import RESULT_COLUMNS, estimate_record
from data.files.spreadsheets import csv_text
from data.published import hauer
from data.readers.pyramids.reading import open_table, read_pyramids, with_mortality
from data.readers.pyramids.records import PyramidRecord
from data.tables.hmd import read_hmd
from estimators.pyramids.closed_forms import CHILD_YEARS
from rebuild.pyramid_errors import error_table, factor_table, read_cases, rounded, size_error

app = typer.Typer(add_completion=False)


def national_tables(population: Path, life_table: Path, birth_rates: Path | None = None) -> tuple[str, str]:
    """The estimates of every year, and the shares of every tenth, as CSV."""
    read = with_mortality(read_pyramids(open_table(population)), life_table=life_table)
    records = {int(record.label): record for record in read.records}
    observed = _observed(birth_rates) if birth_rates else {}
    estimates = [
        [year, *map(rounded, [*estimate_record(record).figures.values(), observed.get(year)])]
        for year, record in records.items()
    ]
    shares = [_shares(year, record) for year, record in records.items() if year % 10 == 1]
    return (
        csv_text([["year", *RESULT_COLUMNS, "observed"], *estimates]),
        csv_text([list(shares[0]), *(list(row.values()) for row in shares)]),
    )


def _observed(birth_rates: Path) -> dict[int, float]:
    """A population on 1 January holds the births of the five calendar years before."""
    means = read_hmd(birth_rates).groupby("Year")["ASFR"].sum().rolling(CHILD_YEARS).mean().dropna()
    return {year + 1: tfr for year, tfr in zip(means.index, means, strict=True)}


def _shares(year: int, record: PyramidRecord) -> dict[str, object]:
    counts = {f"F{bar.first}": bar.females or 0 for bar in record.bars}
    counts |= {f"M{bar.first}": bar.males or 0 for bar in record.bars}
    everyone = sum(counts.values())
    shares = {group: round(count / everyone * SHARES_OUT_OF) for group, count in counts.items()}
    return {"year": year, "millions": f"{everyone / 1e6:.2f}", "q5": f"{record.cells['q5']:.4f}", **shares}


@app.command()
def series(
    population: Path,
    life_table: Path,
    birth_rates: Annotated[Path | None, typer.Argument()] = None,
    country: str = hauer.DEFAULT_COUNTRY,
) -> None:
    """From a country's Population.txt and bltper_1x1.txt (HMD), and its asfrRR.txt (HFD) if there is one."""
    paths = hauer.national_estimates(country), hauer.national_shares(country)
    for path, text in zip(paths, national_tables(population, life_table, birth_rates), strict=True):
        path.write_text(text, encoding="utf-8")


@app.command()
def errors(validation: Path) -> None:
    """From the inputs and true TFRs behind Table 3. Prints the sizes for `METHOD_ERRORS`."""
    cases = read_cases(validation)
    hauer.OUR_ERRORS.write_text(error_table(cases), encoding="utf-8")
    hauer.ERRORS_BY_FACTOR.write_text(factor_table(cases), encoding="utf-8")
    for method, own in cases.groupby("method", sort=False):
        print(f'"{method}": {size_error(own)},')


if __name__ == "__main__":
    app()
