from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.notices.actions import mark_page_read, mark_read
from assignments.notices.permissions import unread_notices, visible_notices
from assignments.pages.access import signed_in
from assignments.pages.forms import ActionForm
from assignments.pages.pagination import page_of


class ReadingForm(ActionForm):
    up_to = forms.IntegerField(required=False)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def notices(request: HttpRequest, user: User) -> HttpResponse:
    if request.method == "POST":
        form = ReadingForm(request.POST)
        form.apply(mark_read, user)
        if form.errors:
            messages.error(request, _("The form was damaged, and nothing was marked. Try again."))
        return redirect("notices")
    context = {
        "page": page_of(request, visible_notices(user)),
        "newest_unread": unread_notices(user).values_list("pk", flat=True).first(),
    }
    return render(request, "notices/notices.html", context)


@require_POST
@signed_in
def follow(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    notice = get_object_or_404(visible_notices(user), pk=pk)
    mark_page_read(user, notice)
    return redirect(notice.link)
