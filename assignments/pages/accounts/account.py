from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts import actions
from assignments.accounts.models import User
from assignments.accounts.tokens import issue_token
from assignments.pages.access import signed_in
from assignments.pages.accounts import forms


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def account(request: HttpRequest, user: User) -> HttpResponse:
    posted = {request.POST.get("form"): request.POST}
    initial = {"full_name": user.full_name, "language": user.language}
    profile = forms.ProfileForm(posted.get("profile"), initial=initial)
    mail = forms.MailForm(posted.get("mail"), initial={"mail_notices": user.mail_notices})
    password = forms.PasswordForm(posted.get("password"))
    if not user.has_usable_password():
        del password.fields["current_password"]
    token = forms.TokenForm(posted.get("token"))
    creator = forms.CreatorForm(posted.get("creator"))

    profile.apply(actions.edit_profile, user)
    mail.apply(actions.edit_profile, user)
    password.apply(actions.change_password, user)
    issued = token.apply(issue_token, user)
    colleague = creator.apply(actions.allow_course_creation, user)
    if profile.is_valid():
        response = _done(request, _("Your details are saved."))
        # The account now decides, and a cookie would outvote "Same as the browser".
        response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
        return response
    if mail.is_valid():
        return _done(request, _("Your details are saved."))
    if password.is_valid():
        update_session_auth_hash(request, user)
        return _done(request, _("Your password is changed."))
    if colleague:
        return _done(request, _("%(name)s may now create courses.") % {"name": colleague})

    forms.ask_confirmation_if_refused(creator)
    context = {
        "profile": profile,
        "mail": mail,
        "sends_mail": settings.OPTGRADE_SENDS_MAIL,
        "password": password,
        "token": forms.TokenForm() if issued else token,
        "creator": creator,
        "secret": issued[1] if issued else "",
        "tokens": user.tokens.all(),
    }
    return render(request, "accounts/account.html", context)


@signed_in
@require_POST
def revoke_token(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    get_object_or_404(user.tokens, pk=pk).delete()
    return _done(request, _("The token is revoked."))


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("account")
