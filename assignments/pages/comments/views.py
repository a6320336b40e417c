"""Where the report's forms are sent. A refusal is shown here, with the text that was typed."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.comments import actions
from assignments.comments.models import Thread, Work
from assignments.comments.permissions import (
    require_author,
    revisions_for,
    visible_comments,
    visible_threads,
    visible_work,
    with_comments,
)
from assignments.pages.access import signed_in
from assignments.pages.comments.discussion import discussion, threads_on
from assignments.pages.comments.forms import CommentForm, CorrectionForm, RemarkForm, ReplyForm
from assignments.pages.pagination import page_of
from assignments.reporting.source import parts_of
from assignments.submissions.permissions import visible_lab_uploads, visible_submissions

read_or_write = require_http_methods(["GET", "HEAD", "POST"])


@read_or_write
@signed_in
def of_submission(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    submission = get_object_or_404(visible_submissions(user), pk=pk)
    parts = [(part.name, part.cell) for part in parts_of(submission) or ()]
    return _of_work(request, user, submission, parts)


@read_or_write
@signed_in
def of_lab_upload(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    return _of_work(request, user, get_object_or_404(visible_lab_uploads(user), pk=pk), [])


def _of_work(
    request: HttpRequest, user: User, work: Work, parts: list[tuple[str, int | None]]
) -> HttpResponse:
    forms: dict[str, Any] = {}
    if request.method != "POST":
        place = {name: request.GET.get(name) for name in ("part", "line")}
        forms["comment_form"] = CommentForm(parts, auto_id="new-%s", initial=place)
    elif request.POST.get("action") == "remark":
        forms["remark_form"] = RemarkForm(request.POST, auto_id="remark-%s")
        ask = partial(actions.start_thread, asks_for_remark=True)
        if written := forms["remark_form"].apply(ask, user, work):
            return redirect(written.thread.link)
    else:
        forms["comment_form"] = CommentForm(parts, request.POST, auto_id="new-%s")
        if written := forms["comment_form"].apply(actions.start_thread, user, work):
            return redirect(_back_to(written.thread))
    context = discussion(user, work, threads_on(user, work), parts) | forms
    return render(request, "comments/of_work.html", context)


@read_or_write
@signed_in
def thread(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    found = get_object_or_404(with_comments(visible_threads(user)), pk=pk)
    form = ReplyForm(request.POST if request.method == "POST" else None)
    write: Any = actions.close_thread if request.POST.get("action") == "close" else actions.reply
    form.apply(write, user, found)
    if form.is_valid():
        return redirect(found.link)
    context = discussion(user, _work(user, found), [found])
    return render(request, "comments/thread_page.html", context | {"reply_form": form})


@read_or_write
@signed_in
def comment(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    found = get_object_or_404(visible_comments(user), pk=pk)
    earlier = revisions_for(user, found)
    if request.method == "POST":
        require_author(user, found)
    if request.POST.get("action") == "withdraw":
        actions.withdraw(user, found)
        messages.success(request, _("The comment is withdrawn."))
        return redirect(found.thread.link)
    posted = request.POST if request.method == "POST" else None
    form = CorrectionForm(posted, initial={"text": found.text})
    form.apply(actions.correct, user, found)
    if form.is_valid():
        return redirect(found.thread.link)
    context = {
        "work": _work(user, found.thread),
        "comment": found,
        "form": form,
        "page": page_of(request, earlier),
    }
    return render(request, "comments/comment_page.html", context)


def _work(user: User, thread: Thread) -> Work:
    if work := visible_work(user, thread):
        return work
    raise Http404


def _back_to(thread: Thread) -> str:
    """Whoever comments on a line goes on reading from there."""
    return f"{thread.report_link}#note-{thread.pk}" if thread.line else thread.link
