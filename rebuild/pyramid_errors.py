"""The pyramid methods against known TFRs: Table 3, Figures 3 and 4, and the size of each method's own error.

The file has a row a population: `source`, `code`, `year`, `C`, `W15` ... `W45`, `tfr_true`, `q5_input` (what
the authors gave the "+" variants, which for nations is infant mortality), `q5_hmd_period`, and their own
`btfr_mean`, `btfr_q10` and `btfr_q90`.
"""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from data.files.spreadsheets import csv_text
from data.readers.pyramids.records import WOMEN_COLUMNS
from estimators.pyramids.closed_forms import METHODS, Pyramid, calibrated_intervals, estimate_pyramid
from estimators.pyramids.intervals import COVERAGE, MethodError

NATIONS, COUNTIES = "HMD/HFD", "US counties"
# The counties come with no mortality. This is that of the United States in 2006-10 (HMD).
COUNTY_Q5 = 0.008
_BY_CHANCE_ALONE = dict.fromkeys(METHODS, MethodError(0, 0))
# Each band runs up to, but does not include, its limit.
_BANDS: dict[str, dict[str, float]] = {
    "tfr": {"Under 1.5": 1.5, "1.5–2": 2, "2–2.5": 2.5, "2.5–3": 3, "3 or more": math.inf},
    "women": {"Under 50k": 5e4, "50–250k": 2.5e5, "250k–2m": 2e6, "2–10m": 1e7, "10m or more": math.inf},
    "year": {"Before 1940": 1940, "1940–59": 1960, "1960–79": 1980, "1980–99": 2000, "From 2000": math.inf},
    "q5": {"Under 10": 0.01, "10–25": 0.025, "25–50": 0.05, "50–100": 0.1, "100 or more": math.inf},
}


def rounded(figure: float | None) -> str:
    return "" if figure is None or math.isnan(figure) else f"{figure:.3f}"


def read_cases(validation: Path) -> pd.DataFrame:
    """A row for each population and method.

    `as_printed` follows Table 3: bTFR is the posterior mean, and the "+" variants take `q5_input`. `needed`
    is the least error of the method's own with which its interval holds the truth.
    """
    cases = []
    for row in pd.read_csv(validation, dtype={"code": str}).to_dict("records"):
        women, is_county = tuple(row[column] for column in WOMEN_COLUMNS), row["source"] == COUNTIES
        q5, q5_input = (None if pd.isna(row[name]) else row[name] for name in ("q5_hmd_period", "q5_input"))
        pyramid = Pyramid(row["C"], sum(women), women, COUNTY_Q5 if is_county else q5)
        estimates, truth = estimate_pyramid(pyramid), row["tfr_true"]
        as_printed = estimate_pyramid(Pyramid(row["C"], sum(women), women, q5_input), "Below.").values
        if estimates.posterior and not is_county:
            as_printed["btfr"] = estimates.posterior.mean
        about = {"source": row["source"], "region": row["code"][:2] if is_county else row["code"]}
        about |= {"tfr": truth, "women": pyramid.women, "year": row["year"], "q5": pyramid.q5}
        about |= {name: row[name] for name in ("btfr_mean", "btfr_q10", "btfr_q90")}
        by_chance = calibrated_intervals(pyramid, estimates, _BY_CHANCE_ALONE)
        for method in dict.fromkeys([*estimates.values, *as_printed]):
            case = about | {"method": method, "as_printed": as_printed.get(method)}
            if method in by_chance:
                value, (low, high) = estimates.values[method], by_chance[method]
                centre = estimates.values.get(f"{method}_plus", value)
                needed = (
                    math.log(truth / centre) ** 2 - math.log((high if truth > centre else low) / centre) ** 2
                )
                case |= {"value": value, "needed": math.sqrt(max(needed, 0))}
            cases.append(case)
    return pd.DataFrame(cases)


def _is_held(cases: pd.DataFrame, error: MethodError) -> np.ndarray:
    return np.asarray(cases["needed"]) <= error.at(cases["women"])


def size_error(cases: pd.DataFrame) -> MethodError:
    """The error of one method with which its intervals hold 80% of the counties, and 80% of the nations."""
    cases = cases.dropna(subset="needed")
    needed, is_county = cases["needed"].to_numpy(), (cases["source"] == COUNTIES).to_numpy()
    share_local = MethodError(1, 0).at(cases["women"])
    local = national = 0.0
    for _ in range(20):
        local = np.quantile(((needed - national * (1 - share_local)) / share_local)[is_county], COVERAGE)
        national = np.quantile(((needed - local * share_local) / (1 - share_local))[~is_county], COVERAGE)
    return MethodError(round(float(local), 3), round(float(national), 3))


def held_when_left_out(cases: pd.DataFrame) -> pd.Series:
    """Whether each interval holds the truth, when sized without that country or state."""
    held = pd.Series(np.nan, cases.index)
    for _, own in cases.dropna(subset="needed").groupby("method"):
        for region, left_out in own.groupby("region"):
            held[left_out.index] = _is_held(left_out, size_error(own[own["region"] != region])).astype(float)
    return held


def error_table(cases: pd.DataFrame) -> str:
    """Table 3, with the coverage of the intervals. `authors_btfr` is the authors' stored output."""
    cases = cases.assign(calibrated=held_when_left_out(cases))
    bayesian = cases[cases["method"] == "btfr"]
    cases["coverage"] = (bayesian["needed"] == 0).astype(float)
    theirs = cases[cases["method"] == "itfr"].dropna(subset="btfr_mean")
    inside = theirs["tfr"].between(theirs["btfr_q10"], theirs["btfr_q90"]).astype(float)
    theirs = theirs.assign(method="authors_btfr", as_printed=theirs["btfr_mean"], coverage=inside)
    sweden = cases.query("method == 'btfr' and region == 'SWE'").assign(source="sweden", as_printed=np.nan)
    table: list[list[object]] = [
        ["populations", "method", "n", "median_error", "p90_error", "coverage", "calibrated"]
    ]
    every = pd.concat([cases, theirs.assign(calibrated=np.nan), sweden])
    for key, group in every.groupby(["source", "method"], sort=False):
        errors = (group["as_printed"].fillna(group["value"]) - group["tfr"]).abs().quantile([0.5, 0.9])
        table.append([*key, len(group), *map(rounded, [*errors, *group[["coverage", "calibrated"]].mean()])])
    return csv_text(table)


def factor_table(cases: pd.DataFrame) -> str:
    """Percentiles of the relative error in each band. Only the bands of size take in the counties."""
    table: list[list[object]] = [["factor", "band", "method", "n", "p10", "median", "p90"]]
    for factor, bands in _BANDS.items():
        used = cases.dropna(subset=["value", factor])
        used = used if factor == "women" else used[used["source"] == NATIONS]
        band = pd.cut(used[factor], [0, *bands.values()], right=False, labels=list(bands))
        for label in bands:
            for method in METHODS:
                group = used[(band == label) & (used["method"] == method)]
                errors = (group["value"] / group["tfr"] - 1).quantile([0.1, 0.5, 0.9])
                table.append([factor, label, method, len(group), *errors.round(3).add(0.0)])
    return csv_text(table)
