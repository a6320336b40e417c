from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from assignments.pages.forms import SignInForm

sign_in = LoginView.as_view(template_name="pages/sign_in.html", authentication_form=SignInForm)

urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
]
