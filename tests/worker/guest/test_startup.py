import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import worker.guest
from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Invocation
from worker.sandbox.session import open_session

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the guest runs on Linux")


class Plain:
    def __init__(self, folder, transport):
        command = [sys.executable, "-I", folder / "guest" / "__main__.py", transport]
        if transport == "--stdio":
            self.socket, theirs = socket.socketpair()
            with theirs:
                self.process = subprocess.Popen(command, stdin=theirs, stdout=theirs)
        else:
            with socket.create_server(str(folder / "s"), family=socket.AF_UNIX) as listener:
                listener.settimeout(30)
                self.process = subprocess.Popen([*command, folder / "s"])
                self.socket = listener.accept()[0]

    def diagnostics(self):
        return ""

    def close(self):
        self.socket.close()
        assert self.process.wait(30) == 0


@pytest.mark.parametrize("transport", ["--stdio", "--socket"])
def test_the_folder_runs_alone(tmp_path, transport):
    shutil.copytree(Path(worker.guest.__file__).parent, tmp_path / "guest")
    source = """
import os, sys, tempfile
def solve():
    assert os.path.samefile(tempfile.gettempdir(), ".")
    print("hi")
    return "worker" in sys.modules, sys.flags.hash_randomization
"""
    program, limits = Program({"main.py": source}, "main.py"), Limits()
    with open_session(lambda: Plain(tmp_path, transport), program, limits) as runner:
        execution = runner.run(Invocation("solve", (), limits), None)
    assert (execution.value, execution.output) == ((False, 0), "hi\n")


@pytest.fixture
def options():
    """Imported late, since the module needs Linux."""
    from worker.guest.startup import _options

    return _options


def test_an_option_takes_its_value_in_either_form(options):
    assert options(["--scratch=a=b", "--socket=s", "--scratch", "c"]) == ("s", ["a=b", "c"])


@pytest.mark.parametrize(
    ("words", "code"),
    [("--help", 0), ("", 2), ("--socket", 2), ("--stdio --socket s", 2), ("--stdio --x=1", 2)],
)
def test_other_command_lines_get_the_usage(options, capsys, words, code):
    with pytest.raises(SystemExit) as ended:
        options(words.split())
    assert ended.value.code == code
    assert "usage: guest" in "".join(capsys.readouterr())
