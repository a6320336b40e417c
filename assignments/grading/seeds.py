import hashlib
import hmac

from django.conf import settings

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from worker.intake import Upload


def hidden_seed(assignment: Assignment, student: User, upload: Upload | None = None) -> int:
    """The seed of the hidden cases; 63 bits, to fit a signed 64-bit column.

    Whatever an upload could carry answers in changes the cases. That includes its name, which the
    code can read.
    """
    if assignment.is_contest:
        return contest_seed(assignment)
    message = f"{assignment.pk}:{student.pk}".encode()
    if upload:
        message += hashlib.sha256(upload.content).digest() + upload.name.encode(errors="replace")
    return _seed(message)


def contest_seed(contest: Assignment, final: int = 0) -> int:
    """The same for every entrant and attempt: of the visible ranking, or of a numbered final."""
    return _seed(f"contest:{contest.pk}:{final}".encode())


def own_final_seed(final_seed: int, student: int, draw: int) -> int:
    """For an entrant who had met the final's problems before they made their upload.

    A sweep asks, in a process that need not have the site's secret. The final's seed is as hidden.
    """
    return _seed(f"rejoined:{student}:{draw}".encode(), key=str(final_seed))


def _seed(message: bytes, key: str = "") -> int:
    digest = hmac.digest((key or settings.OPTGRADE_SEED_SECRET).encode(), message, "sha256")
    return int.from_bytes(digest[:8], "big") >> 1
