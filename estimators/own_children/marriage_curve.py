"""Coale and McNeil's (1972) share ever married by age, fitted with priors so that a few women will do.

    G(a) = c Q(0.604, exp(-1.896 ((a - mean) / sd + 0.805)))

Q is the regularised upper incomplete gamma function. Every array may have leading axes, for a batch.
"""

import math
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache

import numpy as np

from estimators.core.arrays import Floats, ratio
from estimators.own_children.counts import WIVES_OF, Weighted
from estimators.own_children.mode import Evaluation, posterior_mode

CURVE_AGES = np.arange(15, 55)
_AGES = slice(15, 55)
_SHAPE, _RATE, _OFFSET = 0.604, 1.896, 0.805
# Of the mean age at marriage, the logarithm of its standard deviation, and the logit of c.
_PRIOR_MEAN = np.array([25, math.log(5.5), 2])
_PRIOR_PRECISION = 1 / np.array([5, 0.25, 1.5]) ** 2
# No share is quite 0 or 1, so that one wife with a miscopied age cannot drag the whole curve after her.
_FLOOR = 1e-4
_FITS_KEPT = 64  # One place's women serve its rates, its mean age at marriage, and each of its classes.


def _density(z: Floats) -> Floats:
    return np.exp(-_SHAPE * z - np.exp(-z)) / math.gamma(_SHAPE)


# Q(0.604, exp(-z)), tabulated: importing SciPy for it would delay every first page.
_Z = np.linspace(-4, 36, 20_001)
_Q = (np.cumsum(_density(_Z)) - _density(_Z) / 2) * (_Z[1] - _Z[0])


def _share_and_slopes(parameters: Floats) -> tuple[Floats, Floats]:
    """G at the middle of each of CURVE_AGES, and its derivatives [..., age, parameter]."""
    mean, spread = parameters[..., :1], np.exp(parameters[..., 1:2])
    ceiling = 1 / (1 + np.exp(-parameters[..., 2:]))
    standard = (CURVE_AGES + 0.5 - mean) / spread
    z = np.maximum(_RATE * (standard + _OFFSET), _Z[0])
    share = (1 - 2 * _FLOOR) * ceiling * np.interp(z, _Z, _Q)
    rise = (1 - 2 * _FLOOR) * _RATE * ceiling * _density(z)
    return share + _FLOOR, np.stack([-rise / spread, -rise * standard, share * (1 - ceiling)], axis=-1)


@dataclass(frozen=True)
class MarriageCurve:
    parameters: Floats  # [..., 3]
    covariance: Floats  # [..., 3, 3]
    women: Floats  # [..., age]: at CURVE_AGES.
    observed_share: Floats  # [..., age]: of them, the ever married.
    is_assumed: Floats  # True where the unmarried are missing from the census, and the curve is the prior's.

    def __getitem__(self, rows: list[int]) -> "MarriageCurve":
        """From a batch of places' curves, that of each group."""
        return MarriageCurve(*(getattr(self, part.name)[rows] for part in fields(self)))

    @property
    def mean_age(self) -> Floats:
        return self.parameters[..., 0]

    @cached_property
    def share(self) -> Floats:
        """Ever married, at CURVE_AGES."""
        return _share_and_slopes(self.parameters)[0]

    @cached_property
    def noise(self) -> Floats:
        """[..., age, 3]: how far each of three independent errors of the fit moves ln G."""
        share, slopes = _share_and_slopes(self.parameters)
        return slopes / share[..., None] @ np.linalg.cholesky(self.covariance)


def _married_and_all(women: Weighted) -> tuple[Floats, Floats]:
    return women.n[..., WIVES_OF["ever_married"], _AGES].sum(-2), women.n[..., _AGES].sum(-2)


def lacks_the_unmarried(women: Weighted) -> Floats:
    """Whether this is a list of couples. Where all truly marry as girls, young wives are as many as any."""
    married, everyone = _married_and_all(women)
    are_all_married = married.sum(-1) >= everyone.sum(-1) * (1 - 1e-9)
    return np.asarray(are_all_married & (everyone[..., :5].mean(-1) <= everyone[..., 5:25].mean(-1) / 2))


def fit_marriage_curve(women: Weighted) -> MarriageCurve:
    """From women [..., kind, age], by binomial likelihood.

    A woman of unknown status counts as unmarried: a clerk leaves the column blank for a daughter or a maid,
    while a wife is known by her husband.
    """
    (married, everyone), is_assumed = _married_and_all(women), lacks_the_unmarried(women)
    # With survey weights, the likelihood is that of the effective sample.
    sampled = ratio(everyone.sum(-1), women.squares[..., _AGES].sum((-2, -1)), otherwise=0)
    scale = np.where(is_assumed, 0, sampled)[..., None]
    mode, covariance = _fitted(np.stack([married * scale, (everyone - married) * scale]).tobytes())
    axes = married.shape[:-1]
    fit = mode.reshape(*axes, 3), covariance.reshape(*axes, 3, 3)
    return MarriageCurve(*fit, everyone, ratio(married, everyone), is_assumed)


@lru_cache(_FITS_KEPT)
def _fitted(counts: bytes) -> tuple[Floats, Floats]:
    """From the married and the unmarried [2, population, age], as bytes so that the fit can be kept."""
    yes, no = np.frombuffer(counts).reshape(2, -1, len(CURVE_AGES))

    def evaluate(parameters: Floats) -> Evaluation:
        share, slopes = _share_and_slopes(parameters)
        gap, across = parameters - _PRIOR_MEAN, slopes.swapaxes(-1, -2)
        likelihood = (yes * np.log(share) + no * np.log1p(-share)).sum(-1)
        score = (across @ (yes / share - no / (1 - share))[..., None])[..., 0]
        information = across @ (slopes * ((yes + no) / (share * (1 - share)))[..., None])
        return (
            likelihood - gap**2 @ _PRIOR_PRECISION / 2,
            score - gap * _PRIOR_PRECISION,
            information + np.diag(_PRIOR_PRECISION),
        )

    return posterior_mode(np.broadcast_to(_PRIOR_MEAN, (len(yes), 3)), evaluate)
