"""The sandbox for a person at a shell, who can be told when it is only the second choice."""

from typing import Literal, cast

from worker.sandbox import Sandbox, SandboxError, choose_sandbox
from worker.sandbox.base import Progress


def best_sandbox(choice: str, progress: Progress) -> Sandbox:
    """A prepared sandbox; for `auto`, the local jail also when Docker answers but cannot serve."""
    try:
        return choose_sandbox(cast(Literal["auto", "docker", "local"], choice), progress)
    except SandboxError as first:
        if choice != "auto":
            raise
        try:
            jail = choose_sandbox("local", progress)
        except SandboxError:
            raise first from None
        progress(f"{first}\nDocker cannot be used, so grading runs in the local jail.")
        return jail
