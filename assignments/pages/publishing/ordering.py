"""The order of a course's assignments."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.publishing.choices import add_places, by_place
from assignments.pages.publishing.frame import posted, show_refusal
from assignments.publishing.actions import require_instructor
from assignments.publishing.ordering import set_order


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def order(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    titles = {each.pk: str(each) for each in course.assignments.marked().defer("statements")}
    form = forms.Form(posted(request))
    add_places(form, titles.items())
    if form.is_valid():
        try:
            set_order(user, course, by_place(form, list(titles)))
        except ValidationError as error:
            show_refusal(form, error)
        else:
            messages.success(request, _("The order is saved."))
            return redirect("course-order", pk)
    return render(request, "publishing/order.html", {"course": course, "form": form})
