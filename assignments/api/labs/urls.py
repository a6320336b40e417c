from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.labs import labs, parts, uploads, variants

router = SimpleRouter()
router.register("labs", labs.Labs, basename="lab")

LAB, UPLOAD = "labs/<int:pk>/", "lab-uploads/<int:pk>/"

urlpatterns = [
    *router.urls,
    path("ready-labs/", labs.ReadyLabs.as_view(), name="ready-labs"),
    path(f"{LAB}parts/", parts.Parts.as_view(), name="lab-parts"),
    path(f"{LAB}parts/<int:part>/", parts.OnePart.as_view(), name="lab-part"),
    path(f"{LAB}variants/", variants.LabVariants.as_view(), name="lab-variants"),
    path(f"{LAB}variants/<int:number>/", variants.OneVariant.as_view(), name="lab-variant"),
    path(f"{LAB}students/", variants.Students.as_view(), name="lab-students"),
    path(f"{LAB}students/<int:student_pk>/", variants.OneStudent.as_view(), name="lab-student"),
    path(f"{LAB}uploads/", uploads.Uploads.as_view(), name="lab-uploads"),
    path(UPLOAD, uploads.OneUpload.as_view(), name="lab-upload"),
    path(f"{UPLOAD}comparison/", uploads.ComparisonFile.as_view(), name="lab-comparison"),
    path(f"{UPLOAD}plots/<slug:plot>/", uploads.ComparisonPlot.as_view(), name="lab-plot"),
    path("lab-attachments/<int:pk>/", uploads.AttachedFile.as_view(), name="lab-attachment"),
]
