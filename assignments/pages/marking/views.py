"""For staff: a lab's hand-marked items, and one at a time to mark."""

import re
from collections import Counter
from itertools import chain

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.deadlines.models import Override
from assignments.deadlines.personal import terms_for
from assignments.labs.dealing import variant_of
from assignments.labs.models import Lab
from assignments.labs.permissions import visible_labs
from assignments.marking.actions import save_mark, take_back
from assignments.marking.items import Item, item_of, items_at
from assignments.marking.listing import ItemState, in_state, item_link
from assignments.marking.stepping import steps_from
from assignments.pages.access import signed_in
from assignments.pages.marking.forms import ItemFilter, MarkForm, TakeBackForm
from assignments.pages.pagination import page_of
from assignments.pages.publishing.frame import posted, render_tab

CAME_FROM = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")
"""The part and the student of the item before, which need not be the one before by name."""


@require_safe
@signed_in
def listing(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = _lab(user, pk)
    filters = ItemFilter(request.GET, user, lab)
    slots = filters.slots()
    shown = in_state(slots, filters.wanted_state)
    page = page_of(request, shown)
    context = {
        "form": filters,
        "query": filters.query(),
        "counts": dict(Counter(str(slot.state) for slot in slots)),
        "first": shown[0] if shown else None,
        "page": page,
        "items": items_at(lab, list(page)),
    }
    return render_tab(request, user, lab.assignment, "marking/items", **context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def mark(request: HttpRequest, user: User, pk: int, part: int, student: int) -> HttpResponse:
    lab = _lab(user, pk)
    item, filters = item_of(user, lab, part, student), ItemFilter(request.GET, user, lab)
    form, action = MarkForm(item, posted(request)), request.POST.get("action")
    if action == "take-back":
        taking = TakeBackForm(request.POST)
        taking.apply(take_back, user, item)
        if taking.is_valid():
            messages.success(request, _("The mark is taken back."))
        else:
            messages.error(request, " ".join(map(str, chain(*taking.errors.values()))))
        return redirect(item.link + filters.query())
    form.apply(save_mark, user, item)
    if form.is_valid():
        messages.success(request, _("The mark is saved: %(name)s.") % {"name": item.student})
        return redirect(item.link + filters.query() if action == "stay" else _onward(item, filters))
    if form.is_bound:
        item = item_of(user, lab, part, student)
    return _show(request, lab, item, form, filters)


def _lab(user: User, pk: int) -> Lab:
    """Assistants mark too."""
    lab = get_object_or_404(visible_labs(user), assignment__pk=pk)
    require_staff(user, lab.assignment.course)
    return lab


def _onward(item: Item, filters: ItemFilter) -> str:
    steps = steps_from(item, filters.slots(), filters.wanted_state)
    # A teammate who still awaits a mark comes first.
    to = steps.here if steps.here and steps.here.state == ItemState.AWAITING else steps.next
    if to is None:
        return reverse("lab-marks", args=[item.part.lab_id]) + filters.query()
    return to.link + _leaving(item, filters)


def _leaving(item: Item, filters: ItemFilter) -> str:
    return filters.query(after=f"{item.part.pk}-{item.student.pk}")


def _late_days(lab: Lab, item: Item) -> int:
    """Of the upload that brought the file: later ones only carry it over."""
    if item.attachment is None:
        return 0
    first = lab.assignment.lab_uploads.filter(attachments__file=item.attachment.file_id).earliest(
        "id"
    )
    terms = terms_for(lab.assignment, item.student).keeping(first.kept_due_at)
    return terms.late_days(first.submitted_at)


def _show(
    request: HttpRequest, lab: Lab, item: Item, form: MarkForm, filters: ItemFilter
) -> HttpResponse:
    steps = steps_from(item, filters.slots(), filters.wanted_state)
    back = steps.back.link if steps.back else ""
    if came := CAME_FROM.fullmatch(request.GET.get("after", "")):
        back = item_link(lab.pk, int(came[1]), int(came[2]))
    context = {
        "assignment": lab.assignment,
        "item": item,
        "variant": lab.variant(
            item.upload.variant if item.upload else variant_of(lab, item.student)
        ),
        "late_days": _late_days(lab, item),
        "is_overridden": Override.objects.filter(assignment=lab.pk, student=item.student).exists(),
        "form": form,
        # A conflict has now been shown. A form with a slip in it has not been tried for one.
        "version": item.version if form.non_field_errors() else form["version"].value() or "",
        "query": filters.query(),
        "back": back and back + filters.query(),
        "skip": steps.next and steps.next.link + _leaving(item, filters),
        "left": steps.left,
    }
    with timezone.override(lab.assignment.course.zone):
        return render(request, "marking/item.html", context)
