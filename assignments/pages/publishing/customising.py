"""The page that changes an assignment's tests and lists their versions."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.pages.publishing import frame
from assignments.pages.publishing.customisation_forms import CustomisationForm, function_forms
from assignments.publishing.customising import Saved, change_tests, list_versions, read_tests
from assignments.publishing.versions import base_task_of
from reference.formulas.own_functions import domain_of

VERSIONS_PER_PAGE = 10


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def tests(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = frame.staff_assignment(request, user, pk)
    if assignment.is_lab:
        return redirect("lab-parts", pk)
    if assignment.is_contest:
        return redirect("contest-rules", pk)
    task, now = base_task_of(assignment), read_tests(user, assignment)
    form, domain = CustomisationForm(_with_offer(request), task, now), domain_of(task)
    offer = {}
    functions = function_forms(frame.posted(request), domain, now) if domain else None
    if form.is_valid() and (functions is None or functions.is_valid()):
        try:
            saved = change_tests(user, assignment, form.changes() | _own(functions))
        except ValidationError as error:
            frame.show_refusal(form, error)
            offer = frame.offer_in(error)
        else:
            frame.announce(request, _summary(saved), saved.warnings)
            return redirect("assignment-tests", pk)
    versions = Paginator(list_versions(user, assignment), VERSIONS_PER_PAGE)
    outdated = assignment.submissions.exclude(current_run__version=assignment.current_version)
    return frame.render_tab(
        request,
        user,
        assignment,
        "tests",
        form=form,
        functions=functions,
        # Blank and deleted ones go last, so that a refusal's "Function 2" is the page's too.
        numbered=sorted(functions or (), key=lambda each: not _is_kept(each)),
        versions=versions.get_page(request.GET.get("page")),
        outdated=outdated.count(),
        **offer,
    )


def _with_offer(request: HttpRequest) -> Any:
    """The button that takes offered limits carries them, to stand in for the fields' values."""
    if (data := frame.posted(request)) is None:
        return None
    data = data.copy()
    data.update(QueryDict(data.get("raise_limits", "")[:200]))
    return data


def _is_kept(form: Any) -> bool:
    return bool(form["formula"].value()) and not form["DELETE"].value()


def _own(functions: Any) -> dict[str, Any]:
    return {"own_functions": [form.function() for form in filter(_is_kept, functions or ())]}


def _summary(saved: Saved) -> str:
    if saved.version is None:
        return _("The tests are as they were, so there is no new version.")
    text = _("Saved as version %(number)s. The reference solver gets full marks on it.")
    return text % {"number": saved.version.number}
