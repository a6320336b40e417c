"""The page that makes or edits an own task."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.own_tasks.actions import create_own_task, edit_own_task
from assignments.own_tasks.models import OwnTask
from assignments.own_tasks.permissions import visible_own_tasks
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.own_tasks.code_forms import CodeForm, shown_code, solution_forms
from assignments.pages.own_tasks.forms import DefinitionForm
from assignments.pages.publishing.customisation_forms import (
    function_forms,
    kept_functions,
    numbered,
)
from assignments.pages.publishing.frame import posted, show_refusal
from assignments.publishing.actions import require_instructor
from assignments.wording import translated
from reference.customisation import Customisation
from reference.interfaces import OFFERS, Interface
from reference.own_tasks.definition import Package

EXAMPLES = {
    Interface.LEAST_SQUARES: "1 - x1; 10*(x2 - x1^2)",
    Interface.CONSTRAINED: "(x1 - 2)^2 + x2^2; x1 + x2 - 1; -x1",
}


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def create(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    asked = request.GET.get("interface")
    interface = next((each for each in Interface if each == asked), Interface.UNCONSTRAINED)
    choices = [(each, translated(offer.name)) for each, offer in OFFERS.items()]
    save = partial(create_own_task, user, course)
    return _page(request, interface, None, save, course=course, interfaces=choices)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    own_task = get_object_or_404(visible_own_tasks(user), pk=pk)
    require_instructor(user, own_task.course)
    now, save = own_task.latest.package, partial(edit_own_task, user, own_task)
    context = {"course": own_task.course, "own_task": own_task}
    return _page(request, now.definition.interface, now, save, **context)


def _page(
    request: HttpRequest,
    interface: Interface,
    now: Package | None,
    save: Callable[[Any, Any], OwnTask],
    **context: object,
) -> HttpResponse:
    data = posted(request)
    files = None if data is None else request.FILES
    form = DefinitionForm(data, interface, now.definition if now else None)
    formulas = Customisation(own_functions=now.definition.formulas if now else ())
    functions = function_forms(
        data, "interval" if interface is Interface.INTERVAL else "start", formulas
    )
    shown = shown_code(dict(now.definition.solver)) if now else None
    solver = CodeForm(data, files, prefix="solver", initial=shown)
    solutions = solution_forms(data, files, [dict(each) for each in now.solutions] if now else [])
    # Every one is checked, so that each keeps its file and shows its errors.
    valid = [each.is_valid() for each in (form, functions, solver, *solutions)]
    if solver.is_valid() and not solver.cleaned_data["code"]:
        solver.add_error("file", _("Upload the reference solver, or type its code."))
    elif all(valid):
        parts = {"formulas": kept_functions(functions), "solver": solver.cleaned_data["code"]}
        further = [found for each in solutions if (found := each.solution())]
        try:
            return redirect(save(form.definition() | parts, further))
        except ValidationError as error:
            show_refusal(form, error)
    context |= {
        "interface": interface,
        "interface_name": translated(OFFERS[interface].name),
        "example": EXAMPLES.get(interface),
        "form": form,
        "functions": functions,
        "numbered": numbered(functions),
        "solver": solver,
        "solutions": solutions,
    }
    return render(request, "own_tasks/edit.html", context)
