from django.urls import path

from assignments.pages.invitations import views

urlpatterns = [
    path("courses/<int:pk>/invitations/", views.invite_all, name="course-invitations"),
    path("people/<int:pk>/link/", views.invite_one, name="person-link"),
]
