"""Poisson regression on cells: events ~ Poisson(exposure x exp(one term for each factor's value)).

Two classes at two ages, of which the second class is half as fertile again at each:

>>> model = fit([10, 5, 30, 15], [100, 100, 200, 200], {"age": [25, 30, 25, 30], "class": list("aabb")})
>>> round(model.ratios("class", reference="a")["b"].value, 3)
1.5

Where events vary more or less than Poisson counts do, divide them and the exposure by the dispersion.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators.core.arrays import Floats
from estimators.core.estimate import Estimate, SamplingError
from estimators.core.intervals import Z_95
from estimators.regression.solving import Design, Solution, solve


@dataclass(frozen=True)
class LikelihoodRatio:
    """`chance` is that of so large a statistic with no true effect. It is NaN if there is nothing to test."""

    statistic: float
    degrees: int
    chance: float


@dataclass(frozen=True)
class Reasons:
    """Why a figure is missing, in the words of whatever is being counted."""

    no_exposure: str = "No one here was at risk."
    no_events: str = "No births were counted here, so no figure can be given."
    no_reference: str = "No births were counted in the reference, so nothing can be set against it."
    entangled: str = "It cannot be told apart from what is held equal: they overlap too little."


@dataclass(frozen=True)
class PoissonModel:
    """A fitted model. Cells with no exposure take no part in it."""

    events: Floats
    exposure: Floats
    values: dict[str, list[Any]]  # Of each factor, in the order of its terms.
    design: Design
    solution: Solution
    reasons: Reasons

    @property
    def fitted(self) -> Floats:
        """The events expected in each cell."""
        return self.solution.fitted

    def ratios(self, factor: str, reference: Any = None) -> dict[Any, Estimate]:
        """Each value's rate over the reference's, which is by default the value with most exposure."""
        terms = self.design.terms_of(factor)
        if reference is None:
            base = terms[np.argmax(self.design.sums(self.exposure)[terms])]
        else:
            base = terms[self.values[factor].index(reference)]
        offset = np.zeros(self.design.size)
        offset[base] = -1
        effects = self.solution.effects
        if self.design.sums(self.fitted)[base] > 0:
            found = self._estimates(factor, effects[terms] - effects[base], offset)
        else:
            found = dict.fromkeys(self.values[factor], Estimate.missing(self.reasons.no_reference))
        return found | {self.values[factor][base - terms[0]]: Estimate(1.0)}

    def adjusted(self, factor: str, weights: ArrayLike | None = None) -> dict[Any, Estimate]:
        """The sum of the cells' rates times `weights`, had every cell each value and kept its other ones.

        The weights are by default the shares of exposure, which gives a mean rate. The results carry the
        errors that they share, so they can be compared like those of separate groups.
        """
        shares = self.exposure / self.exposure.sum() if weights is None else np.asarray(weights, dtype=float)
        others = self.design.without(factor).columns.values()
        has_events = self.design.sums(self.events) > 0
        rates = np.ones(len(shares))
        for column in others:
            rates *= np.where(has_events[column], np.exp(self.solution.effects[column]), 0)
        parts = shares * rates
        terms = self.design.terms_of(factor)
        if not parts.any():
            return dict.fromkeys(self.values[factor], Estimate.missing(self.reasons.no_events))
        offset = self.design.sums(parts / parts.sum())
        offset[terms] = 0
        return self._estimates(factor, self.solution.effects[terms] + np.log(parts.sum()), offset)

    def test(self, factor: str) -> LikelihoodRatio:
        """Whether the factor's values differ, with the other factors held equal."""
        simpler = solve(self.design.without(factor), self.events, self.exposure)
        return _likelihood_ratio(self.solution, simpler)

    def test_against(self, simpler: "PoissonModel") -> LikelihoodRatio:
        """Whether this fits better than a model of the same cells that it contains."""
        return _likelihood_ratio(self.solution, simpler.solution)

    def coinciding(self, factor: str) -> list[str]:
        """The other factors that settle this one's value in every cell, as a parish settles its county."""
        used = self.exposure > 0
        own = self.design.columns[factor][used]
        return [
            name
            for name, column in self.design.without(factor).columns.items()
            if name in self.values
            and len(np.unique(column[used] * self.design.size + own)) == len(np.unique(column[used]))
        ]

    def _estimates(self, factor: str, logs: Floats, offset: Floats) -> dict[Any, Estimate]:
        terms = self.design.terms_of(factor)
        own, shared = self.solution.errors(terms, offset)
        margins = Z_95 * np.sqrt(own + (shared**2).sum(axis=1))
        exposure, events = self.design.sums(self.exposure)[terms], self.design.sums(self.events)[terms]
        with np.errstate(over="ignore"):
            figures = np.exp([logs, logs - margins, logs + margins]).T.tolist()
        found, source = {}, object()
        for index, value in enumerate(self.values[factor]):
            if exposure[index] == 0:
                found[value] = Estimate.missing(self.reasons.no_exposure)
            elif events[index] == 0:
                found[value] = Estimate.missing(self.reasons.no_events)
            elif np.isnan(margins[index]):
                found[value] = Estimate.missing(self.reasons.entangled)
            else:
                middle, lower, upper = figures[index]
                error = SamplingError(middle**2 * own[index], middle * shared[index], source)
                found[value] = Estimate(middle, lower, upper, error=error)
        return found


def fit(
    events: ArrayLike, exposure: ArrayLike, factors: Mapping[str, ArrayLike], reasons: Reasons | None = None
) -> PoissonModel:
    """Fit by maximum likelihood. Each factor gives every cell's value: numbers or text, none missing."""
    at_risk = np.asarray(exposure, dtype=float)
    counted = np.asarray(events, dtype=float)
    if not (np.isfinite(counted + at_risk) & (counted >= 0) & (at_risk >= 0)).all():
        raise ValueError("Events and exposure must be numbers, and none negative.")
    counted = np.where(at_risk > 0, counted, 0)
    values, codes = {}, {}
    for name, column in factors.items():
        distinct, codes[name] = np.unique(np.asarray(column), return_inverse=True)
        values[name] = distinct.tolist()
    design = Design.of(codes, len(counted))
    return PoissonModel(
        counted, at_risk, values, design, solve(design, counted, at_risk), reasons or Reasons()
    )


def _likelihood_ratio(fuller: Solution, simpler: Solution) -> LikelihoodRatio:
    from scipy.special import chdtrc

    degrees = fuller.rank - simpler.rank
    statistic = max(2 * (fuller.log_likelihood - simpler.log_likelihood), 0)
    can_test = degrees > 0 and fuller.fitted.any()
    return LikelihoodRatio(statistic, degrees, float(chdtrc(degrees, statistic)) if can_test else np.nan)
