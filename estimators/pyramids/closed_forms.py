"""Total fertility from an age pyramid: the closed forms, and which estimator suits which inputs.

Source: Hauer and Schmertmann (2020), "Population pyramids yield accurate estimates of total fertility
rates", Demography, doi:10.1007/s13524-019-00842-x.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from estimators.pyramids.bayes import Posterior, btfr, btfr_obstacle
from estimators.pyramids.intervals import METHOD_ERRORS, TAILS, MethodError, chance_limits, widened

WOMEN_AGES = tuple(range(15, 50, 5))
FERTILE_YEARS = 35
CHILD_YEARS = 5

METHODS = {"itfr": "iTFR", "xtfr": "xTFR", "itfr_plus": "iTFR+", "xtfr_plus": "xTFR+", "btfr": "bTFR"}
# With no mortality figure, an iTFR this high is taken as a sign that many children die.
HIGH_FERTILITY = 3.0


@dataclass(frozen=True)
class Pyramid:
    """The counts that the estimators read. `women_by_age` runs from 15-19 to 45-49 and adds up to `women`."""

    children: float
    women: float
    women_by_age: tuple[float, ...] | None = None
    q5: float | None = None
    fertile_years: float = FERTILE_YEARS
    child_years: float = CHILD_YEARS

    @property
    def has_usual_ages(self) -> bool:
        return (self.fertile_years, self.child_years) == (FERTILE_YEARS, CHILD_YEARS)


@dataclass(frozen=True)
class ClosedForms:
    """Each key of METHODS is in `values`, or in `missing` with the reason."""

    values: dict[str, float]
    missing: dict[str, str]
    posterior: Posterior | None = None


def itfr(
    children: float, women: float, fertile_years: float = FERTILE_YEARS, child_years: float = CHILD_YEARS
) -> float:
    """(span of fertile ages / width of the child group) x C / W, which for people is 7 C / W.

    The lions of the paper's Table 2, whose observed TFR is also 10.38:

    >>> round(itfr(2643, 3819, fertile_years=15, child_years=1), 2)
    10.38
    """
    return fertile_years / child_years * children / women


def xtfr(children: float, women_by_age: tuple[float, ...]) -> float:
    """(10.65 - 12.55 p) x C / W, where p is the share of women aged 15-49 who are 25-34 (equation 5).

    >>> round(xtfr(100, (50,) * 7), 3)
    2.018
    """
    women = sum(women_by_age)
    return (10.65 - 12.55 * sum(women_by_age[2:4]) / women) * children / women


def allow_for_child_deaths(tfr: float, q5: float) -> float:
    """TFR / (1 - 0.75 q5), which turns iTFR and xTFR into iTFR+ and xTFR+ (equations 6 and 7).

    >>> round(allow_for_child_deaths(4.25, 0.2), 2)
    5.0
    """
    return tfr / (1 - 0.75 * q5)


def q5_from_survival(alive: Sequence[float]) -> float:
    """Under-five mortality, from the share of births alive at each completed age (Lx).

    The fifth birthday lies midway between L4 and L5. Without L5, survival goes on falling as from L3 to L4.

    >>> round(q5_from_survival([0.9, 0.85, 0.83, 0.82, 0.81, 0.80]), 3)
    0.195
    """
    at_5 = alive[4] ** 2 / alive[3] if math.isnan(alive[5]) else alive[5]
    return float(1 - (alive[4] + at_5) / 2)


def estimate_pyramid(pyramid: Pyramid, skip_btfr: str = "") -> ClosedForms:
    """Every estimator that the inputs allow. `skip_btfr` is a reason to leave out the slow one."""
    children, by_age, q5 = pyramid.children, pyramid.women_by_age, pyramid.q5
    no_ages, no_q5 = _why_no_ages(pyramid), _why_no_mortality(pyramid)
    values = {"itfr": itfr(children, pyramid.women, pyramid.fertile_years, pyramid.child_years)}
    missing = {"xtfr": no_ages, "itfr_plus": no_q5, "btfr": no_ages or no_q5}
    if by_age and not no_ages:
        values["xtfr"] = xtfr(children, by_age)
        if values["xtfr"] < 0:
            del values["xtfr"]
            missing["xtfr"] = "Its formula turns negative when over 85% of the women are aged 25-34."
    missing["xtfr_plus"] = missing["xtfr"] or no_q5
    if q5 is not None and not no_q5:
        values |= {f"{name}_plus": allow_for_child_deaths(value, q5) for name, value in values.items()}

    posterior = None
    if by_age and q5 is not None and not missing["btfr"]:
        missing["btfr"] = btfr_obstacle(children, by_age, q5) or skip_btfr
        if not missing["btfr"]:
            posterior = btfr(children, by_age, q5)
            values["btfr"] = posterior.median
    return ClosedForms(values, {name: reason for name, reason in missing.items() if reason}, posterior)


def calibrated_intervals(
    pyramid: Pyramid, estimates: ClosedForms, errors: Mapping[str, MethodError] = METHOD_ERRORS
) -> dict[str, tuple[float, float]]:
    """An 80% interval for the true TFR by each method. None for other age spans, which were not tested.

    iTFR and xTFR ignore child deaths. Where those are known, their intervals allow for them, and reach down
    to the estimate.
    """
    if not pyramid.has_usual_ages:
        return {}
    per_child = estimate_pyramid(replace(pyramid, children=1), skip_btfr="Not needed.").values
    fewest, most = chance_limits(pyramid.children)
    intervals = {}
    for name, value in estimates.values.items():
        if name == "btfr" and estimates.posterior:
            limits = [value, *map(estimates.posterior.quantile, TAILS)]
        elif (scale := per_child.get(f"{name}_plus", per_child.get(name))) is not None:
            limits = [scale * pyramid.children, scale * fewest, scale * most]
        else:
            continue
        low, high = widened(limits[0], limits[1], limits[2], float(errors[name].at(pyramid.women)))
        intervals[name] = min(low, value), high
    return intervals


def _why_no_ages(pyramid: Pyramid) -> str:
    if not pyramid.has_usual_ages:
        return "It holds only for women aged 15-49 and children under 5."
    return "" if pyramid.women_by_age else "It needs women in five-year age groups."


def _why_no_mortality(pyramid: Pyramid) -> str:
    if pyramid.child_years != CHILD_YEARS:
        return "It holds only for children under 5."
    return "It needs under-five mortality (q5)." if pyramid.q5 is None else ""


def advise(pyramid: Pyramid, estimates: ClosedForms) -> tuple[str, str]:
    """The estimator that suits these inputs, and why. It follows the paper's conclusion."""
    values = estimates.values
    if "btfr" in values:
        return "btfr", (
            "Both the women's ages and child mortality are known. bTFR uses them all, allows for error in "
            "the mortality figure, and had the smallest errors in the paper's tests."
        )
    if "xtfr_plus" in values:
        return "xtfr_plus", "It allows both for the women's ages and for the children who have died."
    if "itfr_plus" in values:
        return "itfr_plus", "It allows for the children who have died, and needs no detail of women's ages."
    if not pyramid.has_usual_ages:
        return "itfr", "It is the only estimator that holds for other age spans."
    if "xtfr" not in values:
        return (
            "itfr",
            "It needs only the two totals. It is too low where many children die: add under-five mortality "
            "if you can.",
        )
    if values["itfr"] >= HIGH_FERTILITY:
        return "itfr", (
            "Fertility is high, so child mortality may be too, and it is not given. iTFR's two errors then "
            "partly cancel, and it beats xTFR. If you know that few children die, use xTFR."
        )
    return "xtfr", (
        "It allows for the women's ages, and suits a population where few children die. If many do, add "
        "that figure, or else use iTFR."
    )
