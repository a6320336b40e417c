"""A regrade's share of a lab's typed numbers. They need no worker, so it is done at once."""

from assignments.labs.answers import RESULT_FIELDS, outdated_answers
from assignments.labs.models import Answer, Lab
from assignments.regrading.models import Recheck, Regrade

BATCH = 200


def recheck(regrade: Regrade, lab: Lab) -> None:
    rechecks = []
    for answer, new in outdated_answers(lab):
        before = {name: getattr(answer, name) for name in RESULT_FIELDS}
        rechecks.append(Recheck(regrade=regrade, answer=answer, before=before, basis=new.basis))
        for name in RESULT_FIELDS:
            setattr(answer, name, getattr(new, name))
    Recheck.objects.bulk_create(rechecks, BATCH)
    Answer.objects.bulk_update([each.answer for each in rechecks], RESULT_FIELDS, BATCH)


def undo_rechecks(regrade: Regrade) -> None:
    """An answer that a later regrade has checked against something else is left alone."""
    found = regrade.rechecks.select_related("answer").select_for_update(of=["answer"])
    restored = [Answer(pk=x.answer_id, **x.before) for x in found if x.answer.basis == x.basis]
    Answer.objects.bulk_update(restored, RESULT_FIELDS, BATCH)
