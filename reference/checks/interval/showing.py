"""Places in a search on an interval, with its points beside the method's."""

from reference.checks.places import Place, rows_to, told_apart
from reference.evidence.interval.departures import Departure
from reference.evidence.interval.probes import Probe, call_of, new_probes, step_of
from reference.evidence.interval.replays import TwoProbes
from reference.evidence.interval.walk import Part, Replay, Stage, look_up
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of a grid's nodes, no more are listed.
MOST_POINTS = 3


def at_probe(trial: Trial, probe: Probe, detail: Text) -> Place:
    return Place(trial, step_of(trial, probe), detail, (call_of(trial, probe),))


def at_end(trial: Trial, detail: Text) -> Place:
    """With no line: that of the last call is not where a run stops or returns."""
    return Place(trial, len(new_probes(trial)) or None, detail)


def beside(
    trial: Trial, point: Departure, detail: Text, places: dict[Probe, float] | None = None
) -> Place:
    before = new_probes(trial)[: point.step - 1]
    own = [*(probe.x for probe in before), point.own]
    method = [*((places or {}).get(probe) for probe in before), point.wanted]
    rows = rows_to(point.step, own, method)
    return Place(trial, point.step, detail, (point.call,), say("Point"), rows)


def departure_at(trial: Trial, probe: Probe, wanted: float) -> Departure:
    return Departure(step_of(trial, probe), call_of(trial, probe), probe.x, (wanted,))


def interval(part: Part) -> str:
    return "[{}, {}]".format(*told_apart(part.low, part.high))


def _places(replay: Replay) -> dict[Probe, float]:
    form, step = replay.form, len(replay.stages)
    ahead = replay.probes[replay.end : replay.end + form.reach]
    places = look_up(ahead, replay.next_places, form, replay.last, step)
    for stage in reversed(replay.stages):
        places |= stage.found
    return places


def out_of_place(trial: Trial, replay: Replay, point: Departure, part: Part | None = None) -> Place:
    """The point beside the one that the method takes after the student's comparisons. The log
    does not show the interval that the code holds, which may be the very fault."""
    part = part or replay.last
    missing = sorted(point.missing)[:MOST_POINTS]
    again = point.own if point.again is None else point.again
    pair = point.pair if point.again is None else ()
    own, known, low, high, *rest = told_apart(
        point.own, again, part.low, part.high, *missing, *pair
    )
    due = ", ".join(rest[: len(missing)] + ["…"] * (len(point.missing) > MOST_POINTS))
    own = ", ".join(rest[len(missing) :]) or own
    if point.again is None:
        does = say("your code evaluates {point}.", point=own)
    elif point.again == point.own:
        does = say("your code asks again for {point}.", point=own)
    else:
        does = say(
            "your code asks again for {known}, and then for {point}.", known=known, point=own
        )
    ends = f"[{low}, {high}]"
    if point.wanted is None or (
        replay.arrived and part is replay.last and part.distance(point.own)
    ):
        should = say("Your calls leave the interval {interval} by then.", interval=ends)
    elif isinstance(replay.form, TwoProbes):
        should = say(
            "At this step the method has the interval {interval} and evaluates two close points "
            "about {point}.",
            interval=ends,
            point=due,
        )
    else:
        should = say(
            "At this step the method has the interval {interval} and evaluates {point}.",
            interval=ends,
            point=due,
        )
    return beside(
        trial, point, say("{problem} {advice}", problem=does, advice=should), _places(replay)
    )


def wrong_part(trial: Trial, replay: Replay, stage: Stage, after: Stage, due: Part) -> Place:
    """`due` is what the comparison of `stage` leaves, and `after` is where the calls went."""
    probe = next(each for each in replay.probes[stage.end :] if each in after.found)
    chosen = after.around or stage.best
    other = chosen if chosen != stage.best else max(stage.points, key=lambda each: each.value)
    good, bad, own, *ends = told_apart(
        stage.best.x, other.x, probe.x, due.low, due.high, after.part.low, after.part.high
    )
    less, more = told_apart(stage.best.value, other.value)
    detail = say(
        "f is {less} at {good} and {more} at {bad}, so the method keeps {due}. Your code "
        "evaluates {point}, as if it had kept {kept}.",
        less=less,
        good=good,
        more=more,
        bad=bad,
        due="[{}, {}]".format(*ends[:2]),
        point=own,
        kept="[{}, {}]".format(*ends[2:]),
    )
    places = replay.form.places(due, replay.stages.index(after))
    new = [x for x in places if abs(x - stage.best.x) > 1e-2 * due.length] or places
    point = departure_at(trial, probe, min(new, key=lambda x: abs(x - probe.x)))
    return beside(trial, point, detail, _places(replay))
