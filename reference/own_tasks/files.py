"""An own task as one file, to take to another course or site."""

import json

import pydantic

from reference.own_tasks.definition import Package
from reference.refusal import Refusal
from reference.text import say

KIND = "optgrade-task"
FORMAT = 1
MAX_FILE_BYTES = 10_000_000


def write_file(package: Package) -> bytes:
    """Defaults are written too, so that the file keeps its meaning if one of them changes."""
    fields = {"kind": KIND, "format": FORMAT, **package.model_dump(mode="json")}
    return (json.dumps(fields, ensure_ascii=False, indent=2) + "\n").encode()


def read_file(content: bytes) -> Package:
    """Raises `Refusal`. Whether the definition makes a task is left to `build_task`."""
    fields = _fields(content)
    if (number := fields.pop("format", None)) != FORMAT or type(number) is not int:
        text = say(
            "The file has format {found}, and this optgrade reads format {known}.",
            found=ascii(number)[:30],
            known=FORMAT,
        )
        raise Refusal(text)
    try:
        return Package.model_validate(fields)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        place = ascii(".".join(str(part)[:100] for part in first["loc"]))
        text = say(
            "The value of {place} is not accepted: {reason}.", place=place, reason=first["msg"]
        )
        raise Refusal(text) from None


def _fields(content: bytes) -> dict[str, object]:
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(say("A task's file has at most {size} MB.", size=MAX_FILE_BYTES // 10**6))
    try:
        fields = json.loads(content)
    except json.JSONDecodeError as error:
        text = say(
            "The file is not JSON, or is cut short: reading stops at line {line}. "
            "Choose a file that optgrade has exported.",
            line=error.lineno,
        )
        raise Refusal(text) from None
    except UnicodeDecodeError:
        raise Refusal(say("The file is not text in UTF-8. Export the task again.")) from None
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.pop("kind", None) != KIND:
        raise Refusal(say("This is not a task's file. Choose one that optgrade has exported."))
    return fields
