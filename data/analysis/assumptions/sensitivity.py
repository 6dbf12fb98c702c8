"""How far each assumption moves an own-children estimate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from data.analysis.assumptions.limits import why_not
from data.analysis.own_children import Estimates, estimates_for
from data.library import Library
from data.selection import SETTINGS
from data.selection.resolving import Resolved
from estimators.core.estimate import Estimate

STANDARD_SETTINGS = ("standard_dataset", "standard_year", "standard_place_type")


@dataclass(frozen=True)
class Trial:
    """One assumption changed, and the rest left as they are. None restores a setting's default."""

    label: str
    changes: Mapping[str, Any]


TRIALS = (
    Trial("No mortality adjustment", {"mortality": "none"}),
    Trial("Mortality 10% higher", {"mortality_change": 10}),
    Trial("Mortality 10% lower", {"mortality_change": -10}),
    Trial("National life table", {"mortality": "national"}),
    Trial("The census's own mortality", {"mortality": "census"}),
    Trial("Smoothed child ages", {"smooth_child_ages": True}),
    Trial("10% of infants missed", {"missed_infants": 10}),
    Trial("3% of ages 1–4 missed", {"missed_children": 3}),
    Trial("Unlinked: single mothers", {"unlinked": "like_single"}),
    Trial("Servants left out", {"without_servants": True}),
    Trial("95% born in marriage", {"legitimate_share": 95}),
    Trial("Absent husbands allowed", {"wives": "married"}),
    Trial("All ever-married women", {"wives": "ever_married"}),
    Trial("Faulty answers kept", {"sample": "all"}),
    Trial("Smoothed men married", {"smooth_men": True}),
    Trial("Years married ignored", {"ignore_years_married": True}),
    Trial("Totals from single years", {"single_year_totals": True}),
    Trial("Areas in every census", {"common_areas": True}),
)


@dataclass(frozen=True)
class TrialResult:
    trial: Trial
    total: Estimate  # Missing, with the reason, if the trial cannot apply.
    change: float  # As a share of the current estimate.
    totals: Mapping[str, Estimate]  # By every measure.

    @property
    def applies(self) -> bool:
        return self.change == self.change


@dataclass(frozen=True)
class Sensitivity:
    variant: str
    measure: str
    current: Estimate
    outcomes: list[TrialResult]  # The largest change first, and those that cannot apply last.


def _open_trials(chosen: Resolved) -> list[Trial]:
    """The usual trials that are not yet in force, and the undoing of each assumption that is."""
    in_force = chosen.selection.changed(lambda declared: declared.assumption)
    trials = [trial for trial in TRIALS if not trial.changes.items() <= in_force.items()]
    for name, value in in_force.items():
        if name not in STANDARD_SETTINGS:
            usual = (trial.label for trial in TRIALS if trial.changes == {name: value})
            trials.append(Trial(f"Undo: {next(usual, SETTINGS[name].describe(value))}", {name: None}))
    if in_force.keys() & STANDARD_SETTINGS:
        trials.append(Trial("Undo: another standard", dict.fromkeys(STANDARD_SETTINGS)))
    return trials


def _other_standards(chosen: Resolved) -> list[Trial]:
    dataset, default = chosen.dataset, dict.fromkeys(STANDARD_SETTINGS)
    others: list[tuple[str, object]] = [
        ("standard_year", year) for year in dataset.years if year != chosen.year
    ]
    others += [("standard_place_type", label) for label in dataset.labels("place_type", chosen.year)]
    trials = [Trial(f"Standard: {value}", default | {name: value}) for name, value in others]
    return [trial for trial in trials if chosen.selection.but(**trial.changes) != chosen.selection]


def sensitivity(library: Library, estimates: Estimates) -> Sensitivity:
    """Try each assumption in turn on the selection's variant."""
    chosen, variant = estimates.chosen, estimates.focus
    measure = "tfr" if variant == "overall" else chosen.selection.measure
    current = estimates[variant].totals[measure]

    def outcome(trial: Trial) -> TrialResult:
        reasons = (why_not(estimates, name, value) for name, value in trial.changes.items())
        if reason := next(filter(None, reasons), ""):
            totals = dict.fromkeys(estimates[variant].totals, Estimate.missing(reason))
        else:
            totals = estimates_for(library, chosen.but(**trial.changes))[variant].totals
        return TrialResult(trial, totals[measure], totals[measure].value / current.value - 1, totals)

    trials = _open_trials(chosen)
    if estimates.population.counts.years_married is None:  # Most censuses have none to ignore.
        trials = [trial for trial in trials if not trial.changes.get("ignore_years_married")]
    outcomes = [outcome(trial) for trial in trials]
    if variant == "E.std":
        # A dataset can offer a dozen standards; the two that pull furthest each way bound the rest.
        tried = [found for trial in _other_standards(chosen) if (found := outcome(trial)).applies]
        tried.sort(key=lambda found: found.change)
        outcomes += tried[:1] + tried[1:][-1:]
    else:
        outcomes.append(outcome(Trial("Another standard", {"standard_year": chosen.year})))
    outcomes.sort(key=lambda found: -abs(found.change) if found.applies else 1)
    return Sensitivity(variant, measure, current, outcomes)
