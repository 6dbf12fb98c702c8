"""Newton's method for a Poisson model of factors.

Every value of every factor has a term. The factor with most values is absorbed: its block of the information
matrix is diagonal, so only the other terms' Schur complement is inverted. Terms are then not unique, and a
contrast is known only if it is at right angles to the directions that the cells leave open.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from estimators.core.arrays import Floats, ratio, sum_into

Terms = NDArray[np.int_]

CONSTANT = ""  # The name of a factor that has one value, and so is the intercept.
LONGEST_STEP = 2.0  # In the log of a cell's rate.
MOST_STEPS = 200


@dataclass(frozen=True)
class Design:
    """For each factor, every cell's term; and the range of terms that the factor owns."""

    columns: dict[str, Terms]
    spans: dict[str, range]
    size: int

    @classmethod
    def of(cls, codes: Mapping[str, Terms], cells: int) -> "Design":
        columns, spans, size = {}, {}, 0
        for name, column in {CONSTANT: np.zeros(cells, dtype=int), **codes}.items():
            columns[name] = column + size
            spans[name] = range(size, size + int(column.max(initial=0)) + 1)
            size = spans[name].stop
        return cls(columns, spans, size)

    def terms_of(self, factor: str) -> Terms:
        return np.array(self.spans[factor])

    def without(self, factor: str) -> "Design":
        columns = {name: column for name, column in self.columns.items() if name != factor}
        return Design(columns, self.spans, self.size)

    def sums(self, per_cell: Floats) -> Floats:
        """For each term, the sum over its cells."""
        return np.sum([sum_into(column, per_cell, self.size) for column in self.columns.values()], axis=0)

    def predict(self, per_term: Floats) -> Floats:
        """For each cell, the sum over its terms."""
        return np.sum([per_term[column] for column in self.columns.values()], axis=0)


@dataclass(frozen=True)
class Information:
    """An information matrix, whose inverse is `diag(own) + reduced @ inverse(complement) @ reduced.T`."""

    own: Floats
    reduced: Floats
    complement: Floats

    @classmethod
    def of(cls, design: Design, weights: Floats) -> "Information":
        largest, *others = sorted(design.columns, key=lambda name: -len(design.spans[name]))
        kept = [term for name in others for term in design.spans[name]]
        place = np.zeros(design.size, dtype=int)
        place[kept] = np.arange(len(kept))
        places = {name: place[design.columns[name]] for name in others}
        products = np.zeros(design.size * len(kept))
        for row, column in product(design.columns, others):
            products += sum_into(design.columns[row] * len(kept) + places[column], weights, len(products))
        crossed = products.reshape(design.size, len(kept))
        own = ratio(np.ones(design.size), sum_into(design.columns[largest], weights, design.size), 0)
        reduced = -own[:, None] * crossed
        reduced[kept, place[kept]] = 1
        return cls(own, reduced, reduced.T @ crossed)

    def open_directions(self) -> Floats:
        """Of the terms that are not absorbed: a column for each way to move them that changes no cell."""
        sizes, directions = np.linalg.eigh(self.complement)
        return directions[:, sizes < 1e-9 * sizes.max(initial=1)]

    def covariance(self, open_directions: Floats) -> Floats:
        scale = self.complement.max(initial=1)
        return np.linalg.inv(self.complement + scale * open_directions @ open_directions.T)


@dataclass(frozen=True)
class Solution:
    effects: Floats
    fitted: Floats
    log_likelihood: float  # Less a constant of the cells.
    rank: int
    information: Information
    open_directions: Floats

    def errors(self, terms: Terms, offset: Floats) -> tuple[Floats, Floats]:
        """Of each term's effect plus `offset @ effects`: its own variance, and deviations that all share.

        The variance is NaN where the cells do not settle that sum.
        """
        own, reduced = self.information.own, self.information.reduced
        rows = reduced[terms] + offset @ reduced
        deviations = rows @ np.linalg.cholesky(self.information.covariance(self.open_directions))
        of_offset = np.full(len(terms), np.sqrt(offset**2 @ own))
        is_known = np.abs(rows @ self.open_directions).max(axis=1, initial=0) < 1e-6
        return np.where(is_known, own[terms], np.nan), np.column_stack([deviations, of_offset])


def solve(design: Design, events: Floats, exposure: Floats) -> Solution:
    """The maximum of the likelihood. Cells whose rate is best put at zero are fitted so, and set aside."""
    layout = Information.of(design, np.where(exposure > 0, 1.0, 0.0))
    rank = np.count_nonzero(layout.own) + len(layout.complement) - layout.open_directions().shape[1]
    observed = design.sums(events)
    exposure = np.where(design.predict(np.where(observed > 0, 0.0, 1.0)) > 0, 0, exposure)
    effects = _first_guess(design, observed, exposure)
    open_directions = None
    for _ in range(MOST_STEPS):
        used = exposure > 0
        if open_directions is None:
            open_directions = Information.of(design, used.astype(float)).open_directions()
        log_rates = np.where(used, design.predict(effects), 0)
        fitted = exposure * np.exp(log_rates)
        information = Information.of(design, fitted)
        score = observed - design.sums(fitted)
        reduced = information.reduced
        step = information.own * score + reduced @ (
            information.covariance(open_directions) @ (score @ reduced)
        )
        moves = np.where(used, design.predict(step), 0)
        longest = np.abs(moves).max(initial=0)
        if longest < 1e-7:
            log_likelihood = float(events @ log_rates - fitted.sum())
            return Solution(effects, fitted, log_likelihood, int(rank), information, open_directions)
        effects = effects + step * min(1, LONGEST_STEP / longest)
        # A step that moves nothing but empty cells, and those downwards, could be repeated for ever.
        sinking = (events == 0) & (moves < -0.1)
        if sinking.any() and moves.max() < 1e-4 and moves[events > 0].min() > -1e-4:
            exposure, open_directions = np.where(sinking, 0, exposure), None
    raise ArithmeticError("The Poisson model did not converge.")


def _first_guess(design: Design, observed: Floats, exposure: Floats) -> Floats:
    """One round of proportional fitting."""
    effects, fitted = np.zeros(design.size), exposure
    for column in design.columns.values():
        factors = ratio(observed, sum_into(column, fitted, design.size), 1)
        effects += np.log(factors)
        fitted = fitted * factors[column]
    return effects
