"""Learning which of the platform's columns is whose: from a launch, or from its own list."""

import json
from typing import Any

from django.db import transaction

from assignments.lti.marks.hints import note_change
from assignments.lti.marks.owing import owe_again
from assignments.lti.models import Delivery, LtiColumn, LtiContext
from assignments.lti.names import keep_name, named_assignments
from assignments.lti.wire.addresses import origin_of
from assignments.lti.wire.problems import PlatformError, Problem
from assignments.lti.wire.services import EDIT_COLUMNS, READ_COLUMNS, Connector
from assignments.publishing.models import Assignment

CONTAINER = "application/vnd.ims.lis.v2.lineitemcontainer+json"
ITEM = "application/vnd.ims.lis.v2.lineitem+json"


def note_column(context: LtiContext, url: str, name: str, assignment: Assignment) -> None:
    """A link may have been pointed at another assignment, and its column follows."""
    if context.columns.filter(url=url, assignment=assignment).exists():
        return
    with transaction.atomic():
        owner = {"assignment": assignment, "points": assignment.worth}
        context.columns.update_or_create(url=url, defaults=owner)
        keep_name(assignment, name)
        note_change(context.course_id)


def read_columns(context: LtiContext, connector: Connector) -> None:
    """Finds those on whose link nobody has clicked yet, as in a copy. Raises `PlatformError`."""
    items = _listed(context, connector)
    named = named_assignments(context.course)
    known = list(context.columns.select_related("assignment__resit_of"))
    for url in items.keys() - {each.url for each in known}:
        if assignment := named.get(name := str(items[url].get("resourceId"))):
            note_column(context, url, name, assignment)
    for column in known:
        lost = column.marks.filter(state=Delivery.REFUSED, problem=Problem.GONE)
        if column.url in items:
            # It is there after all: a proxy in front of a stopped platform says 404 too.
            owe_again(lost)
        elif lost.exists():
            column.delete()
            note_change(context.course_id)
            continue
        if column.points != column.assignment.worth:
            _resize(context, connector, column, items.get(column.url))


def _listed(context: LtiContext, connector: Connector) -> dict[str, dict[str, Any]]:
    scope = READ_COLUMNS if READ_COLUMNS in context.scopes else EDIT_COLUMNS
    items: dict[str, dict[str, Any]] = {}
    for page in connector.pages(scope, context.columns_url, CONTAINER):
        if not isinstance(page, list) or not all(isinstance(each, dict) for each in page):
            raise PlatformError(Problem.UNREADABLE, "No list of line items.")
        items |= {str(each.get("id")): each for each in page}
    own = origin_of(context.columns_url)
    return {url: item for url, item in items.items() if origin_of(url) == own}


def _resize(
    context: LtiContext, connector: Connector, column: LtiColumn, item: dict[str, Any] | None
) -> None:
    points = column.assignment.worth
    if item and points and EDIT_COLUMNS in context.scopes:
        connector.put(EDIT_COLUMNS, column.url, json.dumps(item | {"scoreMaximum": points}), ITEM)
        # Canvas keeps each mark's old number of points.
        owe_again(column.marks.filter(state=Delivery.SENT).exclude(score=None))
    context.columns.filter(pk=column.pk).update(points=points)
