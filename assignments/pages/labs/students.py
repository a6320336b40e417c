"""For staff: who has which variant, and the class's uploads."""

import re

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.labs import dealing
from assignments.labs.models import Lab
from assignments.labs.variant_lists import assign_from_list
from assignments.pages.access import signed_in
from assignments.pages.labs.forms import PastedListForm
from assignments.pages.labs.frame import staff_lab
from assignments.pages.pagination import page_of
from assignments.pages.publishing import frame
from assignments.reporting.labs import upload_rows
from assignments.submissions.permissions import visible_lab_uploads

VARIANT_FIELD = re.compile(r"variant-([0-9]{1,18})")


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def who_has_which(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    form = PastedListForm(request.POST if "list" in request.POST else None)
    if request.method == "POST" and (form.is_valid() or not form.is_bound):
        try:
            changed = _apply(user, lab, request.POST)
        except ValidationError as error:
            if form.is_bound:
                frame.show_refusal(form, error)
            else:
                messages.error(request, " ".join(error.messages))
        else:
            messages.success(request, _("Variants changed: %(count)s.") % {"count": changed})
            return redirect(request.get_full_path())
    page = page_of(request, dealing.roster(lab).select_related("user"))
    page.object_list = dealing.holders(user, lab, page)
    context = {"lab": lab, "form": form, "page": page, "orders": dealing.Order.choices}
    return frame.render_tab(request, user, lab.assignment, "labs/students", **context)


@require_safe
@signed_in
def uploads(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    page = page_of(request, visible_lab_uploads(user).filter(assignment=lab.pk))
    context = {"page": page, "uploads": upload_rows(list(page))}
    return frame.render_tab(request, user, lab.assignment, "labs/uploads", **context)


def _apply(user: User, lab: Lab, data: QueryDict) -> int:
    if "list" in data:
        return assign_from_list(user, lab, str(data["list"]))
    if "order" in data:
        return dealing.deal_variants(user, lab, str(data["order"]))
    numbers = {}
    for name in data:
        # Only what was typed anew, so that an old page does not undo a colleague's change.
        if (found := VARIANT_FIELD.fullmatch(name)) and data[name] != data.get(f"was-{found[1]}"):
            typed = str(data[name]).strip()
            numbers[int(found[1])] = int(typed) if re.fullmatch(r"[0-9]{1,9}", typed) else 0
    return dealing.assign_variants(user, lab, numbers)
