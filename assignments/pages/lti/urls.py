from django.urls import path

from assignments.pages.lti import course, launching, picking, platforms

urlpatterns = [
    path("lti/keys/", platforms.key_set, name="lti-keys"),
    path("lti/register/<slug:key>/", platforms.register, name="lti-register"),
    path("lti/login/", launching.login, name="lti-login"),
    path("lti/launch/", launching.launch, name="lti-launch"),
    path("lti/window/", launching.window, name="lti-window"),
    path("lti/launches/<int:pk>/", launching.arrival, name="lti-arrival"),
    path("lti/pick/", picking.pick, name="lti-pick"),
    path("platforms/", platforms.listing, name="lti-platforms"),
    path("platforms/new/", platforms.edit, name="lti-platform-add"),
    path("platforms/<int:pk>/", platforms.edit, name="lti-platform"),
    path("platforms/keys/", platforms.rotate, name="lti-rotate"),
    path("courses/<int:pk>/platform/", course.overview, name="course-lti"),
    path("courses/<int:pk>/platform/roster/", course.read_roster, name="course-lti-sync"),
    path("courses/<int:pk>/platform/people/", course.people, name="course-lti-people"),
    path("courses/<int:pk>/platform/unlink/", course.unlink, name="course-lti-unlink"),
    path("platform-members/<int:pk>/", course.member, name="lti-member"),
]
