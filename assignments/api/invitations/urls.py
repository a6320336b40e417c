from django.urls import path

from assignments.api.invitations import views

urlpatterns = [
    path("courses/<int:pk>/links/", views.Links.as_view(), name="course-links"),
    path("courses/<int:pk>/mail/", views.MailAll.as_view(), name="course-mail"),
    path("enrolments/<int:pk>/link/", views.Link.as_view(), name="enrolment-link"),
    path("enrolments/<int:pk>/mail/", views.MailOne.as_view(), name="enrolment-mail"),
]
