"""The worker's end of the wire, with a clock that counts only time spent waiting for the guest."""

import socket
import struct
import sys
from time import monotonic

from worker.guest.wire import MAX_FROM_GUEST, SMALL_READ, FrameReader, WireClosed, frame

_POLL_SECONDS = 0.1


class OutOfTime(Exception):
    """The guest has kept the worker waiting for longer than it may."""


def _set_timeouts(connection: socket.socket) -> None:
    if sys.platform == "linux":
        # The kernel's timeouts spare the `poll` that Python's put before each send and receive.
        connection.settimeout(None)
        interval = struct.pack("ll", 0, int(_POLL_SECONDS * 1e6))
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            connection.setsockopt(socket.SOL_SOCKET, option, interval)
    else:
        connection.settimeout(_POLL_SECONDS)


class Channel:
    def __init__(self, connection: socket.socket) -> None:
        _set_timeouts(connection)
        self._socket = connection
        self.patience = 0.0
        """The seconds of waiting that are left."""
        self._reader = FrameReader(self._receive, MAX_FROM_GUEST)
        self.read = self._reader.read

    def send(self, kind: int, payload: bytes = b"") -> None:
        self._send(frame(kind, payload))

    def exchange(self, data: bytes) -> bytes:
        """Send a frame. What comes back at once is for `read`, unless the caller knows it."""
        start, sent = monotonic(), 0
        try:
            sent = self._socket.send(data)
            if sent == len(data) and self.patience >= 0 and not self._reader.pending:
                return self._socket.recv(SMALL_READ)
        except (TimeoutError, BlockingIOError):
            pass
        except OSError as error:
            raise WireClosed("the wire closed") from error
        finally:
            self.patience -= monotonic() - start
        if sent < len(data):
            self._send(memoryview(data)[sent:])
        return b""

    def _send(self, data: bytes | memoryview) -> None:
        while True:
            start = monotonic()
            try:
                sent = self._socket.send(data)
            except (TimeoutError, BlockingIOError):
                sent = 0
            except OSError as error:
                raise WireClosed("the wire closed") from error
            self.patience -= monotonic() - start
            if sent == len(data):
                return
            if self.patience < 0:
                raise OutOfTime
            data = memoryview(data)[sent:]

    def _receive(self, size: int) -> bytes:
        while self.patience >= 0:
            start = monotonic()
            try:
                return self._socket.recv(size)
            except (TimeoutError, BlockingIOError):
                continue
            except OSError as error:
                raise WireClosed("the wire closed") from error
            finally:
                self.patience -= monotonic() - start
        raise OutOfTime
