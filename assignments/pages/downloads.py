"""Files sent to be saved, never shown as a page."""

from io import BytesIO

from django.http import FileResponse


def attachment(name: str, content: bytes) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
