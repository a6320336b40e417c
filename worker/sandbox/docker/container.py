"""One hardened container and the wire to the process in it."""

import socket
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from docker.errors import APIError, NotFound
from docker.types import HostConfig, LogConfig, Mount, Ulimit

from worker.sandbox.base import SandboxError
from worker.sandbox.docker.attach import Attachment
from worker.sandbox.docker.engine import connect, faults
from worker.sandbox.docker.image import PYTHON
from worker.sandbox.docker.lease import LABEL, new_expiry, renewed
from worker.sandbox.folders import held_folder, new_name

NOBODY = "65534:65534"
SOCKET_PATH = "/run/wire"
MAX_PROCESSES = 64
MAX_OPEN_FILES = 256
SCRATCH = "/tmp"
# Above the guest's own limit on files, so that every sandbox ends such a case the same way.
SCRATCH_MB = 48
KILLED = 128 + 9
START_SECONDS = 60
# Sets PR_SET_NO_NEW_PRIVS, which nothing can clear, and becomes the command that follows.
BAR_PRIVILEGES = """
import ctypes, os, sys
if ctypes.CDLL(None).prctl(38, *map(ctypes.c_ulong, (1, 0, 0, 0))):
    sys.exit("no-new-privileges could not be set")
os.execv(sys.argv[1], sys.argv[1:])
"""


class Transport(StrEnum):
    SOCKET = "socket"
    """A bind-mounted unix socket: faster, but the engine must see the worker's files."""
    ATTACH = "attach"
    """The container's standard input and output, relayed by the engine."""


@dataclass(frozen=True)
class Launch:
    image: str
    command: tuple[str, ...]
    """Gets `--socket PATH` or `--stdio` appended."""
    environment: Mapping[str, str]
    memory_mb: int
    transport: Transport
    runtime: str | None = None
    api_version: str | None = None
    """Saves asking the engine for it."""
    engine_bars_privileges: bool = True
    """Otherwise the container's first process sets no-new-privileges, before the command."""
    limits_inodes: bool = True
    covered: tuple[str, ...] = ()
    """Folders that the engine would leave writable. An empty, read-only one is laid over each."""


class Container:
    """A running container, as the session's `Guest`. A failed start leaves nothing behind."""

    def __init__(self, launch: Launch) -> None:
        self._name = new_name()
        # By name until the id is known, since a `create` that times out may still succeed.
        self.id = self._name
        self._launch = launch
        with faults("start a container"), ExitStack() as cleanup:
            self._api = cleanup.enter_context(connect(version=launch.api_version))
            folder = cleanup.enter_context(held_folder(self._name))
            cleanup.callback(self._remove)
            if launch.transport is Transport.SOCKET:
                self.socket = self._start_on_socket(cleanup, folder / "wire")
            else:
                self.socket = self._start_attached(cleanup)
            self._cleanup = cleanup.pop_all()

    def out_of_memory(self) -> bool:
        """Raises if the case's end came from outside, which is no fault of the code."""
        with faults("inspect a container"):
            # The engine hears of an exit or a kill a moment after the wire does.
            if self._attachment.ended.wait(timeout=0.25):
                self._api.wait(self.id, timeout=START_SECONDS)
            state = self._api.inspect_container(self.id)["State"]
            if state["OOMKilled"] or self._had_oom_event():
                return True
        if state["Paused"]:
            raise SandboxError("The container was paused from outside.")
        # Nothing inside a container can kill its first process.
        if state["ExitCode"] == KILLED:
            raise SandboxError("The container was killed from outside.")
        return False

    def diagnostics(self) -> str:
        self._attachment.ended.wait(timeout=1)
        return self._attachment.diagnostics()

    def has_ended(self) -> bool:
        return self._attachment.ended.is_set()

    def close(self) -> None:
        with faults("remove a container"):
            self._cleanup.close()

    def _had_oom_event(self) -> bool:
        """Older engines set `OOMKilled` only once the first process has ended."""
        # By the engine's clock: asked for events up to a later time, it waits until then.
        now = datetime.fromisoformat(self._api.info()["SystemTime"]).timestamp()
        filters = {"container": self.id, "event": "oom"}
        # The stubs allow only whole seconds, which would miss the latest events.
        events = self._api.events(since=1, until=now, filters=filters)  # type: ignore[call-overload]
        return bool(list(events))

    def _start_on_socket(self, cleanup: ExitStack, path: Path) -> socket.socket:
        # The private folder keeps this host's other users away from the world-writable socket.
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(path))
            path.chmod(0o666)
            listener.listen(1)
            mount = Mount(SOCKET_PATH, str(path), type="bind", read_only=True)
            self._create(["--socket", SOCKET_PATH], [mount])
            self._start(cleanup, wire=None)
            return cleanup.enter_context(self._accept(listener))

    def _start_attached(self, cleanup: ExitStack) -> socket.socket:
        ours, relayed = map(cleanup.enter_context, socket.socketpair())
        self._create(["--stdio"], [])
        self._start(cleanup, wire=relayed)
        return ours

    def _create(self, arguments: list[str], mounts: list[Mount]) -> None:
        first = () if self._launch.engine_bars_privileges else (PYTHON, "-ISc", BAR_PRIVILEGES)
        created = self._api.create_container(
            self._launch.image,
            name=self._name,
            entrypoint=[*first, *self._launch.command, *arguments],
            environment=dict(self._launch.environment),
            user=NOBODY,
            working_dir=SCRATCH,
            hostname="sandbox",
            network_disabled=True,
            # Not detached, so the input closes when the worker goes and the guest ends by itself.
            stdin_open=self._launch.transport is Transport.ATTACH,
            labels={LABEL: str(new_expiry(self._api))},
            host_config=self._hardening(mounts),
            # The user's proxy addresses may hold passwords.
            use_config_proxy=False,
        )
        self.id = created["Id"]
        if warnings := created.get("Warnings"):
            raise SandboxError(f"Docker would not apply every setting: {' '.join(warnings)}")

    def _hardening(self, mounts: list[Mount]) -> HostConfig:
        memory = self._launch.memory_mb * 2**20
        inodes = "nr_inodes=4096," if self._launch.limits_inodes else ""
        return self._api.create_host_config(
            network_mode="none",
            ipc_mode="none",
            read_only=True,
            cap_drop=["ALL"],
            security_opt=["no-new-privileges"] if self._launch.engine_bars_privileges else [],
            mem_limit=memory,
            memswap_limit=memory,
            nano_cpus=10**9,
            pids_limit=MAX_PROCESSES,
            ulimits=[
                Ulimit(name="core", soft=0, hard=0),
                Ulimit(name="nofile", soft=MAX_OPEN_FILES, hard=MAX_OPEN_FILES),
            ],
            tmpfs={SCRATCH: f"size={SCRATCH_MB}m,{inodes}mode=1777,noexec,nosuid,nodev"}
            | dict.fromkeys(self._launch.covered, "ro,noexec,nosuid,nodev"),
            mounts=mounts,
            log_config=LogConfig(type="none"),
            runtime=self._launch.runtime,
        )

    def _start(self, cleanup: ExitStack, wire: socket.socket | None) -> None:
        cleanup.enter_context(renewed(self.id, self._name))
        self._attachment = Attachment(self._api, self.id, wire)
        cleanup.callback(self._attachment.close)
        self._api.start(self.id)

    def _accept(self, listener: socket.socket) -> socket.socket:
        listener.settimeout(0.05)
        deadline = time.monotonic() + START_SECONDS
        while True:
            # Noted first, so that a process which connects and ends at once is still accepted.
            too_late = self._attachment.ended.is_set() or time.monotonic() > deadline
            with suppress(TimeoutError):
                return listener.accept()[0]
            if too_late:
                raise SandboxError(f"The container did not connect. {self.diagnostics()}")

    def _remove(self) -> None:
        # Podman fails to remove a container that ends by itself at that moment.
        with suppress(APIError):
            self._api.remove_container(self.id, force=True, v=True)
            return
        with suppress(NotFound):
            self._api.remove_container(self.id, force=True, v=True)
