"""Looks for what a student meant to be the task's function."""

import ast
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from difflib import get_close_matches
from typing import NamedTuple

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice.parsing import parse_source
from worker.intake.advice.signatures import Function, misfit, written
from worker.intake.locations import locate
from worker.intake.program import Sources
from worker.intake.rejection import Rejection

_MAX_NAME = 80
_NEAR = 0.75
_LATIN = str.maketrans(
    "аеорсухіјѕԁһӏкгпьтмАВЕКМНОРСТХУІЈЅονιρκαΑΒΕΖΗΙΚΜΝΟΡΤΥΧ",
    "aeopcyxijsdhlkrnbtmABEKMHOPCTXYIJSovipkaABEZHIKMNOPTYX",
)


class _Defined(NamedTuple):
    file: str
    line: int
    node: Function
    owner: Function | ast.ClassDef | None


def missing_function(
    sources: Sources, signature: Signature, taken: Collection[str] = ()
) -> Rejection:
    """`taken` are the names of the task's other functions, which are no candidates."""
    text = say("The file must define {functions} at its top level.", functions=written(signature))
    found = [each for each in _functions(sources) if each.node.name not in taken]
    meant = _by_name(found, signature.name) or _by_parameters(found, signature)
    if meant is None:
        return Rejection("missing-function", text)
    text = say("{problem} {advice}", problem=text, advice=_advice(meant, signature.name))
    return Rejection("missing-function", text, locate(sources, meant.file, meant.line))


def _functions(sources: Sources) -> Iterator[_Defined]:
    for file, text in sources.files.items():
        lines = text.split("\n")
        spans = [(cell.first_line, cell.last_line) for cell in sources.cells.get(file, ())]
        for first, last in spans or [(1, len(lines))]:
            with suppress(SyntaxError):
                tree, _ = parse_source("\n".join(lines[first - 1 : last]))
                for node, owner in _owned(tree, None):
                    yield _Defined(file, node.lineno + first - 1, node, owner)


def _owned(
    parent: ast.AST, owner: Function | ast.ClassDef | None
) -> Iterator[tuple[Function, Function | ast.ClassDef | None]]:
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, Function):
            yield node, owner
        if not isinstance(node, ast.expr):
            yield from _owned(node, node if isinstance(node, Function | ast.ClassDef) else owner)


def _by_name(found: list[_Defined], wanted: str) -> _Defined | None:
    # Of equal names the last is taken, and one at the top level before any that is nested.
    ordered = sorted(found, key=lambda each: each.owner is None)
    named = {_skeleton(each.node.name): each for each in ordered}
    wanted = _skeleton(wanted)
    near = get_close_matches(wanted, named, 1, _NEAR) or [name for name in named if wanted in name]
    return named[near[0]] if near else None


def _skeleton(name: str) -> str:
    return name[:_MAX_NAME].translate(_LATIN).casefold().replace("_", "")


def _by_parameters(found: list[_Defined], signature: Signature) -> _Defined | None:
    fitting = [each for each in found if not each.owner and not misfit(each.node, signature)]
    alike = [
        each for each in fitting if signature.parameters[0] in (a.arg for a in each.node.args.args)
    ]
    for group in (fitting, alike):
        if len({each.node.name for each in group}) == 1:
            return group[-1]
    return None


def _advice(meant: _Defined, wanted: str) -> Text:
    name = meant.node.name[:_MAX_NAME]
    if meant.owner:
        inside = {"name": name, "owner": meant.owner.name[:_MAX_NAME], "wanted": wanted}
        if isinstance(meant.owner, ast.ClassDef):
            return say(
                "{name} is inside the class {owner}. Move it out, without self, or add a "
                "function {wanted} that calls it.",
                **inside,
            )
        return say(
            "{name} is inside the function {owner}. Move it out, with no indentation, "
            "under the name {wanted}.",
            **inside,
        )
    if name == wanted:
        return say(
            "This definition is not in force once the file is imported. Take it out of any "
            "if or try, and do not use its name for anything else."
        )
    if _skeleton(name) == _skeleton(wanted) and not name.isascii():
        return say(
            "{name} only looks the same: {letters}. Type the name again in Latin letters.",
            name=name,
            letters=_look_alikes(name),
        )
    if name.casefold() == wanted.casefold():
        return say("Rename {name} to {wanted}: capital letters matter.", name=name, wanted=wanted)
    return say("If {name} is that function, rename it to {wanted}.", name=name, wanted=wanted)


def _look_alikes(name: str) -> Text:
    *earlier, text = (
        say(
            "letter {place} is {letter} ({code}), not the Latin {latin}",
            place=place,
            letter=letter,
            code=f"U+{ord(letter):04X} {unicodedata.name(letter, '')}",
            latin=letter.translate(_LATIN),
        )
        for place, letter in enumerate(name, 1)
        if not letter.isascii()
    )
    for each in reversed(earlier):
        text = say("{first}; {rest}", first=each, rest=text)
    return text
