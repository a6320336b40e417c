"""Making a contest, and changing its rules."""

from functools import partial

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.contests.actions import change_rules, create_contest, rules_of
from assignments.contests.options import Options, options_of
from assignments.pages.access import signed_in
from assignments.pages.contests.forms import NewContestForm, RulesForm
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.publishing import frame
from assignments.pages.publishing.customising import VERSIONS_PER_PAGE
from assignments.publishing.actions import require_instructor
from assignments.publishing.customising import list_versions, read_tests
from assignments.wording import translated
from reference.contests.rules import INTERFACES, TITLE
from reference.interfaces import OFFERS, Interface


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def create(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    options = _options(request, INTERFACES[0])
    now = options.defaults | {"title": translated(TITLE)}
    form = NewContestForm(frame.posted(request), course, options, now)
    opens = None if "draft" in request.POST else timezone.now()
    if saved := form.apply(partial(create_contest, published_at=opens), user, course):
        told = _("“%(title)s” is now open to students.") if opens else _("The assignment is saved.")
        frame.announce(request, told % {"title": saved.contest}, saved.warnings)
        return redirect("contest-rules", saved.contest.pk)
    context = {"course": course, "form": form, "interfaces": _interfaces()}
    return render(request, "contests/create.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def rules(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    contest = frame.staff_assignment(request, user, pk)
    if not contest.is_contest:
        raise Http404
    stored = rules_of(contest.current_version)
    options = _options(request, stored.interface)
    now = dict(stored) if options.interface == stored.interface else options.defaults
    now |= {"allowed_imports": read_tests(user, contest).allowed_imports}
    form = RulesForm(frame.posted(request), contest.course, options, now)
    if saved := form.apply(change_rules, user, contest):
        frame.announce(request, _("The rules are saved."), saved.warnings)
        return redirect("contest-rules", pk)
    versions = Paginator(list_versions(user, contest), VERSIONS_PER_PAGE)
    outdated = contest.submissions.exclude(current_run__version=contest.current_version)
    return frame.render_tab(
        request,
        user,
        contest,
        "contests/rules",
        form=form,
        interfaces=_interfaces(),
        versions=versions.get_page(request.GET.get("page")),
        outdated=outdated.count(),
    )


def _options(request: HttpRequest, usual: Interface) -> Options:
    asked = request.GET.get("interface")
    return options_of(next((each for each in INTERFACES if each == asked), usual))


def _interfaces() -> dict[str, str]:
    return {each: translated(OFFERS[each].name) for each in INTERFACES}
