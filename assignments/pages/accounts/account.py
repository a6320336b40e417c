from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts import actions
from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course, own_tokens
from assignments.accounts.rate_limits import admit_password_change
from assignments.pages.access import signed_in
from assignments.pages.accounts import forms
from assignments.pages.accounts.sessions import remember


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def account(request: HttpRequest, user: User) -> HttpResponse:
    posted = {request.POST.get("form"): request.POST}
    initial = {"full_name": user.full_name, "language": user.language}
    profile = forms.ProfileForm(posted.get("profile"), initial=initial)
    mail = forms.MailForm(posted.get("mail"), initial={"mail_notices": user.mail_notices})
    password = forms.PasswordForm(posted.get("password"))
    if not actions.has_password(user):
        del password.fields["current_password"]
    token = forms.TokenForm(posted.get("token"))
    creator = forms.CreatorForm(posted.get("creator"))

    profile.apply(actions.edit_profile, user)
    mail.apply(actions.edit_profile, user)
    password.apply(_change_password, request, user)
    issued = token.apply(actions.create_token, user)
    colleague = creator.apply(actions.allow_course_creation, user)
    if profile.is_valid():
        response = _done(request, _("Your details are saved."))
        # The account now decides, and a cookie would outvote "Same as the browser".
        response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
        return response
    if mail.is_valid():
        return _done(request, _("Your details are saved."))
    if password.is_valid():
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
        "tokens": own_tokens(user),
        "can_create": can_create_course(user),
    }
    return render(request, "accounts/account.html", context)


@signed_in
@require_POST
def revoke_token(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    get_object_or_404(own_tokens(user), pk=pk).delete()
    return _done(request, _("The token is revoked."))


def _change_password(
    request: HttpRequest, user: User, password: str, current_password: str = ""
) -> None:
    admit_password_change(request, user)
    actions.change_password(user, password, current_password)
    update_session_auth_hash(request, user)
    remember(request, user)


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("account")
