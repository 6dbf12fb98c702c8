"""Refit the values marked `fitted` in parameters.toml: `python -m rebuild.england_wales_fit [ROUNDS]`.

Each fitted value answers for one figure. A round simulates and imports the censuses with a new seed, and
moves every value by its figure's miss over a rough slope. The steps shrink, so that the noise averages out.
Only the simulation's parameters move: the estimators are used as they are.
"""

import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from data.importing.settings import ImportSettings
from data.library import Library
from data.library.dataset import Dataset
from data.simulation.chunks import FERTILITY_CENSUS
from data.simulation.dataset import import_simulation
from data.simulation.parameters import PARAMETER_FILE, SOCIAL_CLASSES, Parameters, read_parameters
from data.simulation.world import make_world
from rebuild.england_wales import YEARS
from validation.calibration import compare_with_targets

ROUNDS = 4
PERSONS_IN_1911, PERSONS_EARLIER = 1_500_000, 250_000
FIRST_SEED = 100
# Table 5's classes, in any likely mix, average about 0.25 above Table 4's national figure.
# The five large grades aim low, so that the gap is shared.
AIM_BELOW = {f"tmfr25_by_class/{label}": 0.11 for label in SOCIAL_CLASSES[:5]}
KEY_PLACES = ("Professional", "Mining", "Textile")


@dataclass(frozen=True)
class Lever:
    parameter: str
    figure: str
    slope: float  # The figure's change for a unit of the parameter, or of its logarithm.
    logarithmic: bool = True
    less: str = ""  # A national figure with a lever of its own, whose miss is taken off.


def _by_place(parameter: str, measure: str, slope: float, logarithmic: bool = True) -> list[Lever]:
    return [
        Lever(f"places/{parameter}/{place}", f"{measure}/{place}", slope, logarithmic, f"{measure}/All")
        for place in KEY_PLACES
    ]


LEVERS = [
    Lever("marriage/mean_age", "smam_women/All", 1, logarithmic=False),
    Lever("marriage/age_gap", "smam_men/All", 1, logarithmic=False, less="smam_women/All"),
    Lever("migration/men_abroad", "sex_ratio/All", -0.08),
    Lever("mortality/infant_level", "infant_mortality/All", 110),
    Lever("places/servants_drawn/Professional", "sex_ratio/Professional", -0.2),
    Lever("places/men_drawn/Mining", "sex_ratio/Mining", 0.25),
    Lever("places/men_drawn/Textile", "sex_ratio/Textile", 0.12),
    *_by_place("marriage_age", "smam_women", 1.2, logarithmic=False),
    *_by_place("age_gap", "smam_men", 1.2, logarithmic=False),
    *_by_place("child_mortality", "infant_mortality", 120),
    *(Lever(f"places/control/{place}", f"tmfr25_by_place/{place}", -1.8) for place in KEY_PLACES),
    *(Lever(f"classes/control/{label}", f"tmfr25_by_class/{label}", -1.4) for label in SOCIAL_CLASSES),
    # The TFR of 1911 has no lever: it follows from that year's marriages and marital fertility.
    *(Lever(f"fertility/control/{year - 7}", f"tfr/{year}", -0.7) for year in YEARS[:-1]),
    *(Lever(f"illegitimacy/rate/{year}", f"illegitimacy_ratio/{year}", 6) for year in YEARS),
    *(Lever(f"population/younger_growth/{year}", f"step/{year}", 20, logarithmic=False) for year in YEARS),
]


def step_in_pyramid(dataset: Dataset, year: int) -> float:
    """In logarithms, how much less females dwindle from 10-14 to 15-19 than from there to 20-24."""
    sql = """
        SELECT sum(n) FROM people WHERE year = ? AND sex = 'F' AND age BETWEEN 10 AND 24
        GROUP BY age // 5 ORDER BY age // 5
    """
    children, youths, adults = np.log(np.ravel(dataset.query(sql, [year]).fetchall()))
    return float((youths - children) - (adults - youths))


def misses(parameters: Parameters, seed: int) -> dict[str, float]:
    """Each figure, less its aim."""
    censuses = [
        (
            make_world(year, misreporting=True, parameters=parameters),
            PERSONS_IN_1911 if year == FERTILITY_CENSUS else PERSONS_EARLIER,
        )
        for year in YEARS
    ]
    with TemporaryDirectory() as folder:
        import_simulation(censuses, seed, ImportSettings(name="trial"), Path(folder))
        library = Library(folder)
        found = {
            (figure := f"{c.measure}/{c.group}"): c.simulated - c.published + AIM_BELOW.get(figure, 0)
            for c in compare_with_targets(library, "trial", parameters)
        }
        return found | {f"step/{year}": step_in_pyramid(library.open("trial"), year) for year in YEARS}


def adjusted(parameters: Parameters, missed: dict[str, float], gain: float) -> Parameters:
    values = {}
    for lever in LEVERS:
        step = -gain * (missed[lever.figure] - missed.get(lever.less, 0)) / lever.slope
        value = parameters[lever.parameter]
        values[lever.parameter] = value * math.exp(step) if lever.logarithmic else value + step
    return parameters.changed(values)


def with_fitted_values(text: str, parameters: Parameters) -> str:
    """The parameter file's text with new fitted values, keeping its layout and comments."""
    lines, section = [], ""
    for line in text.splitlines():
        if heading := re.match(r"\[(.+?)\]", line):
            section = heading[1].replace(".", "/")
        elif fitted := re.match(r'"?(.+?)"?\.fitted = (\S+)', line):
            value = float(f"{parameters[f'{section}/{fitted[1]}']:.4g}")
            line = f"{line[: fitted.start(2)]}{value}{line[fitted.end(2) :]}"
        lines.append(line)
    return "\n".join(lines) + "\n"


def main(rounds: int = ROUNDS) -> None:
    parameters = read_parameters()
    for done in range(rounds):
        missed = misses(parameters, FIRST_SEED + done)
        print(f"Round {done + 1}:", ", ".join(f"{figure} {miss:+.2f}" for figure, miss in missed.items()))
        parameters = adjusted(parameters, missed, gain=1 / (done + 1.5))
    text = with_fitted_values(PARAMETER_FILE.read_text(encoding="utf-8"), parameters)
    PARAMETER_FILE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
