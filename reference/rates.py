"""Estimates of how fast a sequence of errors goes to zero."""

import numpy as np

from reference.arrays import Vector

# Iterates of size 1-10 carry rounding of about 1e-15; a hundred times that is still signal.
ROUNDING_FLOOR = 1e-13


def above_floor(errors: Vector) -> Vector:
    """The errors up to the first that is lost in rounding or not finite."""
    lost = np.flatnonzero(~(np.isfinite(errors) & (errors > ROUNDING_FLOOR)))
    return errors[: lost[0]] if lost.size else errors


def order(errors: Vector) -> float | None:
    """The p of e[k+1] = C·e[k]^p, fitted to the last four errors; None with fewer than three."""
    logs = np.log(above_floor(errors)[-4:])
    if logs.size < 3 or np.ptp(logs[:-1]) == 0:
        return None
    before = logs[:-1] - logs[:-1].mean()
    return float(before @ logs[1:] / (before @ before))


def ratio(errors: Vector, last: int | None = None) -> float | None:
    """The geometric mean of e[k+1]/e[k], over all steps or the `last` few."""
    kept = above_floor(errors)
    if last is not None:
        kept = kept[-last - 1 :]
    if kept.size < 2:
        return None
    return float((kept[-1] / kept[0]) ** (1 / (kept.size - 1)))
