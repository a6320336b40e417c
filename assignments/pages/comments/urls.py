from django.urls import path

from assignments.pages.comments import awaiting, views

urlpatterns = [
    path("submissions/<int:pk>/comments/", views.of_submission, name="submission-comments"),
    path("lab-uploads/<int:pk>/comments/", views.of_lab_upload, name="lab-upload-comments"),
    path("threads/<int:pk>/", views.thread, name="thread"),
    path("comments/<int:pk>/", views.comment, name="comment"),
    path("courses/<int:pk>/awaiting/", awaiting.awaiting, name="course-awaiting"),
]
