"""Ties log lines to the submission that is being worked on."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_submission: ContextVar[int | None] = ContextVar("submission", default=None)


@contextmanager
def about_submission(submission_id: int | None) -> Iterator[None]:
    """Every line that this thread logs inside the block carries the id."""
    token = _submission.set(submission_id)
    try:
        yield
    finally:
        _submission.reset(token)


def current_submission() -> int | None:
    return _submission.get()
