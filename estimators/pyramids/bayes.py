"""bTFR: the Bayesian model of Hauer and Schmertmann (2020), equations 2 and 8-10, without MCMC.

C ~ Poisson(TFR x K), where K, the children expected for a TFR of one, depends on an uncertain age pattern
of fertility and an uncertain life table. With a flat prior, TFR given K is Gamma(C + 1) / K, and each prior
draw of K has weight 1 / K. So log TFR is a log-gamma variable less log K, and its posterior is one
convolution, cut at the prior's limit of 20.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from estimators.core.arrays import Floats, sum_into
from estimators.mortality.life_tables import log_quadratic_rates

HIGHEST_TFR = 20
LOWEST_Q5, HIGHEST_Q5 = 0.0001, 0.49

# The log odds of fertility at 15-19 ... 45-49 are _MEAN_PATTERN + beta @ _PATTERN_SHAPES.
_MEAN_PATTERN = np.array([0, 1.39, 1.59, 1.23, 0.45, -0.89, -3.44])
_PATTERN_SHAPES = np.array(
    [[0, 0.27, 0.54, 0.73, 0.88, 1.04, 1.52], [0, 0.32, 0.51, 0.51, 0.35, 0.05, -0.72]]
)
_DRAWS_LOG2 = 12
_GRID_STEPS = 2048
_TAIL = 1e-7
_NORMAL_SCORES = np.linspace(-4, 4, 129)


@dataclass(frozen=True)
class Posterior:
    """The chance that TFR is below each of a rising series of values."""

    tfr: Floats
    cumulative: Floats

    def quantile(self, share: float) -> float:
        return float(np.interp(share, self.cumulative, self.tfr))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    @property
    def mean(self) -> float:
        return float(np.diff(self.cumulative) @ (self.tfr[1:] + self.tfr[:-1]) / 2)

    def density(self, points: int = 120) -> tuple[Floats, Floats]:
        """For drawing: even values of TFR over all but the far tails, and the density at each."""
        edges = np.linspace(self.quantile(0.0005), self.quantile(0.9995), points + 1)
        density = np.diff(np.interp(edges, self.tfr, self.cumulative)) / np.diff(edges)
        # In a large population, single draws would show as ripples.
        window = np.hanning(points // 7 | 1)
        padded = np.pad(density, len(window) // 2, mode="symmetric")
        return (edges[1:] + edges[:-1]) / 2, np.convolve(padded, window / window.sum(), mode="valid")


def btfr(children: float, women_by_age: Sequence[float], q5: float) -> Posterior:
    """The posterior of TFR, given children under 5, women aged 15-19 ... 45-49 and an estimate of q5.

    bTFR is its median. With women evenly spread and few deaths, it comes to 7 C / W:

    >>> round(btfr(20_000, [10_000] * 7, q5=0.001).median, 2)
    2.0
    """
    return posterior_given_prior(children, women_by_age, *q5_prior(q5))


def btfr_obstacle(children: float, women_by_age: Sequence[float], q5: float) -> str:
    """Why the model cannot take these inputs, or an empty string if it can."""
    if not LOWEST_Q5 <= q5 <= HIGHEST_Q5:
        return (
            f"It needs q5 between {LOWEST_Q5} and {HIGHEST_Q5}, since it allows for half or twice the figure."
        )
    fertility = _prior_draws()[0].mean(axis=0)
    recent_share = (fertility + np.append(0, fertility[:-1])) / 2
    if children > HIGHEST_TFR * (1 - 0.75 * q5) * (recent_share @ women_by_age):
        return f"These counts imply over {HIGHEST_TFR} births a woman, which the model rules out."
    return ""


def mean_age_at_birth(rates: Floats | None = None) -> float:
    """Of birth rates at 15-19 ... 45-49, or by default of the model's prior."""
    pattern = _prior_draws()[0].mean(axis=0) if rates is None else rates
    return float(pattern @ np.arange(17.5, 50, 5) / pattern.sum())


def q5_prior(q5: float) -> tuple[float, float]:
    """The Beta distribution with 5% below half the estimate and 5% above twice it.

    >>> [round(shape, 1) for shape in q5_prior(0.05)]
    [5.7, 94.1]
    """
    from scipy.optimize import brentq
    from scipy.special import betaincc, btdtrib

    def second_shape(first: float) -> float:
        return float(btdtrib(first, 0.05, q5 / 2))

    first = brentq(lambda a: betaincc(a, second_shape(a), 2 * q5) - 0.05, 1, 10, xtol=1e-9)
    return first, second_shape(first)


def posterior_given_prior(children: float, women_by_age: Sequence[float], a: float, b: float) -> Posterior:
    """As `btfr`, with q5 ~ Beta(a, b)."""
    from scipy.special import gammainc, gammainccinv, gammaincinv

    log_k = np.log(_children_per_unit_of_tfr(np.asarray(women_by_age, dtype=float), a, b))
    shape = children + 1
    low, high = np.log([gammaincinv(shape, _TAIL), gammainccinv(shape, _TAIL)])
    # With next to no women, all but the gamma's far lower tail lies beyond the prior's limit.
    low = min(low, np.log(HIGHEST_TFR) + log_k.min() + np.log(_TAIL) / shape)
    step = (high - low + np.ptp(log_k)) / _GRID_STEPS

    gamma_edges = low + step * np.arange(int((high - low) / step) + 2)
    gamma_mass = np.diff(gammainc(shape, np.exp(gamma_edges)))
    steps_below_top = (log_k.max() - log_k) / step
    draw_mass = _spread_on_grid(steps_below_top, np.exp(log_k.min() - log_k))

    cumulative = np.append(0, np.convolve(gamma_mass, draw_mass).cumsum())
    tfr = np.exp(low - log_k.max() + step * np.arange(len(cumulative)))
    allowed = tfr < HIGHEST_TFR
    total = np.interp(HIGHEST_TFR, tfr, cumulative)
    last = min(HIGHEST_TFR, tfr[-1])
    return Posterior(np.append(tfr[allowed], last), np.append(cumulative[allowed], total) / total)


def _spread_on_grid(positions: Floats, weights: Floats) -> Floats:
    """Share each weight between the two whole positions around it."""
    below = positions.astype(int)
    upper_share = weights * (positions - below)
    size = below.max() + 2
    return sum_into(below, weights - upper_share, size) + sum_into(below + 1, upper_share, size)


@cache
def _prior_draws() -> tuple[Floats, Floats, Floats]:
    """Fixed Sobol points: the age pattern of fertility, the normal score of q5, and the mortality shape k."""
    from scipy.special import ndtri, softmax
    from scipy.stats import qmc

    points = qmc.Sobol(4, scramble=False).random_base2(_DRAWS_LOG2) + 0.5 / 2**_DRAWS_LOG2
    scores = ndtri(points)
    return softmax(_MEAN_PATTERN + scores[:, 1:3] @ _PATTERN_SHAPES, axis=1), scores[:, 0], scores[:, 3]


def _children_per_unit_of_tfr(women: Floats, a: float, b: float) -> Floats:
    """K = sum over ages of W[a] (L0 / 10) (phi[a-5] L[a-5] / L[a] + phi[a]), for each prior draw."""
    from scipy.special import betaincinv, ndtr

    fertility, q5_scores, k = _prior_draws()
    # Inverting the Beta at every draw would take most of the time, and the curve is smooth.
    q5 = np.exp(np.interp(q5_scores, _NORMAL_SCORES, np.log(betaincinv(a, b, ndtr(_NORMAL_SCORES)))))
    rates = log_quadratic_rates(q5, k)
    # The model's infant rate is always under q5, so no draw has more survivors at 5 than at 1.
    alive_at_1, alive_at_5 = np.exp(-rates[:, 0]), 1 - q5
    child_years = (1 + alive_at_1) / 2 + 2 * (alive_at_1 + alive_at_5)
    surviving = np.exp(-5 * rates[:, 3:])
    younger_per_survivor = (1 + 1 / surviving[:, :-1]) / (1 + surviving[:, 1:])
    return child_years / 10 * (fertility @ women + (fertility[:, :-1] * younger_per_survivor) @ women[1:])
