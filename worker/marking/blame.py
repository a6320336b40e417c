"""Which finding explains which, and how many points mending each would return."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from reference.checks.verdict import WRONG_METHOD, Note, Rank
from reference.evidence.trial import Trial
from reference.task import Task
from worker.marking.scoring import Marks

# Among causes in one case: broken code, then what spoiled the answer, then a wrong step.
_CRITERIA = (None, "accuracy", "method", "convergence", "evaluations")
# Which findings can explain a loss in each criterion, besides its own.
_UPSTREAM = {"evaluations": ("method", "convergence"), "convergence": ("method",)}


@dataclass(eq=False)
class Group:
    """The notes that become one finding."""

    criterion: str | None
    notes: list[Note]
    points: float = 0.0
    cause: "Group | None" = None

    @cached_property
    def speaker(self) -> Note:
        """The note whose words are used: the most telling, on a case that the student can run."""
        size = Counter[str]()
        for note in self.notes:
            size[note.text.template] += len(note.trials)

        def vagueness(note: Note) -> tuple[Rank, bool, int, bool]:
            public = not (note.place.trial if note.place else note.trials[0]).case.hidden
            return note.rank, not public, -size[note.text.template], note.place is None

        return min(self.notes, key=vagueness)

    @cached_property
    def trials(self) -> dict[Trial, float]:
        """With the lowest mark that each got here."""
        marks: dict[Trial, float] = {}
        for note in self.notes:
            marks |= {trial: min(marks.get(trial, 1.0), note.mark) for trial in note.trials}
        return marks

    @property
    def depth(self) -> tuple[Rank, int]:
        return self.speaker.rank, _CRITERIA.index(self.criterion)


def in_order(
    task: Task, trials: Sequence[Trial], marks: Marks, groups: Sequence[Group]
) -> list[Group]:
    """Sets each group's `points` and `cause`. Causes go by points, each with its effects after."""
    _share_out(task, trials, marks, groups)
    for group in sorted(groups, key=lambda each: each.depth):
        if cause := _cause_of(group, groups):
            group.cause = cause.cause or cause
            group.cause.points += group.points
    _join_courses(groups)
    roots = [group for group in groups if group.cause is None]
    ordered = []
    for root in sorted(roots, key=lambda each: (-round(each.points, 1), each.depth)):
        effects = (group for group in groups if group.cause is root)
        ordered += [root, *sorted(effects, key=_nearness)]
    return ordered


def _nearness(effect: Group) -> tuple[bool, tuple[Rank, int], int]:
    return effect.speaker.code == "skipped", effect.depth, -len(effect.trials)


def _join_courses(groups: Sequence[Group]) -> None:
    """One unnamed fault makes a run stall on one case and crawl or diverge on the next."""
    courses = [
        group
        for group in groups
        if group.cause is None
        and group.speaker.rank is Rank.COURSE
        and group.speaker.code != "stopped-early"
    ]
    if not courses:
        return
    main = max(courses, key=lambda each: each.points)
    for group in groups:
        if group is not main and (group in courses or group.cause in courses):
            main.points += group.points if group.cause is None else 0.0
            group.cause = main


def _share_out(task: Task, trials: Sequence[Trial], marks: Marks, groups: Sequence[Group]) -> None:
    for name, weight in task.weights.items():
        losses: dict[Group, float] = defaultdict(float)
        for trial in trials:
            earned = marks.earned[name].get(trial)
            own = marks.verdicts[name].mark(trial) if earned is not None else 1.0
            own = 1.0 if name == "accuracy" else own
            if charged := [g for g in groups if g.criterion == name and trial in g.trials]:
                losses[min(charged, key=lambda g: (g.trials[trial], g.depth))] += 1 - own
            # The rest went with the answer.
            if spoiler := _deepest(_spoilers(trial, groups)):
                losses[spoiler] += own - (earned or 0.0)
        lost, total = weight * (1 - marks.criteria[name]), sum(losses.values())
        for group, loss in losses.items():
            group.points += lost * loss / total if total > 0 else 0.0
    uncapped = sum(weight * marks.criteria[name] for name, weight in task.weights.items())
    for group in groups:
        if group.speaker.code == WRONG_METHOD:
            group.points += uncapped - marks.score


def _spoilers(trial: Trial, groups: Iterable[Group]) -> list[Group]:
    """The findings that may be why a case was not solved. Waste alone spoils no answer."""
    return [each for each in groups if trial in each.trials and each.criterion != "evaluations"]


def _deepest(groups: Iterable[Group]) -> Group | None:
    return min(groups, key=lambda each: (each.depth, -len(each.trials)), default=None)


def _cause_of(group: Group, groups: Sequence[Group]) -> Group | None:
    """The deeper finding that stands behind at least half of this one's cases, or else one that
    comes before it."""
    if group.speaker.rank is Rank.CAUSE:
        return _deepest(each for each in groups if _shown_in_public(each, group))
    if group.speaker.code == "skipped":
        failed = (each for each in groups if each.criterion is None and each is not group)
        return max(failed, key=lambda each: len(each.trials), default=None)
    deeper = [each for each in groups if each.speaker.rank < group.speaker.rank]
    found = Counter(_behind(group, trial, deeper) for trial in group.trials)
    unexplained = found.pop(None, 0)
    if found and found.total() >= unexplained:
        return found.most_common(1)[0][0]
    return _deepest(each for each in deeper if _departs_before(each, group))


def _shown_in_public(cause: Group, effect: Group) -> bool:
    """A run that has left the method may end in any way. An ending that no public case shows is
    then put down to the departure that one does show."""
    departure, ending = cause.speaker.place, effect.speaker.place
    if (cause.criterion, effect.criterion) != ("method", "accuracy") or not (departure and ending):
        return False
    hidden_only = ending.trial.case.hidden and not departure.trial.case.hidden
    return hidden_only and cause.speaker.rank is Rank.CAUSE and ending.trial in cause.trials


def _departs_before(cause: Group, effect: Group) -> bool:
    """In the very run on which the effect is shown, however few others show the departure."""
    shown = effect.speaker.place
    if cause.criterion != "method" or cause.speaker.rank is not Rank.CAUSE or shown is None:
        return False
    steps = (n.place.step for n in cause.notes if n.place and n.place.trial is shown.trial)
    return any(step and step < (shown.step or 0) for step in steps)


def _behind(effect: Group, trial: Trial, deeper: Sequence[Group]) -> Group | None:
    if effect.criterion not in _UPSTREAM:
        return _deepest(_spoilers(trial, deeper))
    present = [each for each in deeper if trial in each.trials]
    upstream = (each for each in present if each.criterion in _UPSTREAM[effect.criterion])
    # A call made twice does not explain a loss greater than its own.
    beside = (
        each
        for each in present
        if each.criterion == effect.criterion and each.trials[trial] <= effect.trials[trial]
    )
    return _deepest(upstream) or _deepest(beside)
