from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    OK = "ok"
    SKIPPED = "skipped"
    WARNING = "warning"
    FAILED = "failed"


@dataclass(frozen=True)
class Result:
    name: str
    status: Status
    detail: str
    advice: str = ""


def ok(name: str, detail: str) -> Result:
    return Result(name, Status.OK, detail)


def skipped(name: str, detail: str) -> Result:
    return Result(name, Status.SKIPPED, detail)


def warning(name: str, detail: str, advice: str) -> Result:
    return Result(name, Status.WARNING, detail, advice)


def failed(name: str, detail: str, advice: str) -> Result:
    return Result(name, Status.FAILED, " ".join(detail.split()), advice)
