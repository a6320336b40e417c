"""Whether the grader's call fits the student's function."""

import ast
import re
from collections.abc import Sequence

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice.changes import MAX_NAME, listed
from worker.intake.advice.fitting.lab import Function, is_generator, key
from worker.intake.advice.fitting.meanings import FUNCTIONS, NUMBERS, meaning, plain_synonym, spelt
from worker.intake.advice.fitting.usage import Use, direct_uses

_KEEP_SIGNATURE = ("lru_cache", "cache", "jit", "njit")
_NO_TOLERANCE = re.compile(r"lr|learningrate|(max|n|num)?(iter|iters|iterations|steps|epochs)")


def written(signature: Signature) -> str:
    return f"{signature.name}({', '.join(signature.parameters)})"


def problem(node: Function, signature: Signature, failed: bool = False) -> Text | None:
    """Why the call cannot work, if that is certain: an unknown decorator may change anything,
    unless a run has `failed` before it used any argument."""
    wanted = signature.parameters
    found = _kind(node) or _keywords(node.args, wanted) or _positions(node, wanted)
    names = (key(each.func if isinstance(each, ast.Call) else each) for each in node.decorator_list)
    is_plain = all(each.rpartition(".")[2] in _KEEP_SIGNATURE for each in names)
    if not (found and (is_plain or failed)):
        return None
    return say(
        "The grader calls {call}, with the arguments in this order. {problem}",
        call=written(signature),
        problem=found,
    )


def _kind(node: Function) -> Text | None:
    if isinstance(node, ast.AsyncFunctionDef):
        return say("Your function is async, so a call does not run it.")
    return say("Your function is a generator.") if is_generator(node) else None


def _keywords(arguments: ast.arguments, wanted: Sequence[str]) -> Text | None:
    short = len(arguments.posonlyargs + arguments.args) < len(wanted)
    names = [
        each.arg
        for each, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        if default is None or (short and each.arg in wanted)
    ]
    if not names:
        return None
    return say(
        "It passes nothing by keyword, and these parameters are keyword-only: {names}.",
        names=listed(names),
    )


def _positions(node: Function, wanted: Sequence[str]) -> Text | None:
    arguments = node.args
    names = [each.arg for each in arguments.posonlyargs + arguments.args]
    required = len(names) - len(arguments.defaults)
    if len(names) < len(wanted) and not arguments.vararg:
        return say("Your function takes too few parameters: ({names}).", names=listed(names))
    if required > len(wanted):
        too_many = listed(names[:required])
        return say("Your function requires too many parameters: ({names}).", names=too_many)
    if _misordered(names, dict(zip(names[required:], arguments.defaults, strict=True)), wanted):
        return say("Your function has them in another order: ({names}).", names=listed(names))
    renamed = [(name, meant) for name, meant in zip(names, wanted, strict=False) if name != meant]
    uses = direct_uses(node) if renamed else {}
    for name, meant in renamed:
        if _cannot_take(name, uses[name], meant, wanted):
            return say(
                "Your function has other parameters: ({names}). Its {name} would get {meant}.",
                names=listed(names),
                name=name[:MAX_NAME],
                meant=meant,
            )
    return None


def _misordered(names: list[str], defaults: dict[str, ast.expr], wanted: Sequence[str]) -> bool:
    """A name at another place proves nothing: (x0, x1, x2) may stand for (x1, x2, x3)."""
    meant = [name if name in wanted else plain_synonym(name, names) for name in names]
    filled, spare = meant[: len(wanted)], meant[len(wanted) :]
    places = [wanted.index(name) for name in filled if name in wanted]
    # In (..., steps=100, eps=1e-6) the count gets eps; (..., tol=1e-6, eps=1e-15) is fine.
    displaced = any(
        given in spare and isinstance(getattr(defaults.get(name), "value", None), int)
        for name, given in zip(names, wanted, strict=False)
    )
    return displaced or places != sorted(places)


def _cannot_take(name: str, uses: set[Use], given: str, wanted: Sequence[str]) -> bool:
    if given in FUNCTIONS:
        misnamed = plain_synonym(name, ()) in {"x0", "eps"} and Use.CALLED not in uses
        return misnamed or (Use.NUMBER in uses and Use.CALLED not in uses)
    if Use.CALLED in uses and Use.CHANGED not in uses:
        return given in NUMBERS
    if given == "eps":
        counts = Use.COUNT in uses and meaning(name) != "eps"
        other = _NO_TOLERANCE.fullmatch(spelt(name)) and Use.LIMIT not in uses
        return bool(counts or other) and Use.CHANGED not in uses
    return (
        ("eps" in wanted or given == "steps")
        and given in NUMBERS
        and plain_synonym(name, ()) == "eps"
    )
