"""Publishing a ready-made lab, or starting one's own."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.labs.actions import create_lab, publish_ready_lab
from assignments.labs.handouts import ready_summaries
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.labs.forms import OwnLabForm, ReadyLabForm
from assignments.pages.publishing.frame import posted, show_refusal
from assignments.publishing.actions import require_instructor


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def create(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    chosen, data = request.POST.get("ready"), posted(request)
    ready = [
        (each, ReadyLabForm(data if each.slug == chosen else None, course, each.slug))
        for each in ready_summaries()
    ]
    own = OwnLabForm(None if chosen else data)
    form = next((form for _each, form in ready if form.is_bound), own)
    if form.is_valid():
        opens = None if "draft" in request.POST or not chosen else timezone.now()
        try:
            if chosen:
                lab = publish_ready_lab(
                    user, course, chosen, published_at=opens, **form.cleaned_data
                )
            else:
                lab = create_lab(user, course, **form.cleaned_data).lab
        except ValidationError as error:
            show_refusal(form, error)
        else:
            if opens:
                messages.success(
                    request, _("“%(title)s” is now open to students.") % {"title": lab}
                )
            return redirect("lab-parts", lab.pk)
    return render(request, "labs/create.html", {"course": course, "ready": ready, "own": own})
