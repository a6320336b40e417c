"""Deep Linking: staff pick assignments, and the platform makes a link and a column for each."""

from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pylti1p3.deep_link import DeepLink

from assignments.accounts.models import User
from assignments.archiving.guard import why_read_only
from assignments.courses.models import Course
from assignments.courses.permissions import can_manage, require_staff
from assignments.courses.trail import record
from assignments.lti.launching import Launch, Refused
from assignments.lti.models import LtiContext
from assignments.lti.names import keep_name, named_assignments
from assignments.lti.people import places
from assignments.lti.platforms.keys import registration_of
from assignments.lti.wire.messages import HISTORY_VARIABLE, NAME_PARAMETER, Message
from assignments.publishing.actions import publish_task
from assignments.publishing.models import Assignment
from assignments.wording import translated
from reference.catalogue import all_tasks

LINK = "ltiResourceLink"
ANSWER = "https://purl.imsglobal.org/spec/lti-dl/claim/"
# Open edX's limit.
MAX_LABEL = 100


class Choices(NamedTuple):
    assignments: dict[str, Assignment]
    catalogue: dict[str, str]
    """The titles, by slug, of the tasks that picking would publish."""


def require_answerable(message: Message) -> None:
    if not (message.is_picking and message.answer_origin and LINK in message.accepted_types):
        raise Refused(_("The platform takes no link to an assignment in this place."))


def choices_for(actor: User, course: Course) -> Choices:
    require_staff(actor, course)
    named = named_assignments(course)
    rest = [each for each in all_tasks() if each.slug not in named]
    offered = rest if can_manage(actor, course) else []
    return Choices(named, {each.slug: translated(each.title, each.slug) for each in offered})


@transaction.atomic
def pick(
    actor: User, launch: Launch, context: LtiContext, names: Sequence[str], launch_url: str
) -> str:
    """The signed answer for the platform."""
    course, names = places.locked(context).course, list(dict.fromkeys(names))
    if reason := why_read_only(course):
        raise ValidationError(reason)
    choices = choices_for(actor, course)
    if not names or not set(names) <= {*choices.assignments, *choices.catalogue}:
        raise ValidationError(_("Choose from the list."))
    if len(names) > 1 and not launch.message.accepts_several:
        raise ValidationError(_("The platform takes one link at a time here."))
    items = []
    for name in names:
        assignment = choices.assignments.get(name) or publish_task(actor, course, name)
        keep_name(assignment, name)
        items.append(_item(launch.message, name, assignment, launch_url))
        template = gettext_noop("Picked “%(title)s” for a link on the platform.")
        record(actor, course, "lti.pick", template, title=assignment)
    now = timezone.now()
    LtiContext.objects.filter(pk=context.pk).update(picked_at=now, columns_due_at=now)
    return answer(launch, items)


def answer(launch: Launch, items: Sequence[dict[str, Any]] = ()) -> str:
    """With no items it tells the platform that the person has changed their mind."""
    message = launch.message
    settings: Any = {"data": message.answer_data}
    link = DeepLink(registration_of(launch.platform), message.deployment_id, settings)
    # The library's own items cannot ask for a window.
    claims = link.get_message_jwt([]) | {f"{ANSWER}content_items": list(items)}
    return str(
        link.encode_jwt({name: value for name, value in claims.items() if value is not None})
    )


def _item(message: Message, name: str, assignment: Assignment, launch_url: str) -> dict[str, Any]:
    title = assignment.display_title
    item: dict[str, Any] = {
        "type": LINK,
        "title": title,
        "url": f"{launch_url}?{urlencode({NAME_PARAMETER: name})}",
        "custom": {NAME_PARAMETER: name, **HISTORY_VARIABLE},
        "window": {"targetName": "_blank"},
    }
    if assignment.worth and message.accepts_columns:
        column = {"label": title[:MAX_LABEL], "scoreMaximum": assignment.worth, "resourceId": name}
        item["lineItem"] = column
    return item
