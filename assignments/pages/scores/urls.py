from django.urls import path

from assignments.pages.scores import home

urlpatterns = [path("", home.assignment_list, name="home")]
