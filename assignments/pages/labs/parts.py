"""The pages that list, add, edit and remove a lab's parts."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from assignments.accounts.models import User
from assignments.labs.handouts import asked_in
from assignments.labs.models import Kind
from assignments.labs.parts import add_part, edit_part, parts_of, remove_part
from assignments.pages.access import signed_in
from assignments.pages.labs.forms import PART_FORMS, TaskPartForm
from assignments.pages.labs.frame import staff_lab
from assignments.pages.publishing import frame
from assignments.pages.regrading.responses import telling_refusals


@require_safe
@signed_in
def listing(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    parts = [(part, asked_in(part)[:1]) for part in parts_of(lab)]
    return frame.render_tab(request, user, lab.assignment, "labs/parts", lab=lab, parts=parts)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def add(request: HttpRequest, user: User, pk: int, kind: str) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    if kind not in PART_FORMS:
        raise Http404
    form, offer = PART_FORMS[kind](frame.posted(request)), {}
    if isinstance(form, TaskPartForm):
        form.offer_own_tasks(lab.assignment.course)
    if form.is_valid():
        accepts = "raise_limits" in request.POST
        try:
            new = add_part(user, lab, kind=kind, raise_limits=accepts, **form.given())
        except ValidationError as error:
            frame.show_refusal(form, ValidationError(error.messages))
            offer = frame.offer_in(error)
        else:
            frame.announce(request, _("The part is saved."), new.warnings)
            return redirect("lab-parts", pk)
    context = {"form": form, "kind": Kind(kind), **offer}
    return frame.render_tab(request, user, lab.assignment, "labs/part", **context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int, part: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    found = get_object_or_404(lab.parts, pk=part)
    form = PART_FORMS[found.kind](frame.posted(request), found)
    if form.is_valid():
        try:
            saved = edit_part(user, found, **form.given())
        except ValidationError as error:
            frame.show_refusal(form, error)
        else:
            is_outdated = saved.question != found.question and saved.answers.exists()
            note = _("Earlier uploads keep their scores until you regrade the lab.")
            frame.announce(request, _("The part is saved."), [note] if is_outdated else [])
            return redirect("lab-parts", pk)
    context = {"form": form, "kind": Kind(found.kind), "part": found}
    return frame.render_tab(request, user, lab.assignment, "labs/part", **context)


@require_POST
@signed_in
def remove(request: HttpRequest, user: User, pk: int, part: int) -> HttpResponse:
    found = get_object_or_404(staff_lab(request, user, pk).parts, pk=part)
    with telling_refusals(request):
        remove_part(user, found)
        messages.success(request, _("The part is removed."))
    return redirect("lab-parts", pk)
