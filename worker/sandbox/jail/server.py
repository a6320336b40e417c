"""The fork server: it loads numpy once, and forks a process for each jail.

It only passes descriptors on and reads none of them, so a jail inherits nothing of another.
"""

import contextlib
import gc
import os
import signal
import socket
import struct
import traceback
from typing import NoReturn

from worker.guest.preload import load_generators, load_numpy
from worker.guest.supervisor import adopt_orphans
from worker.sandbox.jail import enter
from worker.sandbox.jail.plan import MESSAGE, NEW_JAIL

# These may be sent to the worker's whole group. The worker decides when its jails end.
_IGNORED = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> NoReturn:
    """Serve the socket on standard input until the worker has gone. The jails die with this."""
    for number in _IGNORED:
        signal.signal(number, signal.SIG_IGN)
    adopt_orphans()
    load_numpy()
    load_generators()
    gc.freeze()
    control = socket.socket(fileno=0)
    while True:
        request, descriptors, _, _ = socket.recv_fds(control, struct.calcsize(MESSAGE), 3)
        if not request:
            os._exit(0)
        (pid,) = struct.unpack(MESSAGE, request)
        if pid == NEW_JAIL:
            pid = _fork(control, descriptors)
        else:
            _end(pid)
        control.send(struct.pack(MESSAGE, pid))


def _end(pid: int) -> None:
    # Reaped only now, so that the id cannot have passed to another process.
    os.kill(pid, signal.SIGKILL)
    os.waitpid(pid, 0)
    # Its case's process, which is in its group, dies with it and passes to this one.
    with contextlib.suppress(ChildProcessError):
        os.waitpid(-pid, 0)


def _fork(control: socket.socket, descriptors: list[int]) -> int:
    if (pid := os.fork()) == 0:
        control.detach()
        _become_jail(*descriptors)
    for descriptor in descriptors:
        os.close(descriptor)
    return pid


def _become_jail(wire: int, errors: int, plan: int) -> NoReturn:
    try:
        # The wire takes the place of the server's socket, which a jail must not hold.
        for target, source in enumerate((wire, wire, errors)):
            os.dup2(source, target)
        os.close(wire)
        os.close(errors)
        os.setsid()
        for number in _IGNORED:
            signal.signal(number, signal.SIG_DFL)
        enter.main(plan)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)
