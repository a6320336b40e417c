"""One Python file as a program."""

import ast
import re
import warnings
from collections.abc import Sequence

from reference.task import Signature
from reference.text import say
from worker.execution import Program
from worker.intake.decoding import decode_source
from worker.intake.selection.choice import Selection
from worker.intake.selection.program import cut_program
from worker.intake.upload import MAX_UPLOAD_BYTES, Rejection, Upload
from worker.locations import locate


def read_program(upload: Upload, signatures: Sequence[Signature]) -> Program:
    program = read_files(upload)
    _check_syntax(program)
    names = [signature.name for signature in signatures]
    return cut_program(program, Selection(program.files, {}, names, _parse))


def _parse(text: str) -> tuple[ast.Module, str]:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text), text


def read_files(upload: Upload) -> Program:
    """The text as the grader reads it, whether or not it is valid Python."""
    if len(upload.content) > MAX_UPLOAD_BYTES:
        raise Rejection(
            "too-large",
            say("The file is larger than {size} MB.", size=MAX_UPLOAD_BYTES / 1e6),
        )
    name = _file_name(upload.name)
    return Program({name: decode_source(upload.content)}, name)


def _file_name(given: str) -> str:
    stem = re.split(r"[/\\]", given)[-1].removesuffix(".py")
    return (re.sub(r"[^\w ()-]", "_", stem)[:80] or "solution") + ".py"


def _check_syntax(program: Program) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(program.files[program.entry], "<upload>", "exec", dont_inherit=True)
    except SyntaxError as error:
        raise Rejection(
            "syntax-error",
            say("Python cannot read the file: {problem}.", problem=str(error.msg)[:200]),
            locate(program, program.entry, error.lineno or 0),
        ) from None
    except (RecursionError, MemoryError, ValueError):
        raise Rejection(
            "syntax-error",
            say("Python cannot read the file: its expressions are nested too deeply."),
        ) from None
