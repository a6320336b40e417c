"""Where django-allauth asks the site what to do."""

import logging
from typing import Any, NoReturn

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from assignments.accounts.actions import hand_over, reclaim_courses
from assignments.accounts.models import User
from assignments.archiving.guard import why_read_only
from assignments.courses.joining import course_with_code, join
from assignments.pages.accounts.provider_trust import proven_addresses

logger = logging.getLogger(__name__)

PENDING_CODE = "join_code"


class AccountAdapter(DefaultAccountAdapter):
    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """The masthead already shows who has signed in."""

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        body = _(
            "Choose a new password at this link, which works once, within a week. "
            "If you did not ask for it, ignore this message.\n\n%(link)s"
        ) % {"link": context["password_reset_url"]}
        if not user.has_address:
            return
        try:
            send_mail(_("Your optgrade password"), body, None, [user.email])
        except OSError:
            # An error page would tell a stranger that the address has an account.
            logger.exception("Could not send a password reset")


class ProviderAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        # The address picks the account, never whoever is signed in on this browser.
        sociallogin.state["process"] = "login"
        verified = proven_addresses(sociallogin)
        if not verified:
            _refuse(request, _("The sign-in provider has not verified your e-mail address."))
        linked = sociallogin.is_existing
        user = sociallogin.user if linked else _account(request, verified[0], sociallogin)
        if not user.is_active:
            _refuse(request, _("This account is switched off."))
        if user.address_unproven:
            hand_over(user, None)
        else:
            reclaim_courses(user)
        if not linked:
            sociallogin.connect(request, user)

    def on_authentication_error(self, request: HttpRequest, *args: Any, **details: Any) -> None:
        logger.warning("OpenID Connect failed: %r", details.get("exception") or details["error"])
        _refuse(request, _("Signing in through the provider did not work. Try again."))


def _account(request: HttpRequest, email: str, sociallogin: SocialLogin) -> User:
    try:
        return User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        code = request.session.pop(PENDING_CODE, "")
    if not (course := course_with_code(code)):
        _refuse(request, _("Your address is in no course yet. Open your course's join link first."))
    # The provider sends people back with a GET, which the archive's guard takes for reading.
    if reason := why_read_only(course):
        _refuse(request, reason)
    name = str(sociallogin.account.get_provider_account().get_user_data().get("name") or "")
    try:
        user = User.objects.create_user(email, full_name=" ".join(name.split())[:200])
    except ValidationError as error:
        _refuse(request, " ".join(error.messages))
    join(user, code)
    return user


def _refuse(request: HttpRequest, reason: str) -> NoReturn:
    messages.error(request, reason)
    raise ImmediateHttpResponse(redirect("sign-in"))
