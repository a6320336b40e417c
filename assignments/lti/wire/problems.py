"""Why a request to a platform failed. A worker stores it, and staff read it in their language."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from assignments.validators import NOT_PLAIN_TEXT

# Enough for the sentence of an error, and not for the page around it.
MAX_DETAIL = 300


class Problem(TextChoices):
    ADDRESS = "address", _("This site may not call that address.")
    ELSEWHERE = "elsewhere", _("The platform pointed to another address, which was not followed.")
    UNREACHABLE = "unreachable", _("The platform did not answer.")
    BUSY = "busy", _("The platform is busy or down.")
    FAULT = "fault", _("The platform reported a fault of its own.")
    ACCESS = "access", _("The platform did not accept this site's key or its rights.")
    UNREADABLE = "unreadable", _("The platform's answer could not be read.")
    STALE = "stale", _("The platform holds a mark with a later time.")
    GONE = "gone", _("The platform no longer has it.")
    REFUSED = "refused", _("The platform refused it.")


# The platform has decided about this one request. Another try would only repeat its side effects.
FINAL = (Problem.REFUSED, Problem.GONE)


class PlatformError(Exception):
    def __init__(self, problem: Problem, detail: object = "", retry_after: int = 0) -> None:
        self.problem, self.retry_after = problem, retry_after
        self.detail = one_line(str(detail), MAX_DETAIL)
        super().__init__(problem.value, self.detail)

    def __str__(self) -> str:
        return f"{self.problem.label} {self.detail}".strip()


def one_line(text: str, most: int) -> str:
    """A platform's words as we can store them."""
    return " ".join(NOT_PLAIN_TEXT.sub(" ", text).split())[:most]
