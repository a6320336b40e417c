"""Types commands into a terminal in a checkout, as a person who follows the README does."""

import os
import pty
import re
import select
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx

from tests.stack import READY, Login, environment, sample_logins

ROOT = Path(__file__).parents[2]
SILENT_SECONDS = 120
OWN = Login("newcomer@example.com", "a sample passphrase")
ANSWERS = {
    "E-mail address: ": OWN.email,
    "Password: ": OWN.password,
    "Password (again): ": OWN.password,
}


class Newcomer:
    def __init__(self, folder):
        self._checkout = _installed_checkout(folder / "checkout")
        self._accounts = []
        # The README never has the environment activated.
        path = [each for each in os.get_exec_path() if Path(each) != Path(sys.prefix, "bin")]
        self._env = environment(
            {
                "PATH": os.pathsep.join(path),
                "OPTGRADE_DATA_DIR": folder / "data",
                "OPTGRADE_SANDBOX": "local",
                "NO_COLOR": 1,
                # The usual port may be the developer's own.
                "PORT": 0,
                "OPTGRADE_PORT": 0,
                # `make test` starts pytest, which then ends before it collects anything.
                "PYTEST_ADDOPTS": "--help",
                "PYTEST_ARGS": None,
                # The packages are those of the running tests, so nothing may be installed there.
                "MAKEFLAGS": "UV=false",
            }
        )

    def type(self, command):
        """It must end well; a server must first answer, and is then stopped with Ctrl-C."""
        terminal, its_side = pty.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), its_side)
        process = subprocess.Popen(
            ["bash", "-e", "-o", "pipefail", "-c", command],
            cwd=self._checkout,
            env=self._env,
            start_new_session=True,
            **streams,
        )
        os.close(its_side)
        try:
            screen = self._read(terminal, until=READY)
            if READY in screen:
                self._visit(screen)
                os.killpg(process.pid, signal.SIGINT)
                screen += self._read(terminal)
                assert "Stopped." in screen, f"`{command}` did not stop in order:\n{screen}"
            else:
                assert process.wait(60) == 0, f"`{command}` failed:\n{screen}"
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            os.close(terminal)

    def _read(self, terminal, until=None):
        screen = ""
        while not (until and until in screen):
            assert select.select([terminal], [], [], SILENT_SECONDS)[0], f"It hangs:\n{screen}"
            try:
                more = os.read(terminal, 65536)
            except OSError:  # Linux's way to say that the other side has closed.
                break
            if not more:
                break
            screen += more.decode(errors="replace")
            prompt = screen.rpartition("\n")[2]
            if prompt in ANSWERS:
                os.write(terminal, f"{ANSWERS[prompt]}\n".encode())
                self._accounts = [OWN]
        return screen

    def _visit(self, banner):
        url = re.search(r"http://127\.0\.0\.1:\d+", banner).group()
        with httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=60) as site:
            assert 'type="password"' in site.get("/").raise_for_status().text
            for login in [*self._accounts, *sample_logins(banner).values()][:1]:
                assert site.post("/api/v1/tokens/", json=login._asdict()).status_code == 201


def _installed_checkout(folder):
    """As after `make install-dev`. Files are copies, since a command may write over one."""
    venv = folder / ".venv"
    venv.mkdir(parents=True)
    for entry in ROOT.glob("[!.]*"):
        if entry.name == "tests":
            # Whatever a command asks of pytest, it cannot come to this test again.
            (folder / entry.name).mkdir()
        elif entry.is_dir():
            (folder / entry.name).symlink_to(entry)
        else:
            shutil.copy(entry, folder)
    for entry in Path(sys.prefix).glob("[!.]*"):
        (venv / entry.name).symlink_to(entry)
    for stamp in (".installed", ".installed-dev"):
        (venv / stamp).touch()
    return folder
