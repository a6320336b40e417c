"""Passes over the differences with which a run estimates the Hessian at its start."""

from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.evidence.call_log import CallLog
from reference.evidence.differences import DUST, WIDEST, plain_log
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.rays import along_rays
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial


def path_past_probes(trial: Trial) -> Path:
    return path_of(trial, _past_probes) if _probes(trial) else path_of(trial)


def _probes(trial: Trial) -> int:
    """How many of the first calls surround x0, by small moves along one axis or equally along
    two. None count unless every axis has its turn."""
    x0, count = trial.case.arguments["x0"], 0
    size, moved = 1 + np.abs(x0).max(), np.zeros(x0.size, dtype=bool)
    for call in plain_log(trial).calls:
        offset = np.abs(call.point - x0)
        moves = offset[~(offset <= DUST * size)]
        small = moves.size <= 2 and np.all(moves <= WIDEST * size)
        if not (small and np.allclose(moves, moves[:1], rtol=1e-3, atol=0)):
            break
        count += 1
        moved |= (offset > DUST * size) & (moves.size == 1)
    return count if moved.all() else 0


def _past_probes(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    calls, count, log = plain_log(trial).calls, _probes(trial), CallLog(trial.log.oracles)
    x0 = trial.case.arguments["x0"]
    log.calls = [call for call in calls[:count] if np.array_equal(call.point, x0)] + calls[count:]
    return along_rays(replace(trial, log=log, derived={}))
