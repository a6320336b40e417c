"""The product's settings, with state in a temporary folder of each test process's own."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

_folder = Path(tempfile.mkdtemp(prefix="optgrade-tests-"))
_owner = os.getpid()
atexit.register(lambda: os.getpid() == _owner and shutil.rmtree(_folder, ignore_errors=True))

# These stay set, so that no process started by a test finds a developer's own installation.
os.environ["OPTGRADE_DATA_DIR"] = str(_folder)
os.environ.pop("DATABASE_URL", None)
os.environ.pop("REDIS_URL", None)

_database_url = os.environ.get("OPTGRADE_TEST_DATABASE_URL", "")
with mock.patch.dict(
    os.environ, DATABASE_URL=_database_url, OPTGRADE_PUBLIC_URL="http://localhost"
):
    from grader.settings import *  # noqa: F403
    from grader.settings import DATABASES

# SQLite gets a file, so that other threads and processes see the same database.
DATABASES["default"]["TEST"] = {
    "NAME": f"test_optgrade_{_owner}" if _database_url else str(_folder / "test.sqlite3")
}
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
# Otherwise every test client starts by listing all static files.
WHITENOISE_AUTOREFRESH = True
