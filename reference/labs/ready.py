"""Labs that ship ready to publish. Each folder of `shipped/` is one."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from reference.customisation import Customisation
from reference.labs.pasting import read_list
from reference.labs.questions import Question
from reference.labs.variants import Variants
from reference.translation import LANGUAGES

_SHIPPED = Path(__file__).parent / "shipped"


class _Data(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Words(_Data):
    en: str
    ru: str
    uk: str

    def say(self, language: str) -> str:
        return str(getattr(self, language if language in LANGUAGES else "en"))


class RubricLine(_Data):
    title: Words
    points: float


class ReadyPart(_Data):
    kind: Literal["numbers", "task", "hand"]
    title: Words
    points: float
    question: Question | None = None
    task: str = ""
    tests: Customisation = Customisation()
    """With the lab's variants."""
    rubric: tuple[RubricLine, ...] = ()
    takes_file: bool = False


class ReadyLab(_Data):
    slug: str
    title: Words
    statement: Words
    """Markdown."""
    variants: Variants
    parts: tuple[ReadyPart, ...]


def ready_labs() -> list[ReadyLab]:
    return [_read(path.parent) for path in sorted(_SHIPPED.glob("*/lab.toml"))]


def ready_lab(slug: str) -> ReadyLab:
    for lab in ready_labs():
        if lab.slug == slug:
            return lab
    raise LookupError(f"There is no ready lab {slug!r}.")


@cache
def _read(folder: Path) -> ReadyLab:
    def text(name: str) -> str:
        return (folder / name).read_text(encoding="utf-8")

    data, variants = tomllib.loads(text("lab.toml")), read_list(text("variants.txt"))
    for part in data["parts"]:
        if part["kind"] == "task":
            part["tests"] = part.get("tests", {}) | {"variants": variants}
    statement = {language: text(f"statement.{language}.md") for language in LANGUAGES}
    return ReadyLab.model_validate(
        data | {"slug": folder.name, "statement": statement, "variants": variants}
    )
