"""The worker's end of the fork server. Each process that opens jails has a server of its own."""

import atexit
import os
import socket
import struct
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from worker.guest.__main__ import FLAGS, SETTINGS
from worker.sandbox.base import SandboxError
from worker.sandbox.folders import held_folder
from worker.sandbox.jail import paths
from worker.sandbox.jail.bytecode import cache_bytecode
from worker.sandbox.jail.plan import MESSAGE, NEW_JAIL
from worker.sandbox.jail.support import require_support

_ENTRY = Path(__file__).with_name("__main__.py")
_ANSWER_SECONDS = 60.0


class ForkServer:
    def __init__(self) -> None:
        bindings = sorted({os.path.dirname(path) for path in require_support()})
        cache_bytecode("numpy")
        self._asking = threading.Lock()
        with ExitStack() as stack:
            folder = stack.enter_context(held_folder())
            self.libraries = folder / "libraries"
            self.libraries.mkdir()
            for name, target in paths.library_entries().items():
                (self.libraries / name).symlink_to(target)
            self._errors = stack.enter_context((folder / "errors").open("w+b"))
            self.control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
            stack.enter_context(self.control).settimeout(_ANSWER_SECONDS)
            with theirs:
                self._process = subprocess.Popen(
                    [sys.executable, "-S", *FLAGS, str(_ENTRY), str(self.libraries), *bindings],
                    stdin=theirs.fileno(),
                    stdout=self._errors,
                    stderr=self._errors,
                    env=SETTINGS,
                    cwd=folder,
                )
            self.pid = self._process.pid
            stack.callback(self._kill)
            self._teardown = stack.pop_all()

    def usable(self) -> bool:
        """A cleaner of old temporary files may have taken the links."""
        links = (self.libraries / name for name in paths.library_entries())
        return self._process.poll() is None and all(map(os.path.lexists, links))

    def start_jail(self, wire: int, errors: int, plan: int) -> int:
        return self._ask(NEW_JAIL, [wire, errors, plan])

    def end_jail(self, pid: int) -> None:
        # A server that does not answer is killed, and takes its jails with it.
        with suppress(SandboxError):
            self._ask(pid, [])

    def close(self) -> None:
        self._teardown.close()

    def _ask(self, pid: int, descriptors: Sequence[int]) -> int:
        with self._asking, ExitStack() as unanswered:
            # A late answer would be taken for that of the next request.
            unanswered.callback(self._kill)
            try:
                socket.send_fds(self.control, [struct.pack(MESSAGE, pid)], descriptors)
                answer = struct.unpack(MESSAGE, self.control.recv(struct.calcsize(MESSAGE)))
            except (OSError, struct.error) as error:
                said = b"" if self._errors.closed else os.pread(self._errors.fileno(), 4000, 0)
                raise SandboxError(
                    f"The jails' fork server does not answer. {said.decode(errors='replace')}"
                ) from error
            unanswered.pop_all()
            return int(answer[0])

    def _kill(self) -> None:
        self._process.kill()
        self._process.wait()


# By owner. A forked process keeps its parent's entry, since dropping it would remove the folder.
_servers: dict[int, ForkServer] = {}
_choosing = threading.Lock()


def own_server() -> ForkServer:
    """This process's server, started anew if it has been lost."""
    with _choosing:
        server = _servers.get(os.getpid())
        if server is None or not server.usable():
            stop_server()
            server = _servers[os.getpid()] = ForkServer()
        return server


@atexit.register
def stop_server() -> None:
    if server := _servers.pop(os.getpid(), None):
        server.close()


def _disown() -> None:
    """A server ends when its socket closes, so a forked process must not hold that open."""
    global _choosing
    _choosing = threading.Lock()
    for server in _servers.values():
        server.control.close()


if sys.platform == "linux":
    os.register_at_fork(after_in_child=_disown)
