from django.urls import path

from assignments.api.people import accounts, invitations, joining

urlpatterns = [
    path("me/password/", accounts.Password.as_view(), name="password"),
    path("course-creators/", accounts.CourseCreators.as_view(), name="course-creators"),
    path("join/", joining.Join.as_view(), name="join"),
    path("sign-up/", joining.SignUp.as_view(), name="sign-up"),
    path("courses/<int:pk>/join-code/", joining.JoinCode.as_view(), name="course-join-code"),
    path("courses/<int:pk>/links/", invitations.Links.as_view(), name="course-links"),
    path("courses/<int:pk>/mail/", invitations.MailAll.as_view(), name="course-mail"),
    path("enrolments/<int:pk>/link/", invitations.Link.as_view(), name="enrolment-link"),
    path("enrolments/<int:pk>/mail/", invitations.MailOne.as_view(), name="enrolment-mail"),
]
