"""Fertility in a batch of areas, with the births observed and those expected at the whole's rates."""

import numpy as np
from numpy.typing import NDArray

from estimators.areas.readings import Readings, scaled_variances
from estimators.core.arrays import Floats, filled, ratio
from estimators.core.estimate import Estimate
from estimators.own_children.counts import FERTILE_AGES, YEARS_AT_AGE, pooled
from estimators.own_children.division import Division
from estimators.own_children.population import Population
from estimators.own_children.rates import Fertilities
from estimators.own_children.results import Fertility
from estimators.own_children.schedule import dispersion_of


def _totals(areas: Fertilities, measure: str) -> list[Estimate]:
    """With the warnings that each area's own page gives."""
    totals = [areas.total(measure, at) for at in range(len(areas.obstacles))]
    return [total.noting(*said) if (said := areas.warnings(at)) else total for at, total in enumerate(totals)]


def marital_readings(batch: Population, whole: Fertility, whole_by_f: Fertility) -> dict[str, Readings]:
    """TMFR20 and TMFR25 by the variant of `whole`. Whichever that is, F says how much is chance."""
    if obstacle := whole.obstacle or whole_by_f.obstacle:
        return dict.fromkeys(whole.totals, Readings.missing(batch.shape[0], obstacle))
    by_f = Fertilities(batch, whole_by_f.variant)
    areas = by_f if whole.variant is by_f.variant else Fertilities(batch, whole.variant)
    readings = {}
    for measure, first_age in whole.variant.first_ages.items():
        is_counted = FERTILE_AGES[::5] >= first_age
        rates = np.where(is_counted, whole_by_f.five_year.value / 1000, 0)
        expected, variances = _expected_births(by_f.division, rates, whole_by_f)
        observed, usual = pooled(by_f.division.born)[:, is_counted].sum(1), whole_by_f.totals[measure].value
        readings[measure] = Readings(
            whole.totals[measure],
            _totals(areas, measure),
            expected / batch.mean_weight,
            usual * ratio(observed, expected),
            usual**2 * variances,
            _inflation(whole_by_f, is_counted),
        )
    return readings


def _expected_births(areas: Division, rates: Floats, whole: Fertility) -> tuple[Floats, Floats]:
    """E at these rates, and the variance of O / E: from the births, and from the area's marriage curve."""
    by_age = areas.schedule.exposure * rates
    expected = by_age.sum(1)
    assert whole.working is not None
    married = ratio(whole.five_year.exposure, pooled(whole.working.adults @ YEARS_AT_AGE), otherwise=0)
    dispersion = dispersion_of(rates, married, areas.births.per_child)
    of_births = (by_age * dispersion).sum(1) * areas.births.one_child
    of_curve = ((by_age[:, None, :] @ areas.schedule.exposure_noise) ** 2).sum((1, 2))
    return expected, ratio(of_births + of_curve, expected**2)


def _inflation(whole: Fertility, is_counted: NDArray[np.bool_]) -> float:
    """A total weights its age groups equally, so it varies more than O / E, which goes by exposure."""
    groups = whole.five_year
    rates, years = groups.value[is_counted], groups.exposure[is_counted]
    inflation = ratio(rates, years, otherwise=0).sum() / rates.sum() ** 2 * (rates * years).sum()
    return max(float(inflation), 1)


def overall_readings(batch: Population, whole: Fertility, whole_weight: float) -> Readings:
    """The TFR. One sampled woman of the whole stands for `whole_weight` people."""
    areas, total = Fertilities(batch, whole.variant), whole.totals["tfr"]
    expected = pooled(areas.division.years) @ filled(whole.five_year.value) / 1000
    sizes = expected / batch.mean_weight
    return Readings(
        total,
        _totals(areas, "tfr"),
        sizes,
        total.value * ratio(areas.division.born.sum(1), expected),
        scaled_variances(total, whole.five_year.births.sum() / whole_weight, sizes),
    )
