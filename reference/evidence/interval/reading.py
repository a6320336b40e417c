"""A search as the textbook method that it follows farthest, whichever one was asked for."""

from reference.evidence.interval.departures import keeps_to
from reference.evidence.interval.fibonacci import plan_of
from reference.evidence.interval.grids import grids_of
from reference.evidence.interval.replays import replay_of
from reference.evidence.interval.walk import NEAR_EPS, Replay
from reference.evidence.trial import Trial, per_trial

# As a share of the interval. A point this far off is about to change places with the other, and
# the log does not say which of the two the code then takes for the left one.
DRIFTED = 0.08


@per_trial
def own_search(trial: Trial) -> Replay | None:
    """None for a run that keeps to no such method: its own interval is then unknown."""
    replays = [replay_of(trial, "golden"), replay_of(trial, "dichotomy")]
    if plan_of(trial)[1]:
        replays[0] = plan_of(trial)[0]
    if "n" in trial.case.arguments:
        replays.insert(0, grids_of(trial, int(trial.case.arguments["n"])))
    farthest = max(replays, key=lambda replay: len(replay.stages))
    steady = all(
        stage.off <= DRIFTED
        for stage in farthest.stages
        if stage.part.length > trial.eps * NEAR_EPS
    )
    return farthest if steady and keeps_to(trial, farthest) else None
