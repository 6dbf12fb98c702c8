"""Rebuild what the Pyramids page ships: England and Wales since 1841, and the method's known errors.

python -m rebuild.pyramids series Population.txt bltper_1x1.txt asfrRR.txt
python -m rebuild.pyramids errors validation.csv
"""

from pathlib import Path

import numpy as np
import pandas as pd
import typer

from data.analysis.pyramids.examples import SHARES_OUT_OF
from data.analysis.pyramids.reading import open_table, read_pyramids, with_mortality
from data.analysis.pyramids.records import WOMEN_COLUMNS, Record
from data.analysis.pyramids.results import RESULT_COLUMNS, estimate_record
from data.files.spreadsheets import csv_text
from data.published import hauer
from data.tables.hmd import read_hmd
from estimators.pyramids.bayes import btfr
from estimators.pyramids.closed_forms import CHILD_YEARS, Pyramid, estimate_pyramid

app = typer.Typer(add_completion=False)


def national_tables(population: Path, life_table: Path, birth_rates: Path) -> tuple[str, str]:
    """The estimates of every year, and the shares of every tenth, as CSV."""
    read = with_mortality(read_pyramids(open_table(population)), life_table=life_table)
    records = {int(record.label): record for record in read.records}
    # A population on 1 January holds the births of the five calendar years before.
    annual = read_hmd(birth_rates).groupby("Year")["ASFR"].sum()
    observed = annual.rolling(CHILD_YEARS).mean().dropna().rename(lambda year: year + 1)
    estimates = [
        [year, *map(_rounded, [*estimate_record(record).figures.values(), observed.get(year)])]
        for year, record in records.items()
    ]
    shares = [_shares(year, record) for year, record in records.items() if year % 10 == 1]
    return (
        csv_text([["year", *RESULT_COLUMNS, "observed"], *estimates]),
        csv_text([list(shares[0]), *(list(row.values()) for row in shares)]),
    )


def _rounded(figure: float | None) -> str:
    return "" if figure is None else f"{figure:.3f}"


def _shares(year: int, record: Record) -> dict[str, object]:
    counts = {f"F{bar.first}": bar.females or 0 for bar in record.bars}
    counts |= {f"M{bar.first}": bar.males or 0 for bar in record.bars}
    everyone = sum(counts.values())
    shares = {group: round(count / everyone * SHARES_OUT_OF) for group, count in counts.items()}
    return {"year": year, "millions": f"{everyone / 1e6:.1f}", "q5": f"{record.cells['q5']:.4f}", **shares}


def error_table(validation: Path) -> str:
    """Table 3's HMD/HFD and US county rows, from this product's estimators and the authors' inputs.

    As there, bTFR is the posterior mean and takes the period life table's q5, while the "+" variants take
    the figure that the authors gave them. `authors_btfr` is their stored output.
    """
    frame = pd.read_csv(validation)
    found: list[tuple[object, ...]] = []
    for row in frame.to_dict("records"):
        women = tuple(row[column] for column in WOMEN_COLUMNS)
        q5 = None if pd.isna(row["q5_input"]) else row["q5_input"]
        values = estimate_pyramid(
            Pyramid(row["C"], sum(women), women, q5), skip_btfr="It has its own q5."
        ).values
        found += [
            (row["source"], method, row["tfr_true"], value, None, None) for method, value in values.items()
        ]
        if pd.notna(row["q5_hmd_period"]):
            posterior = btfr(row["C"], women, row["q5_hmd_period"])
            ours = posterior.mean, posterior.quantile(0.1), posterior.quantile(0.9)
            found.append((row["source"], "btfr", row["tfr_true"], *ours))
        if pd.notna(row["btfr_mean"]):
            theirs = row["btfr_mean"], row["btfr_q10"], row["btfr_q90"]
            found.append((row["source"], "authors_btfr", row["tfr_true"], *theirs))

    results = pd.DataFrame(found, columns=["populations", "method", "true", "value", "lower", "upper"])
    table: list[list[object]] = [["populations", "method", "n", "median_error", "p90_error", "coverage"]]
    for key, group in results.groupby(["populations", "method"], sort=False):
        errors = np.quantile((group["value"] - group["true"]).abs(), [0.5, 0.9])
        inside = (
            group["true"].between(group["lower"], group["upper"]).mean() if group["lower"].any() else None
        )
        table.append([*key, len(group), *map(_rounded, [*errors, inside])])
    return csv_text(table)


@app.command()
def series(population: Path, life_table: Path, birth_rates: Path) -> None:
    """From the HMD's Population.txt and bltper_1x1.txt, and the HFD's asfrRR.txt, for GBRTENW."""
    tables = national_tables(population, life_table, birth_rates)
    for path, text in zip((hauer.NATIONAL_ESTIMATES, hauer.NATIONAL_SHARES), tables, strict=True):
        path.write_text(text, encoding="utf-8")


@app.command()
def errors(validation: Path) -> None:
    """From the inputs and true TFRs behind Table 3; docs/pyramids.md lists the columns."""
    hauer.OUR_ERRORS.write_text(error_table(validation), encoding="utf-8")


if __name__ == "__main__":
    app()
