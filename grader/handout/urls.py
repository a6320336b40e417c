from django.urls import path

from grader.handout import views

urlpatterns = [
    path("client/", views.page, name="client"),
    path("client/<str:name>", views.wheel, name="client-wheel"),
]
