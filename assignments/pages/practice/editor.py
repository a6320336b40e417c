"""What the editor's script starts from."""

from django.urls import reverse
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.practice.drafts import draft_of, last_attempt
from assignments.publishing.models import Assignment
from assignments.publishing.versions import task_of


def editor_setup(user: User, assignment: Assignment) -> dict[str, object]:
    draft, attempt = draft_of(user, assignment), last_attempt(user, assignment)
    starter = task_of(assignment, assignment.current_version).starter()
    return {
        "owner": user.pk,
        "assignment": assignment.pk,
        "text": draft.text if draft.revision else attempt or starter,
        "revision": draft.revision,
        "origins": {"starter": starter, "attempt": attempt},
        "draftUrl": reverse("assignment-draft", args=[assignment.pk]),
        "runUrl": reverse("assignment-practice", args=[assignment.pk]),
        "words": _words(),
        # CodeMirror's own, by their English text.
        "phrases": {
            "Control character": _("Control character"),
            "Selection deleted": _("Selection deleted"),
        },
    }


def _words() -> dict[str, str]:
    return {
        "label": _("Your code"),
        "keys": _("Ctrl+Enter runs the code. Tab indents as you type; Esc and then Tab moves on."),
        "saving": _("Saving…"),
        "saved": _("Draft saved"),
        "unsaved": _("Not saved"),
        "keptHere": _("Your text is kept in this browser, and will be saved as soon as it can be."),
        "keptNowhere": _("This browser cannot keep your text. Copy it before you leave the page."),
        "offline": _("The site does not answer."),
        "signedOut": _("You are no longer signed in."),
        "gone": _("The site no longer has what this page asked for. Reload it."),
        "tooLong": _("The request holds too much text. Upload long code as a file."),
        "conflict": _(
            "The draft was changed in another tab or on another device. "
            "Your text here is not saved until you choose one of the two."
        ),
        "leftover": _("This browser holds another version of your code, perhaps not saved."),
        "starter": _("The editor now holds the starter."),
        "attempt": _("The editor now holds your last attempt."),
        "other": _("The editor now holds the other version."),
        "newer": _("The editor now holds a newer draft from another tab or device."),
        "empty": _("The editor is empty. Write your code first."),
        "starting": _("Waiting for a worker…"),
        "notRun": _("The code was not run."),
        "notSubmitted": _("Nothing was submitted."),
    }
