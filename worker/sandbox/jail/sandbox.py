"""A sandbox with nothing to install: a process walled in by Landlock, seccomp and rlimits."""

import json
import socket
from contextlib import AbstractContextManager, ExitStack

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Runner
from worker.sandbox.base import Progress, SandboxError, SandboxUnavailable
from worker.sandbox.folders import held_folder, sweep_folders
from worker.sandbox.jail import paths
from worker.sandbox.jail.bytecode import cache_bytecode
from worker.sandbox.jail.fork_server import ForkServer, own_server
from worker.sandbox.jail.plan import Plan
from worker.sandbox.jail.support import require_support
from worker.sandbox.session import open_session


class LocalSandbox:
    name = "local"

    def __init__(self) -> None:
        self._proven = False

    def prepare(self, progress: Progress) -> None:
        """Check, by starting one, that this host can hold a jail."""
        if self._proven:
            return
        require_support()
        self.sweep()
        try:
            with self.open(Program({"empty.py": ""}, "empty.py"), Limits()) as runner:
                runner.load([], Limits())
        except SandboxError as error:
            raise SandboxUnavailable(
                f"The local jail does not work on this host; use Docker. {error}"
            ) from error
        self._proven = True

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        text = "\n".join(program.files.values())
        for library in ("scipy", "tqdm"):
            if library in text:
                cache_bytecode(library)
        return open_session(_Jail, program, limits)

    def sweep(self) -> None:
        """Only folders can be left: a jail's processes die with their worker."""
        sweep_folders()


class _Jail:
    def __init__(self) -> None:
        server = own_server()
        with ExitStack() as stack:
            self._folder = stack.enter_context(held_folder())
            self._furnish(server)
            self.socket, theirs = socket.socketpair()
            stack.callback(self.socket.close)
            with (
                theirs,
                (self._folder / "errors").open("wb") as errors,
                (self._folder / "plan").open("rb") as plan,
            ):
                pid = server.start_jail(theirs.fileno(), errors.fileno(), plan.fileno())
            # A running case dies with this process, and cannot have made others.
            stack.callback(server.end_jail, pid)
            self._teardown = stack.pop_all()

    def _furnish(self, server: ForkServer) -> None:
        scratch = self._folder / "scratch"
        scratch.mkdir()
        readable = [str(path) for path in paths.readable_paths()]
        standard = str(paths.standard_library())
        plan = Plan(server.pid, readable, standard, str(server.libraries), str(scratch))
        (self._folder / "plan").write_text(json.dumps(plan))

    def out_of_memory(self) -> bool:
        """Never: at the limit an allocation fails and nothing is killed."""
        return False

    def diagnostics(self) -> str:
        return (self._folder / "errors").read_text(errors="replace")

    def close(self) -> None:
        self._teardown.close()
