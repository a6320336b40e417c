"""The pages' addresses."""

from django.contrib.auth import views as auth
from django.urls import path

urlpatterns = [
    path("sign-in/", auth.LoginView.as_view(), name="sign-in"),
]
