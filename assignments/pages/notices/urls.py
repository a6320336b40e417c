from django.urls import path

from assignments.pages.notices import views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("notices/<int:pk>/", views.follow, name="notice-follow"),
]
