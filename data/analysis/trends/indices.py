"""The standard indices of a group at one census."""

from dataclasses import dataclass, replace

import numpy as np

from data.analysis.illegitimacy.from_dataset import registered_share
from data.analysis.own_children import Estimates
from estimators.core.estimate import Estimate
from estimators.trends.indices import (
    CoaleTrussell,
    fit_coale_trussell,
    princeton_from_census,
    with_chance,
    with_intervals,
)

PRINCETON = ("If", "Ig", "Ih", "Im")
NO_SHARE = "A census cannot give Ih. Attach registered births, or enter the births within marriage."
ALL_TO_WIVES = "Ig counts every birth as within marriage."


@dataclass(frozen=True)
class Indices:
    """If, Ig, Ih, Im, M and m, each with its reason if it is missing."""

    figures: dict[str, Estimate]
    fit: CoaleTrussell | None
    illegitimate: float | None  # The share of births outside marriage behind Ig and Ih.


def _princeton(estimates: Estimates, illegitimate: float | None) -> dict[str, Estimate]:
    tfr = estimates["overall"].totals["tfr"]
    if np.isnan(tfr.value):
        return dict.fromkeys(PRINCETON, tfr)
    found = princeton_from_census(estimates.population, estimates["overall"], illegitimate)
    figures = {
        name: Estimate(value, note=tfr.flag)
        if not np.isnan(value)
        else Estimate.missing("No such women are counted.")
        for name, value in zip(PRINCETON, vars(found).values(), strict=True)
    }
    figures |= {
        name: replace(with_chance(figures[name].value, estimates.population), note=figures[name].note)
        for name in ("If", "Ig")
    }
    if illegitimate is None:
        figures["Ih"] = Estimate.missing(NO_SHARE)
    if found.marital > 1:
        flag = "Above the Hutterites' level: suspect chance or the data."
        figures["Ig"] = replace(figures["Ig"], note=flag, flag=flag)
    elif illegitimate is None and figures["Ig"].is_known:
        figures["Ig"] = replace(figures["Ig"], note=ALL_TO_WIVES)
    return figures


def indices(estimates: Estimates, variant: str) -> Indices:
    """The user's share of births within marriage comes before that of the registered births."""
    given, marital = estimates.chosen.selection.legitimate_share, estimates[variant]
    illegitimate = 1 - given / 100 if given < 100 else registered_share(estimates.chosen)
    fit = fit_coale_trussell(marital.five_year.births[1:], marital.five_year.exposure[1:])
    no_fit = Estimate.missing(marital.obstacle or "Too few births to fit the model.")
    level, control = with_intervals(fit, estimates.population, marital) if fit else (no_fit, no_fit)
    return Indices(_princeton(estimates, illegitimate) | {"M": level, "m": control}, fit, illegitimate)
