"""Learning which of the platform's columns is whose: from a launch, or from its own list."""

import json
from typing import Any

from django.db import transaction
from django.utils import timezone

from assignments.lti.marks.hints import note_change
from assignments.lti.marks.owing import owe_again
from assignments.lti.models import Delivery, LtiColumn, LtiContext
from assignments.lti.names import keep_name, named_assignments
from assignments.lti.wire.addresses import origin_of
from assignments.lti.wire.messages import as_id
from assignments.lti.wire.problems import FINAL, PlatformError, Problem
from assignments.lti.wire.services import EDIT_COLUMNS, READ_COLUMNS, Connector
from assignments.publishing.models import Assignment

CONTAINER = "application/vnd.ims.lis.v2.lineitemcontainer+json"
ITEM = "application/vnd.ims.lis.v2.lineitem+json"

Items = dict[str, dict[str, Any]]
"""The platform's line items, by their addresses."""


def note_column(context: LtiContext, url: str, name: str, assignment: Assignment) -> None:
    """A link may have been pointed at another assignment, and its column follows."""
    if context.columns.filter(url=url, assignment=assignment).exists():
        return
    with transaction.atomic():
        owner = {"assignment": assignment, "points": assignment.worth}
        context.columns.update_or_create(url=url, defaults=owner)
        keep_name(assignment, name)
        note_change(context.course_id)


def note_link(context: LtiContext, link_id: str, name: str) -> None:
    """It came with no column. One that it is given later may have nothing but the link's id."""
    if link_id and name and context.links.get(link_id) != name:
        context.links[link_id] = name
        noted = {"links": context.links, "columns_due_at": timezone.now()}
        LtiContext.objects.filter(pk=context.pk).update(**noted)


def read_columns(context: LtiContext, connector: Connector) -> None:
    """Finds those on whose link nobody has clicked yet, as in a copy. Raises `PlatformError`."""
    items = _listed(context, connector)
    _note_listed(context, items)
    for column in context.columns.all():
        lost = column.marks.filter(state=Delivery.REFUSED, problem=Problem.GONE)
        # Canvas may list the same columns under another of its host names.
        is_missed = column.was_listed and origin_of(column.url) == origin_of(context.columns_url)
        if column.url in items:
            # It is there after all: a proxy in front of a stopped platform says 404 too.
            owe_again(lost)
        elif is_missed or lost.exists():
            with transaction.atomic():
                column.delete()
                note_change(context.course_id)
    _resize_all(context, connector, items)


def _note_listed(context: LtiContext, items: Items) -> None:
    named = named_assignments(context.course)
    known = {each.url: each for each in context.columns.all()}
    for url, item in items.items():
        column, resource = known.get(url), as_id(item.get("resourceId"))
        if column and column.was_listed and column.resource_id == resource:
            continue
        # A launch's word stands until the platform changes its own, as when a link is picked anew.
        if column is None or column.was_listed:
            by_link = "" if column else context.links.get(as_id(item.get("resourceLinkId")), "")
            name = resource if resource in named else by_link
            if name in named:
                note_column(context, url, name, named[name])
        context.columns.filter(url=url).update(was_listed=True, resource_id=resource)


def _resize_all(context: LtiContext, connector: Connector, items: Items) -> None:
    """One that the platform will not change holds up no other."""
    refusal = None
    for column in context.columns.select_related("assignment__resit_of"):
        if column.points != column.assignment.worth:
            try:
                _resize(context, connector, column, items.get(column.url))
            except PlatformError as error:
                if error.problem not in FINAL:
                    raise
                refusal = error
    if refusal:
        raise refusal


def _listed(context: LtiContext, connector: Connector) -> Items:
    scope = READ_COLUMNS if READ_COLUMNS in context.scopes else EDIT_COLUMNS
    items: Items = {}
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
