"""The administrator's pages, and the two that a platform's server and administrator visit."""

from http import HTTPStatus
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import (
    require_http_methods,
    require_POST,
    require_safe,
)

from assignments.accounts.models import User
from assignments.lti.models import LtiPlatform
from assignments.lti.permissions import require_administrator
from assignments.lti.platforms import actions, dynamic, keys
from assignments.lti.wire.addresses import origin_of
from assignments.lti.wire.problems import PlatformError
from assignments.pages.access import signed_in
from assignments.pages.forms import ActionForm
from assignments.pages.lti.framing import absolute_for, framed, refusal
from assignments.pages.publishing.frame import posted


class Lines(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": 2}), **options)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> Any:
        return super().clean(value).splitlines()


class PlatformForm(ActionForm):
    name = forms.CharField(label=_("Name of the platform"))
    issuer = forms.CharField(label=_("Issuer"), help_text=_("Moodle calls it Platform ID."))
    client_id = forms.CharField(label=_("Client ID"))
    auth_url = forms.CharField(label=_("Authentication request URL"))
    token_url = forms.CharField(label=_("Access token URL"))
    keys_url = forms.CharField(label=_("Public keyset URL"))
    deployment_ids = Lines(
        label=_("Deployment IDs, one a line"), help_text=_("Leave it blank to accept any.")
    )
    token_audience = forms.CharField(
        label=_("Audience of token requests"),
        required=False,
        help_text=_("Leave it blank unless the platform names one."),
    )
    frame_origins = Lines(
        label=_("Other sites that show it in a frame, one a line"),
        help_text=_("Only if a frame stays blank."),
    )
    enabled = forms.BooleanField(
        label=_("Switched on"),
        required=False,
        initial=True,
        help_text=_("Switching it off signs its people out and revokes their tokens. Marks wait."),
    )


class RegistrationLinkForm(ActionForm):
    name = forms.CharField(label=_("Name of the platform"))
    address = forms.CharField(label=_("Its address"), help_text="https://moodle.example.edu")
    issuer = forms.CharField(
        label=_("Issuer, if it is not that address"),
        required=False,
        help_text="Canvas: https://canvas.instructure.com",
    )


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def listing(request: HttpRequest, user: User) -> HttpResponse:
    require_administrator(user)
    form = RegistrationLinkForm(posted(request))
    link = form.apply(dynamic.make_link, user, absolute_for(request))
    context = {
        "form": RegistrationLinkForm() if link else form,
        "link": link,
        "platforms": LtiPlatform.objects.annotate(courses=Count("contexts")).order_by("id"),
        "tool": actions.tool_at(absolute_for(request)),
        "keys": keys.published_keys(),
    }
    return render(request, "lti/platforms.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int | None = None) -> HttpResponse:
    require_administrator(user)
    platform = None if pk is None else get_object_or_404(LtiPlatform, pk=pk)
    form = PlatformForm(posted(request), initial=vars(platform) if platform else None)
    if platform:
        saved = form.apply(actions.edit_platform, user, platform)
    else:
        del form.fields["enabled"]
        saved = form.apply(actions.register_platform, user)
    if saved:
        messages.success(request, _("The changes are saved."))
        return redirect("lti-platforms")
    context = {"form": form, "platform": platform, "tool": actions.tool_at(absolute_for(request))}
    return render(request, "lti/platform.html", context)


@signed_in
@require_POST
def rotate(request: HttpRequest, user: User) -> HttpResponse:
    keys.rotate_key(user, withdraw_old="withdraw_old" in request.POST)
    messages.success(request, _("The new key is in use."))
    return redirect("lti-platforms")


@require_safe
@never_cache
def key_set(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"keys": [keys.public_jwk(each) for each in keys.published_keys()]})


@require_safe
@never_cache
def register(request: HttpRequest, key: str) -> HttpResponse:
    if (link := dynamic.live_link(key)) is None:
        return refusal(_("This link has been used or is no longer valid."), HTTPStatus.NOT_FOUND)
    configuration = request.GET.get("openid_configuration")
    if not configuration or request.method == "HEAD":
        return refusal(_("Give this link to the platform, where it asks for a tool's address."))
    token = request.GET.get("registration_token", "")
    try:
        platform = dynamic.register_at(link, absolute_for(request), configuration, token)
    except ValidationError as error:
        return refusal(" ".join(error.messages))
    except PlatformError as error:
        return refusal(error)
    return framed("lti/registered.html", {"platform": platform}, [origin_of(link.address)])
