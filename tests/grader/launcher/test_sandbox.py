import pytest

from grader.launcher.sandbox import best_sandbox
from worker.sandbox import SandboxError


def test_only_auto_falls_back_when_the_image_cannot_be_built(
    docker_sandbox, local_sandbox, monkeypatch, tmp_path
):
    # The folder has no wheels, so the build fails before it would look for the base image.
    monkeypatch.setenv("OPTGRADE_BASE_IMAGE", "optgrade-absent:local")
    monkeypatch.setenv("OPTGRADE_WHEEL_DIR", str(tmp_path))
    told = []
    assert best_sandbox("auto", told.append).name == "local"
    assert "could not be built" in told[-1]
    assert "runs in the local jail" in told[-1]
    with pytest.raises(SandboxError, match="could not be built"):
        best_sandbox("docker", told.append)
