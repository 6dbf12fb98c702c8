"""What wives said of their children: means, shares, and groups at equal years married and age at marriage."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators.cohorts.rates import mean_family_size
from estimators.core.arrays import Floats, ratio, sum_into
from estimators.core.estimate import Basis, Estimate
from estimators.core.intervals import wilson_interval
from estimators.core.verdict import FEWEST_TO_JUDGE
from estimators.regression.poisson import PoissonModel, Reasons, fit

BAND = 5
FEWEST_IN_BAND = 10
_LAST_BAND = 50
_ROUNDING = 1e-6
# With so many wives, those who are set side by side are alike to within so many years.
_ALIKE_WITHIN = {20_000: 1, 1_000: 2, 0: BAND}
_REASONS = Reasons(entangled="Too few of these wives are like others in years married and age at marriage.")


@dataclass(frozen=True)
class Answers:
    """An entry for each kind of wife: `events` of `trials`, as in 2 dead of 5 born, or 5 born to 1 wife."""

    marriage_age: Floats
    years_married: Floats
    events: Floats
    trials: Floats
    n: Floats
    squares: Floats

    def where(self, is_chosen: NDArray[np.bool_]) -> "Answers":
        return Answers(*(column[is_chosen] for column in vars(self).values()))

    def married_for(self, shortest: float, longest: float = np.inf) -> "Answers":
        return self.where((self.years_married >= shortest) & (self.years_married <= longest))

    @property
    def with_no_events(self) -> "Answers":
        return replace(self, events=(self.events == 0).astype(float))

    @property
    def sampled(self) -> float:
        """The wives; of a survey, the size of a full count that would be as sure."""
        return float(ratio(self.n.sum() ** 2, self.squares.sum(), otherwise=0))

    def mean(self) -> Estimate:
        """Of the events, for a wife. There must be one."""
        mean, margin = mean_family_size(self.events, self.n, self.squares)
        lower, upper = (max(mean - margin, 0), mean + margin) if margin else (np.nan, np.nan)
        return Estimate(mean, lower, upper, basis=Basis(self.sampled))

    def percent(self) -> Estimate:
        """Of the trials. Deaths run in families, which widens Wilson's interval."""
        trials = self.n @ self.trials
        share = self.n @ self.events / trials
        variance = self.squares @ (self.events - share * self.trials) ** 2 / trials**2
        if_independent = trials**2 / (self.squares @ self.trials)
        worth = np.minimum(if_independent, ratio(share * (1 - share), variance, otherwise=np.inf))
        lower, upper = wilson_interval(share, worth)
        return Estimate(float(share), float(lower), float(upper), basis=Basis(self.sampled)).scaled(100)


def pooled_bands(answers: Answers) -> list[tuple[int, float]]:
    """The shortest and longest years married of each band: five years, or more until it has enough wives."""
    bands: list[tuple[int, float]] = []
    first = 0
    for last in range(BAND - 1, _LAST_BAND, BAND):
        sides = answers.married_for(first, last), answers.married_for(last + 1)
        if min(round(side.sampled) for side in sides) >= FEWEST_IN_BAND:
            bands.append((first, last))
            first = last + 1
    return [*bands, (first, np.inf)]


def _model(groups: Mapping[str, Answers], is_percent: bool) -> PoissonModel:
    """A Poisson model of group and stratum, scaled by how much wives who are alike in both truly vary."""
    wives = Answers(*map(np.concatenate, zip(*(vars(one).values() for one in groups.values()), strict=True)))
    group = np.repeat(np.arange(len(groups)), [len(one.n) for one in groups.values()])
    width = next(years for fewest, years in _ALIKE_WITHIN.items() if wives.sampled >= fewest)
    stratum = (wives.marriage_age // width * 1000 + wives.years_married // width).astype(int)
    cells, cell = np.unique(stratum * len(groups) + group, return_inverse=True)
    events, trials = (
        sum_into(cell, wives.n * counted, len(cells)) for counted in (wives.events, wives.trials)
    )
    factors = {"group": np.array(list(groups))[cells % len(groups)], "stratum": cells // len(groups)}

    model = fit(events, trials, factors)
    expected = ratio(model.fitted, trials)[cell] * wives.trials
    # A wife who makes up much of her stratum lies close to its fitted rate, whatever her answer.
    _, place = np.unique(stratum, return_inverse=True)
    in_stratum = sum_into(place, wives.n * expected, place.max() + 1)[place]
    free = wives.n * expected - ratio(wives.squares * expected**2, in_stratum, otherwise=0)
    scatter = wives.squares @ (wives.events - expected) ** 2
    dispersion = scatter / free.sum() if min(scatter, free.sum()) > _ROUNDING else 1
    if is_percent:
        # Deaths run in families, so less scatter than among strangers can only be luck.
        of_strangers = wives.squares @ (expected * (1 - expected / wives.trials))
        dispersion = max(dispersion, of_strangers / (wives.n @ expected))
    return fit(events / dispersion, trials / dispersion, factors, _REASONS)


def held_equal(groups: Mapping[str, Answers], is_percent: bool) -> tuple[dict[str, Estimate], float]:
    """Each group's figure had it the years married and ages at marriage of all; and the test of any gap."""
    from scipy.special import fdtrc

    own = {name: one.percent() if is_percent else one.mean() for name, one in groups.items()}
    if len(groups) < 2 or not any(one.events.any() for one in groups.values()):
        return own, np.nan
    model = _model(groups, is_percent)
    adjusted = model.adjusted("group")
    figures = {
        # None is none at any mix of wives.
        name: replace(adjusted[name].scaled(100 if is_percent else 1), basis=own[name].basis)
        if one.events.any()
        else own[name]
        for name, one in groups.items()
    }
    judged = {name: one for name, one in groups.items() if round(one.sampled) >= FEWEST_TO_JUDGE}
    if len(judged) < 2 or not any(one.events.any() for one in judged.values()):
        return figures, np.nan
    model = model if len(judged) == len(groups) else _model(judged, is_percent)
    # An F test, since the dispersion is estimated too.
    test, spare = model.test("group"), sum(one.sampled for one in judged.values()) - model.solution.rank
    return figures, float(fdtrc(test.degrees, spare, test.statistic / max(test.degrees, 1)))
