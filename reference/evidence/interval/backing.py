"""Whether the calls of a search guarantee its answer, wherever the minimiser happens to lie."""

from reference.evidence.interval.probes import all_probes, last_bracket, new_probes, rounding
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.replays import TwoProbes
from reference.evidence.interval.walk import Part
from reference.evidence.trial import Trial

# In units of eps. A last comparison at a small distance δ adds δ/2 to what the textbook promises.
REACH = 1.1


def intervals_left(trial: Trial) -> list[Part]:
    """What the values leave, and what the code may hold with or without its last comparison."""
    parts = [Part(*ends)] if (ends := last_bracket(trial)) else []
    if (search := own_search(trial)) and search.stages:
        stage = search.stages[-1]
        parts += [stage.part, search.last]
        if isinstance(search.form, TwoProbes):
            # No later call shows where the last cut is made.
            parts += search.form.parts(stage, stage.best)[:2]
    return parts


def reach(answer: float, part: Part) -> float:
    """The greatest error that a minimiser in this interval would leave."""
    return max(answer - part.low, part.high - answer)


def is_best_point(trial: Trial, part: Part) -> bool:
    """Stopping at length 2·eps and returning the best point are each allowed, so both are."""
    noise, probes = rounding(trial), all_probes(trial)
    own = [probe.value for probe in probes if abs(probe.x - trial.answer) <= noise]
    ends = [p.value for p in probes if min(abs(p.x - part.low), abs(p.x - part.high)) <= noise]
    inside = part.length <= 2 * trial.eps + noise and part.distance(trial.answer) <= noise
    if not (inside and own):
        return False
    if (search := own_search(trial)) and any(
        abs(stage.best.x - trial.answer) <= noise for stage in search.stages[-1:]
    ):
        return True
    # A point that is first evaluated to report its value was not chosen by that value.
    reported = len(own) == 1 and abs(probes[-1].x - trial.answer) <= noise
    return own[0] <= min([probe.value for probe in probes] if reported else ends, default=own[0])


def shortfall(trial: Trial) -> float | None:
    """The error that the calls of a textbook search leave possible, if that is over eps."""
    # The values alone settle most runs, and reading the search takes longer than all other checks.
    if (proven := last_bracket(trial)) and reach(trial.answer, Part(*proven)) <= REACH * trial.eps:
        return None
    search, parts = own_search(trial), intervals_left(trial)
    if search is None or any(is_best_point(trial, part) for part in parts):
        return None
    # After equal values the code's own interval is unknown.
    if any(len({probe.value for probe in stage.points}) == 1 for stage in search.stages):
        return None
    # That holds for a last comparison at a small distance too, which is no stage.
    values = [probe.value for probe in new_probes(trial)]
    if values.count(min(values, default=0.0)) > 1:
        return None
    least = min((reach(trial.answer, part) for part in parts), default=0.0)
    return least if least > REACH * trial.eps else None
