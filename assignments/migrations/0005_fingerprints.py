"""Gives the uploads that are already stored their fingerprints."""

from collections.abc import Iterator

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from assignments.submissions.fingerprints import fingerprint_of
from worker.intake import Upload

BATCH_ROWS = 1000
BATCH_BYTES = 20_000_000


def add_fingerprints(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    submissions = apps.get_model("assignments", "Submission").objects.order_by("id")
    update = "UPDATE assignments_submission SET fingerprint = %s WHERE id = %s"
    for first, last in _batches(list(submissions.values_list("id", "size"))):
        rows = submissions.filter(id__range=(first, last)).values_list("id", "file_name", "content")
        values = [(fingerprint_of(Upload(name, bytes(content))), pk) for pk, name, content in rows]
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(update, values)


def _batches(sizes: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The first and last id of each."""
    start = held = 0
    for at, (pk, size) in enumerate(sizes, 1):
        held += size
        if held >= BATCH_BYTES or at - start >= BATCH_ROWS or at == len(sizes):
            yield sizes[start][0], pk
            start, held = at, 0


class Migration(migrations.Migration):
    dependencies = [("assignments", "0004_labs_and_terms")]

    operations = [migrations.RunPython(add_fingerprints, migrations.RunPython.noop)]
