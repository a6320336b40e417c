"""The report as the API's schema tells it. The classes' names are those of its components."""

from pydantic import BaseModel

from reference.text import Text
from worker import report


class Quantity(BaseModel):
    """What a departure's rows hold. `message` is in the request's language."""

    template: str
    values: dict[str, str | int | Text]
    message: str


class Departure(BaseModel):
    """The student's steps beside the method's, up to the first that differs."""

    quantity: Quantity
    rows: tuple[report.DepartureRow, ...]


class Finding(report.Finding):
    departure: Departure | None = None  # type: ignore[assignment]


class Report(report.Report):
    findings: tuple[Finding, ...] = ()
