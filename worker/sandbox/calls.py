"""Serves a case's oracle calls. Every line here is paid for at each call."""

from collections.abc import Callable, Sequence
from typing import Protocol

from reference.limits import Limits
from worker.guest import wire
from worker.guest.codec import (
    FLOAT,
    FLOAT_ANSWER,
    call_prefix,
    pack_numeric,
    reader_like,
    unpack_call,
)
from worker.guest.messages import Case
from worker.guest.values import Numeric, OracleStub
from worker.running.execution import BadOracleCall, CallLimitReached, Oracle
from worker.sandbox.replay import Reply
from worker.sandbox.sites import SiteReader

_SECONDS_PER_CALL = 0.002
# A method asks each of its few oracles at points of one shape.
_MAX_LAYOUTS = 8

Layout = tuple[int, bytes, str, Callable[[bytes], Sequence[Numeric]]]
"""A whole `CALL` frame with one point: its size, its beginning, the oracle, and a reader."""


class Line(Protocol):
    """The worker's end of a wire, as `Channel` is for a socket."""

    patience: float

    @property
    def read(self) -> Callable[[bytes], tuple[int, bytes]]: ...

    def exchange(self, data: bytes) -> bytes: ...


def answer_calls(
    line: Line,
    case: Case,
    limits: Limits,
    oracle: Oracle | None,
    sites: SiteReader | None,
    replies: list[Reply],
) -> bytes:
    """Adds each answer to `replies`, and returns the payload of the frame that ends the case."""
    stubs = [argument for argument in case.arguments or () if isinstance(argument, OracleStub)]
    names = {call_prefix(stub.name): stub.name for stub in stubs}
    layouts: list[Layout] = []
    ask = oracle.call if oracle else _no_oracle
    exchange, limit, pack_float = line.exchange, limits.calls, FLOAT.pack
    data, calls, refusals = b"", 0, 0
    while True:
        for size, head, name, read_point in layouts:  # noqa: B007
            if len(data) == size and data.startswith(head):
                arguments = read_point(data)
                break
        else:
            kind, payload = _next_frame(line, data, sites)
            if kind == wire.DONE:
                return payload
            name, arguments = _read_call(kind, payload, names, layouts)
        calls += 1
        if calls <= limit:
            line.patience += _SECONDS_PER_CALL
        elif calls > 2 * limit:
            # An empty array is neither refused nor logged, so nothing else counts it.
            raise CallLimitReached
        try:
            answer = ask(name, arguments)
        except BadOracleCall as error:
            replies.append(str(error))
            refusals += 1
            if refusals > limit:
                raise CallLimitReached from error
            data = exchange(wire.frame(wire.REFUSAL, str(error).encode(errors="replace")))
        else:
            replies.append(answer)
            if type(answer) is float:
                data = exchange(FLOAT_ANSWER + pack_float(answer))
            else:
                data = exchange(wire.frame(wire.ANSWER, pack_numeric(answer)))


def _no_oracle(name: str, arguments: Sequence[Numeric]) -> Numeric:
    raise wire.WireError("unexpected frame")


def _next_frame(line: Line, taken: bytes, sites: SiteReader | None) -> tuple[int, bytes]:
    """Past one `SITE` at most: the worker's clock does not run while it reads a flood."""
    kind, payload = line.read(taken)
    if kind != wire.SITE:
        return kind, payload
    if sites:
        sites(payload)
    return line.read(b"")


def _read_call(
    kind: int, payload: bytes, names: dict[bytes, str], layouts: list[Layout]
) -> tuple[str, Sequence[Numeric]]:
    """Adds the call's layout, if it is new."""
    if kind != wire.CALL:
        raise wire.WireError("unexpected frame")
    whole = wire.frame(kind, payload)
    for size, head, name, read_point in layouts:
        if len(whole) == size and whole.startswith(head):
            return name, read_point(whole)
    prefix, arguments = unpack_call(payload)
    if prefix not in names:
        raise wire.WireError("unknown oracle")
    if len(arguments) == 1 and len(layouts) < _MAX_LAYOUTS:
        head, read_point = reader_like(whole, arguments[0])
        layouts.append((len(whole), head, names[prefix], read_point))
    return names[prefix], arguments
