"""The pages that edit an assignment's dates, policy and statement, and change its state."""

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.pages.publishing import frame
from assignments.pages.publishing.forms import DetailsForm, StatementForm
from assignments.publishing.actions import delete_assignment, edit_assignment
from assignments.publishing.lifecycle import make_move
from assignments.publishing.statements import (
    MAX_STATEMENT,
    editable_statement,
    fallback_statement,
    with_rules,
)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def details(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = frame.staff_assignment(request, user, pk)
    if assignment.part_of_id:
        return redirect("lab-parts", assignment.part_of_id)
    form = DetailsForm(frame.posted(request), assignment)
    if form.is_valid():
        try:
            warnings = edit_assignment(user, assignment, **form.cleaned_data)
        except ValidationError as error:
            frame.show_refusal(form, error)
        else:
            frame.announce(request, _("The assignment is saved."), warnings)
            return redirect("assignment-edit", pk)
    return frame.render_tab(request, user, assignment, "details", form=form)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def statement(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = frame.staff_assignment(request, user, pk)
    code = request.GET.get("language", "")
    code = code if code in dict(settings.LANGUAGES) else get_language()[:2]
    shown = editable_statement(assignment, code)
    form = StatementForm(frame.posted(request), initial={"statements": shown})
    if assignment.is_lab or assignment.is_contest:
        form.fields["statements"].help_text = _("Markdown, with TeX between dollar signs.")
    if form.is_valid():
        text = form.cleaned_data["statements"]
        shown = text[:MAX_STATEMENT] or fallback_statement(assignment, code)
        if "preview" not in request.POST:
            try:
                edit_assignment(user, assignment, statements={code: text})
            except ValidationError as error:
                frame.show_refusal(form, error)
            else:
                messages.success(request, _("The statement is saved."))
                return redirect(f"{request.path}?language={code}")
    languages = [(each, name, each in assignment.statements) for each, name in settings.LANGUAGES]
    shown = with_rules(assignment, shown, code)
    context = {"form": form, "code": code, "languages": languages, "shown": shown}
    return frame.render_tab(request, user, assignment, "statement", **context)


@require_POST
@signed_in
def move(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = frame.staff_assignment(request, user, pk)
    try:
        warnings = make_move(user, assignment, request.POST.get("move", ""))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        values = {"title": assignment, "state": assignment.state.label}
        frame.announce(request, _("The state of “%(title)s” is now: %(state)s.") % values, warnings)
    return redirect("assignment-edit", pk)


@require_POST
@signed_in
def delete(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = frame.staff_assignment(request, user, pk)
    try:
        delete_assignment(user, assignment)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("assignment-edit", pk)
    messages.success(request, _("“%(title)s” is deleted.") % {"title": assignment})
    return redirect("course-tasks", assignment.course_id)
