import os
import sys

import pytest

from grader.launcher import broker
from grader.launcher.child import Service
from grader.launcher.errors import LaunchError
from grader.launcher.supervisor import MAX_RESTARTS, Supervisor

FAILING = [sys.executable, "-c", "raise SystemExit('out of luck')"]


def test_a_failed_start_gives_the_reason(tmp_path):
    supervisor = Supervisor(tmp_path, print)
    supervisor.start(Service("web", FAILING, answers=lambda: False))
    with pytest.raises(LaunchError, match=r"web process exited with status 1.*out of luck"):
        supervisor.wait_until_all_answer()
    supervisor.stop()


def test_a_service_that_keeps_dying_stops_the_stack(tmp_path):
    told = []
    supervisor = Supervisor(tmp_path, told.append)
    supervisor.start(Service("web", FAILING, answers=lambda: True))
    with pytest.raises(LaunchError, match=r"Stopped after 3 restarts.*out of luck"):
        supervisor.watch()
    assert len(told) == MAX_RESTARTS


def test_the_broker_starts_under_a_temporary_folder_too_deep_for_a_socket(tmp_path, monkeypatch):
    deep = tmp_path / ("d" * 120)
    deep.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    supervisor = Supervisor(tmp_path, print)
    with broker.private_socket() as socket:
        supervisor.start(broker.broker_service(socket))
        try:
            supervisor.wait_until_all_answer()
            assert os.stat(socket).st_mode & 0o077 == 0
        finally:
            supervisor.stop()
    assert not socket.parent.exists()
