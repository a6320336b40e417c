"""Whether this host can hold a jail."""

import ctypes
import platform
import sys

from worker.sandbox.base import SandboxUnavailable


def require_support() -> list[str]:
    """The files of the Landlock and seccomp bindings, or `SandboxUnavailable` with a remedy."""
    if sys.platform != "linux" or platform.machine() not in ("x86_64", "aarch64"):
        raise SandboxUnavailable("The local jail needs Linux on x86_64 or aarch64. Use Docker.")
    try:
        import landlock

        # The binding takes an error code left by any earlier call for its own.
        ctypes.set_errno(0)
        if landlock.landlock_abi_version() < 1:
            raise OSError("no ABI version")
    except Exception as error:
        raise SandboxUnavailable(
            f"The local jail needs Landlock, which is not available here ({error}). Use Linux "
            "5.13 or later with `landlock` in the `lsm=` boot parameter, or use Docker."
        ) from error
    try:
        import pyseccomp
    except Exception as error:
        raise SandboxUnavailable(
            f"The local jail needs libseccomp ({error}). Install it (libseccomp2 on Debian and "
            "Ubuntu, libseccomp on Fedora), or use Docker."
        ) from error
    return [landlock.__path__[0], pyseccomp.__file__]
