"""Reads a guest's untrusted word on which lines make its calls."""

from collections.abc import Callable, Mapping

from worker.guest.messages import Frames
from worker.guest.sites import MAX_SITE_FRAMES, MAX_SITES, PLACE
from worker.running.execution import SiteListener
from worker.sandbox.results import last_line

SiteReader = Callable[[bytes], None]


def site_reader(files: Mapping[str, str], listener: SiteListener | None) -> SiteReader | None:
    """Takes the payloads of `SITE` frames. One that makes no sense leaves its calls no lines."""
    if listener is None:
        return None
    ends = [(name, last_line(source)) for name, source in files.items()]
    known: dict[bytes, Frames] = {}

    def read(payload: bytes) -> None:
        count, rest = divmod(len(payload), PLACE.size)
        if (
            payload not in known
            and count <= MAX_SITE_FRAMES
            and not rest
            and len(known) < MAX_SITES
        ):
            known[payload] = tuple(
                (ends[index][0], line)
                for index, line in PLACE.iter_unpack(payload)
                if index < len(ends) and 0 < line <= ends[index][1]
            )
        listener(known.get(payload, ()))

    return read
