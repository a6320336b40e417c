from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.generic import RedirectView

from assignments.pages.forms import SignInForm

sign_in = LoginView.as_view(template_name="pages/sign_in.html", authentication_form=SignInForm)
home = RedirectView.as_view(url="/")

urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", home, name="account"),
    path("join/", home, name="course-join"),
    path("courses/new/", home, name="course-create"),
    path("courses/<int:pk>/people/", home, name="course-people"),
    path("courses/<int:pk>/settings/", home, name="course-settings"),
]
