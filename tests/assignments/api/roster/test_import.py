from django.core.files.uploadedfile import SimpleUploadedFile


def test_import_and_export(api, instructor, course):
    def post(content, **fields):
        data = {"file": SimpleUploadedFile("r.csv", content), **fields}
        return api(instructor).post(f"{base}/roster/", data, format="multipart")

    base = f"/api/v1/courses/{course.pk}"
    assert post(b"Email\nnobody").json()["non_field_errors"][0].startswith("Row 2")
    assert post(b"Email\na@example.com", preview=True).json()["saved"] is False
    assert post(b"Email\na@example.com").json()["rows"][0]["status"] == "new"
    export = api(instructor).get(f"{base}/gradebook/?layout=moodle")
    assert export.getvalue() == b"Email address\r\na@example.com\r\n"
    assert api(instructor).get(f"{base}/gradebook/?group=none").status_code == 400
