import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.conftest import absent
from tests.drill.parts import Engine, EngineUnusable, missing_part
from worker.sandbox.docker.image import Image


@pytest.fixture
def folder():
    """With a name that is no valid namespace, and short enough for the engine's sockets."""
    if reason := missing_part():
        absent(reason)
    with tempfile.TemporaryDirectory(prefix="optgrade-drill-_", dir="/tmp") as name:
        yield Path(name)


@contextmanager
def started(engine):
    try:
        engine.start()
        yield engine
    finally:
        engine.stop()


@pytest.mark.slow
def test_a_bad_namespace_is_told_at_once_and_no_folder_gives_one(folder, docker_sandbox):
    with started(Engine(folder, namespace=folder.name)) as engine:
        engine.copy_image(Image.from_environment().tag)
        with pytest.raises(EngineUnusable, match=f"{folder.name}.* must match"):
            engine.try_a_container()
    # The image is still in the folder.
    with started(Engine(folder)) as engine:
        engine.try_a_container()


def test_an_engine_that_ends_is_quoted(folder):
    engine = Engine(folder)
    (folder / "daemon.json").write_text('{"no-such-option": true}')
    with pytest.raises(EngineUnusable, match="no-such-option"), started(engine):
        pass
