import hmac

from django.conf import settings

from assignments.accounts.models import User
from assignments.publishing.models import Assignment


def hidden_seed(assignment: Assignment, student: User) -> int:
    """The seed of a student's own variant; 63 bits, to fit a signed 64-bit column."""
    message = f"{assignment.pk}:{student.pk}".encode()
    digest = hmac.digest(settings.OPTGRADE_SEED_SECRET.encode(), message, "sha256")
    return int.from_bytes(digest[:8], "big") >> 1
