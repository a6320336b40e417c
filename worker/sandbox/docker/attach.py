"""A container's standard streams, taken apart from Docker's one multiplexed connection."""

import socket
import struct
import threading
from contextlib import suppress

from docker import APIClient

from worker.sandbox.docker.engine import FAULTS

FRAME_HEADER = struct.Struct(">BxxxI")
STDOUT = 1
CHUNK_BYTES = 65_536
KEPT_BYTES = 4096
# The SDK's named pipe raises a RuntimeError once it has been shut down.
CLOSED = (*FAULTS, EOFError, RuntimeError)


class Attachment:
    """Made before the container starts, so that no output is missed.

    With `wire`, standard input and output are relayed to that socket. The end of all other output
    is kept for `diagnostics`.
    """

    def __init__(self, api: APIClient, container: str, wire: socket.socket | None) -> None:
        streams = {"stream": 1, "stdout": 1, "stderr": 1, "stdin": int(wire is not None)}
        self._response = api.attach_socket(container, params=streams)
        # Over a unix socket or plain TCP the SDK returns a read-only file around the socket.
        self._engine: socket.socket = getattr(self._response, "_sock", self._response)
        self._engine.settimeout(None)
        self._wire = wire
        self._kept = b""
        self.ended = threading.Event()
        self._threads = [threading.Thread(target=self._relay_output, daemon=True)]
        if wire is not None:
            self._threads.append(
                threading.Thread(target=self._relay_input, args=[wire], daemon=True)
            )
        for thread in self._threads:
            thread.start()

    def diagnostics(self) -> str:
        return self._kept.decode(errors="replace").strip()

    def close(self) -> None:
        _shut_down(self._wire)
        _shut_down(self._engine)
        for thread in self._threads:
            thread.join(timeout=5)
        # The HTTP response first: it flushes the file under it, which must then still be open.
        if (http := getattr(self._response, "_response", None)) is not None:
            http.close()
        self._response.close()
        self._engine.close()

    def _relay_output(self) -> None:
        with suppress(*CLOSED):
            while True:
                stream, size = FRAME_HEADER.unpack(self._read(FRAME_HEADER.size))
                data = self._read(size)
                if stream == STDOUT and self._wire is not None:
                    self._wire.sendall(data)
                else:
                    self._kept = (self._kept + data)[-KEPT_BYTES:]
        self.ended.set()
        _shut_down(self._wire)

    def _relay_input(self, wire: socket.socket) -> None:
        with suppress(*CLOSED):
            while data := wire.recv(CHUNK_BYTES):
                self._engine.sendall(data)

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            chunk = self._receive(size - len(data))
            if not chunk:
                raise EOFError
            data += chunk
        return data

    def _receive(self, most: int) -> bytes:
        if not hasattr(self._engine, "recv_into"):  # An ssh channel.
            return self._engine.recv(most)
        # The named pipe's `recv` is not overlapped, and so is unsafe while another thread writes.
        buffer = bytearray(most)
        return bytes(buffer[: self._engine.recv_into(buffer)])


def _shut_down(connection: socket.socket | None) -> None:
    """Unlike `close`, this wakes a thread that is blocked on the socket."""
    if connection is not None:
        with suppress(*CLOSED):
            connection.shutdown(socket.SHUT_RDWR)
