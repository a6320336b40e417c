"""A pytest plugin for `make test-newest`, where the tests' Python is not the base image's."""

import os
from pathlib import Path

import pytest

from worker.sandbox.docker import image


@pytest.fixture(scope="session", autouse=True)
def libraries_of_the_wheel_folder():
    """An offline build has only those, and with them the image is the one that is already built."""
    with pytest.MonkeyPatch.context() as patch:
        if folder := os.environ.get("OPTGRADE_WHEEL_DIR"):
            held = dict(path.name.split("-")[:2] for path in sorted(Path(folder).glob("*.whl")))
            patch.setattr(image, "version", held.__getitem__)
        yield
