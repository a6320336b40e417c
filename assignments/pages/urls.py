"""The pages' addresses."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from assignments.pages import assignment, course, home, submission
from assignments.pages.forms import SignInForm

sign_in = LoginView.as_view(template_name="pages/sign_in.html", authentication_form=SignInForm)

urlpatterns = [
    path("", home.assignment_list, name="home"),
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("assignments/<int:pk>/", assignment.statement, name="assignment"),
    path("assignments/<int:pk>/starter/", assignment.starter, name="starter"),
    path("submissions/<int:pk>/", submission.report, name="submission"),
    path("submissions/<int:pk>/progress/", submission.progress, name="submission-progress"),
    path("submissions/<int:pk>/file/", submission.file, name="submission-file"),
    path("courses/<int:pk>/scores/", course.scores, name="course-scores"),
    path("courses/<int:pk>/submissions/", course.submissions, name="course-submissions"),
    path("courses/<int:pk>/tasks/", course.tasks, name="course-tasks"),
]
