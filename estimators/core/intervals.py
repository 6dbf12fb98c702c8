"""95% intervals for counts and shares."""

import numpy as np

from estimators.core.arrays import Floats, ratio

Z_95 = 1.959964


def gamma_interval(value: Floats, variance: Floats, one_event: Floats) -> tuple[Floats, Floats]:
    """By Byar's approximation. `one_event` scales it when nothing was observed.

    With Poisson variance it is the exact Poisson interval: 10 events give 4.8 to 18.4.
    """
    unit = np.where(value > 0, ratio(variance, value), one_event)
    events = ratio(value, unit)
    with np.errstate(divide="ignore", invalid="ignore"):
        lower = events * np.maximum(1 - 1 / (9 * events) - Z_95 / (3 * np.sqrt(events)), 0) ** 3
    more = events + 1
    upper = more * (1 - 1 / (9 * more) + Z_95 / (3 * np.sqrt(more))) ** 3
    return unit * lower, unit * upper


def wilson_interval(share: Floats, sampled: Floats) -> tuple[Floats, Floats]:
    """Wilson's interval for a share of `sampled` people. Newcombe's (1998) example, 81 of 263:

    >>> np.round(wilson_interval(np.array(81 / 263), np.array(263)), 4).tolist()
    [0.2553, 0.3662]
    """
    pull = ratio(np.asarray(Z_95**2), sampled)
    centre = (share + pull / 2) / (1 + pull)
    margin = np.sqrt(np.maximum(pull * share * (1 - share), 0) + pull**2 / 4) / (1 + pull)
    return np.maximum(centre - margin, 0), np.minimum(centre + margin, 1)
