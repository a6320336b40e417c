"""Gives up privileges, and bounds the threads of the user that is left."""

import contextlib
import ctypes
import os
import resource

_PR_SET_SECUREBITS = 28
_SECBIT_NO_SETUID_FIXUP = 1 << 2
_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_OVERRIDE = 1 << 1
_FIRST_JAIL_UID = 0x7000_0000
_NOBODY = 65534
_SPARE_THREADS = 128
_libc = ctypes.CDLL(None, use_errno=True)


def drop_privileges() -> None:
    """Root becomes a user of its own, since the kernel does not limit root's threads.

    It keeps the right to pass file modes, for Python may live in root's home. Landlock still
    decides what can be opened.
    """
    kept = 0
    if os.geteuid() == 0:
        _check(_libc.prctl(_PR_SET_SECUREBITS, _SECBIT_NO_SETUID_FIXUP, 0, 0, 0))
        try:
            os.setresuid(*[_FIRST_JAIL_UID + os.getpid()] * 3)
        except OSError:
            # A user namespace maps few ids.
            os.setresuid(*[_NOBODY] * 3)
        kept = _CAP_DAC_OVERRIDE
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0)
    _check(_libc.capset(header, (ctypes.c_uint32 * 6)(kept, kept)))


def thread_limit() -> int:
    """A value for `RLIMIT_NPROC`, which counts every thread that this user has anywhere."""
    threads, user = 0, os.getuid()
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError):
            status = os.stat(f"/proc/{name}/task")
            if status.st_uid == user:
                threads += status.st_nlink - 2
    hard = resource.getrlimit(resource.RLIMIT_NPROC)[1]
    wanted = threads + _SPARE_THREADS
    return wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)


def _check(result: int) -> None:
    if result != 0:
        code = ctypes.get_errno()
        raise OSError(code, f"cannot drop privileges: {os.strerror(code)}")
