from django.urls import path

from assignments.pages.labs import creating, lab, parts, report, students, variants

LAB, UPLOAD = "labs/<int:pk>/", "lab-uploads/<int:pk>/"

urlpatterns = [
    path("courses/<int:pk>/labs/new/", creating.create, name="lab-create"),
    path(LAB, lab.lab_page, name="lab"),
    path(f"{LAB}starter/", lab.starter, name="lab-starter"),
    path(f"{LAB}parts/", parts.listing, name="lab-parts"),
    path(f"{LAB}parts/new/<slug:kind>/", parts.add, name="lab-part-add"),
    path(f"{LAB}parts/<int:part>/", parts.edit, name="lab-part"),
    path(f"{LAB}parts/<int:part>/remove/", parts.remove, name="lab-part-remove"),
    path(f"{LAB}variants/", variants.edit, name="lab-variants"),
    path(f"{LAB}variants/<int:number>/", variants.answers, name="lab-variant"),
    path(f"{LAB}students/", students.who_has_which, name="lab-students"),
    path(f"{LAB}uploads/", students.uploads, name="lab-uploads"),
    path(UPLOAD, report.report, name="lab-upload"),
    path(f"{UPLOAD}comparison.<slug:kind>", report.comparison, name="lab-comparison"),
    path(f"{UPLOAD}plots/<slug:plot>.svg", report.plot, name="lab-plot"),
    path("lab-attachments/<int:pk>/", report.attached, name="lab-attachment"),
]
