from django.contrib.auth.views import LogoutView
from django.urls import path, re_path

from assignments.pages.accounts import account, entry, language

# django-allauth looks its routes up by these names.
allauth_routes = [
    path("sign-in/", entry.SignIn.as_view(), name="account_login"),
    path("password/", entry.AskForLink.as_view(), name="account_reset_password"),
    re_path(
        r"^password/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[0-9A-Za-z_-]+)/$",
        entry.ChoosePassword.as_view(),
        name="account_reset_password_from_key",
    ),
    path("sign-in/<slug:provider_id>/", entry.through_provider, name="openid_connect_login"),
    path(
        "sign-in/<slug:provider_id>/callback/",
        entry.through_provider,
        {"returning": True},
        name="openid_connect_callback",
    ),
]

urlpatterns = [
    path("sign-in/", entry.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", language.switch, name="language"),
    path("account/", account.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="token-revoke"),
    *allauth_routes,
]
