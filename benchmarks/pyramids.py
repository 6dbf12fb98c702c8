"""Time bTFR beside the direct way of computing the same posterior."""

import time
from collections.abc import Callable, Iterator

import numpy as np
from scipy import optimize, special, stats

from benchmarks.results import Result, main
from data.analysis.pyramids.examples import national_records
from estimators.mortality.life_tables import log_quadratic_rates
from estimators.pyramids import bayes as model

TARGET_MS = 15
PERCENTILES = (0.1, 0.5, 0.9)
Case = tuple[float, np.ndarray, float]


def product(children: float, women: np.ndarray, q5: float) -> list[float]:
    posterior = model.btfr(children, women.tolist(), q5)
    return [posterior.quantile(share) for share in PERCENTILES]


def baseline(children: float, women: np.ndarray, q5: float) -> list[float]:
    """The same draws, with the Beta inverted at each, and root-finding on the whole mixture of Gammas."""
    fertility, scores, k = model._prior_draws()
    drawn = stats.beta.ppf(special.ndtr(scores), *model.q5_prior(q5))
    rates = log_quadratic_rates(drawn, k)
    alive = (1 - drawn)[:, None] * np.exp(-5 * rates[:, 1:].cumsum(axis=1))
    lived, phi, at_1 = alive[:, :-1] + alive[:, 1:], np.pad(fertility, ((0, 0), (1, 0))), np.exp(-rates[:, 0])
    per_woman = phi[:, :-1] * lived[:, :-1] / lived[:, 1:] + phi[:, 1:]
    expected = ((1 + at_1) / 2 + 2 * (at_1 + 1 - drawn)) / 10 * (per_woman @ women)

    def below(tfr: float) -> float:
        return float((special.gammainc(children + 1, tfr * expected) / expected).sum())

    whole = below(model.HIGHEST_TFR)
    return [
        optimize.brentq(lambda t, p=p: below(t) / whole - p, 0, model.HIGHEST_TFR, xtol=1e-5)
        for p in PERCENTILES
    ]


def timed(method: Callable[..., list[float]], cases: list[Case]) -> tuple[float, np.ndarray]:
    """CPU milliseconds a population, after one call to load SciPy and draw the points."""
    method(*cases[0])
    start = time.process_time()
    results = [method(*case) for case in cases]
    return 1000 * (time.process_time() - start) / len(cases), np.array(results)


def run(quick: bool) -> Iterator[Result]:
    """England and Wales in every tenth year, scaled to a nation, a town and a village."""
    pyramids = [record.pyramid for record in national_records().values()][:: 6 if quick else 1]
    cases = [
        (p.children * scale, np.array(p.women_by_age) * scale, p.q5)
        for p in pyramids
        for scale in (1, 1e-3, 1e-5)
    ]
    (ours, found), (direct, expected) = timed(product, cases), timed(baseline, cases)
    yield Result(
        f"bTFR with its interval, {len(cases)} populations",
        f"{ours:.1f} ms a population, {direct / ours:.0f} times as fast",
        f"{direct:.0f} ms by direct root-finding, which agrees to {np.abs(found / expected - 1).max():.3%}",
        f"under {TARGET_MS} ms",
        ours < TARGET_MS,
    )


if __name__ == "__main__":
    main(run)
