from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from django.db import connection

from assignments.courses.models import Course


def test_a_time_is_read_back_in_utc(db):
    moment = datetime(2030, 10, 27, 3, 30, 0, 120, ZoneInfo("Europe/Kyiv"), fold=1)
    Course.objects.create(title="Sample", archived_at=moment)
    read = Course.objects.get().archived_at
    assert (read, read.tzinfo) == (moment.astimezone(UTC), UTC)


def test_postgresql_compiles_no_query(db):
    if connection.vendor != "postgresql":
        pytest.skip("It needs PostgreSQL.")
    with connection.cursor() as cursor:
        cursor.execute("SHOW jit")
        assert cursor.fetchone() == ("off",)
