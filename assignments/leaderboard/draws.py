"""Which problems an upload meets in a final: never any that its author had a result on before."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Min

from assignments.contests.models import Final, Finalist
from assignments.grading.models import GradingRun, RunState
from assignments.grading.seeds import own_final_seed


def unseen_seeds(final: Final, entering: Sequence[Finalist]) -> dict[int, int]:
    """By submission. The final's own seed, unless the upload could have been tuned to it.

    An upload that enters again meets the problems that it met before, so leaving the final and
    coming back with it is no second throw of the dice.
    """
    runs = GradingRun.objects.filter(submission__assignment=final.assignment_id).order_by()
    done = runs.filter(state=RunState.DONE)
    been_in = done.filter(seed=final.seed).values_list("submission__author", flat=True)
    returning = {each.student_id for each in entering}.intersection(been_in)
    met = defaultdict(list)
    theirs = done.filter(submission__author__in=returning)
    for student, pk, seed in theirs.values_list("submission__author", "pk", "seed"):
        met[student].append((pk, seed))
    # Uploads and the final take turns, so the runs' ids tell which came first.
    uploads = runs.filter(submission__author__in=returning).values_list("submission")
    first_run = dict(uploads.annotate(Min("id")))

    def seed_for(each: Finalist) -> int:
        seen = {seed for pk, seed in met[each.student_id] if pk < first_run[each.submission_id]}
        seed, draw = final.seed, 0
        while seed in seen:
            draw += 1
            seed = own_final_seed(final.seed, each.student_id, draw)
        return seed

    return {each.submission_id: seed_for(each) for each in entering}
