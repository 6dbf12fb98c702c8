"""The mode of a smooth posterior, for one population or for a batch along leading axes."""

from collections.abc import Callable

import numpy as np

from estimators.core.arrays import Floats

# At some parameters [..., k]: the log posterior, its gradient, and the information matrix.
Evaluation = tuple[Floats, Floats, Floats]
_MOST_STEPS = 80
_LONGEST_STEP = 3
_TOLERANCE = 1e-12  # Of the log posterior: the gain that one more step must promise.


def posterior_mode(start: Floats, evaluate: Callable[[Floats], Evaluation]) -> tuple[Floats, Floats]:
    """The mode and its covariance, by Newton's method. A step that does not climb is halved."""
    best, (height, gradient, information) = start, evaluate(start)
    stride = np.ones_like(height)
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(information, gradient[..., None])[..., 0]
        # One that has arrived stays put, so that its result does not depend on the rest of its batch.
        is_moving = stride * (step * gradient).sum(-1) > _TOLERANCE * (1 + np.abs(height))
        if not is_moving.any():
            break
        length = stride / np.maximum(np.abs(step).max(-1) / _LONGEST_STEP, 1)
        trial = best + step * length[..., None]
        new_height, new_gradient, new_information = evaluate(trial)
        climbs = np.asarray(is_moving & (new_height > height))
        best = np.where(climbs[..., None], trial, best)
        height = np.where(climbs, new_height, height)
        gradient = np.where(climbs[..., None], new_gradient, gradient)
        information = np.where(climbs[..., None, None], new_information, information)
        stride = np.where(climbs, np.minimum(2 * stride, 1), stride / 2)
    return best, np.asarray(np.linalg.inv(information), dtype=float)
