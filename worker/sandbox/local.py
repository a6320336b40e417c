"""A sandbox with nothing to install: a process walled in by Landlock, seccomp and rlimits."""

import json
import os
import socket
import subprocess
import sys
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from reference.limits import Limits
from worker.execution import Program, Runner
from worker.guest.__main__ import FLAGS, SETTINGS
from worker.sandbox.base import Progress, SandboxError, SandboxUnavailable
from worker.sandbox.folders import held_folder, sweep_folders
from worker.sandbox.jail import paths
from worker.sandbox.jail.bytecode import cache_bytecode
from worker.sandbox.jail.plan import Plan
from worker.sandbox.jail.support import require_support
from worker.sandbox.session import open_session

_ENTRY = Path(__file__).parent / "jail" / "__main__.py"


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
        for library in ("numpy", *(name for name in ("scipy", "tqdm") if name in text)):
            cache_bytecode(library)
        return open_session(_Jail, program, limits)

    def sweep(self) -> None:
        """Only folders can be left: a jail's processes die with their worker."""
        sweep_folders()


class _Jail:
    def __init__(self) -> None:
        bindings = sorted({os.path.dirname(path) for path in require_support()})
        with ExitStack() as stack:
            self._folder = stack.enter_context(held_folder())
            plan = self._furnish()
            self.socket, theirs = socket.socketpair()
            stack.callback(self.socket.close)
            arguments = [str(_ENTRY), str(self._folder / "plan"), plan.libraries, *bindings]
            with theirs, (self._folder / "errors").open("wb") as errors:
                process = subprocess.Popen(
                    [sys.executable, "-S", *FLAGS, *arguments],
                    stdin=theirs.fileno(),
                    stdout=theirs.fileno(),
                    stderr=errors,
                    env=SETTINGS | {"HOME": plan.scratch},
                    cwd=plan.scratch,
                    start_new_session=True,
                )
            # A running case dies with this process, and cannot have made others.
            stack.callback(process.wait)
            stack.callback(process.kill)
            self._teardown = stack.pop_all()

    def _furnish(self) -> Plan:
        libraries, scratch = self._folder / "libraries", self._folder / "scratch"
        libraries.mkdir()
        scratch.mkdir()
        for name, target in paths.library_entries().items():
            (libraries / name).symlink_to(target)
        readable = [str(path) for path in paths.readable_paths()]
        standard = str(paths.standard_library())
        plan = Plan(os.getpid(), readable, standard, str(libraries), str(scratch))
        (self._folder / "plan").write_text(json.dumps(plan))
        return plan

    def out_of_memory(self) -> bool:
        """Never: at the limit an allocation fails and nothing is killed."""
        return False

    def diagnostics(self) -> str:
        return (self._folder / "errors").read_text(errors="replace")

    def close(self) -> None:
        self._teardown.close()
