from assignments.own_tasks import jobs
from assignments.own_tasks.changing import finish
from reference.text import Text
from worker.tryout.outcome import Outcome


def end_trials(refusal=None):
    """Without running anything."""
    while tryout := jobs.claim_next():
        finish(tryout, Outcome(done=1, total=1, refusal=refusal and Text(refusal)))
