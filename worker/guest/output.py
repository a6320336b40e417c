"""What is kept of a case's prints."""

_KEPT_BYTES = 2000


class Output:
    """Counts every byte, and keeps the first and the last few."""

    def __init__(self) -> None:
        self.size = 0
        self._head = b""
        self._tail = b""

    def add(self, data: bytes) -> None:
        self.size += len(data)
        room = _KEPT_BYTES - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:])[-_KEPT_BYTES:]

    def text(self) -> str:
        omitted = self.size - len(self._head) - len(self._tail)
        gap = f"\n… {omitted} bytes omitted …\n".encode() if omitted else b""
        return (self._head + gap + self._tail).decode(errors="replace")
