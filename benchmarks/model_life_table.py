"""How far the model life table is from real ones: python -m benchmarks.model_life_table HMD_FOLDER

The folder holds both-sex period files, named like SWE.bltper_1x1.txt.
"""

import sys
from pathlib import Path

import numpy as np

from data.tables.hmd import read_hmd
from estimators.core.arrays import Floats
from estimators.mortality.life_tables import model_life_table, q5_given

LOWEST_Q5 = 0.1


def errors_in_births(path: Path) -> dict[str, Floats]:
    """For each year of high mortality, the relative error in births inferred from equal cohorts aged 0-4."""
    frame = read_hmd(path)
    alive, lived = (
        frame.pivot(index="Year", columns="Age", values=name).to_numpy() / 1e5 for name in ("lx", "Lx")
    )
    is_high = 1 - alive[:, 5] > LOWEST_Q5
    q5s = {"q5": 1 - alive[is_high, 5], "infant mortality": [q5_given(q) for q in 1 - alive[is_high, 1]]}
    return {
        given: np.mean(lived[is_high, :5] / [model_life_table(q5)[:5] for q5 in values], axis=1) - 1
        for given, values in q5s.items()
    }


def main(folder: str) -> None:
    found = [errors_in_births(path) for path in sorted(Path(folder).glob("*bltper_1x1.txt"))]
    for given in found[0]:
        errors = np.concatenate([country[given] for country in found])
        median, ninetieth, most = np.quantile(np.abs(errors), [0.5, 0.9, 1])
        print(
            f"From {given}, {len(errors)} tables: mean error {errors.mean():+.1%}; "
            f"absolute error {median:.1%} (median), {ninetieth:.1%} (90th percentile), {most:.1%} (largest)"
        )


if __name__ == "__main__":
    main(sys.argv[1])
