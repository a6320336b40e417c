from django.urls import path

from assignments.pages.contests import views

urlpatterns = [
    path("courses/<int:pk>/contests/new/", views.create, name="contest-create"),
    path("assignments/<int:pk>/edit/rules/", views.rules, name="contest-rules"),
]
