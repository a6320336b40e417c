"""Finds, without running it, what in the needed code cannot work on the grader."""

import ast
import builtins
import math
from collections.abc import Collection, Iterable, Iterator

from reference.text import Text, say
from worker.guest.forbidden import is_forbidden
from worker.intake.advice import absences
from worker.intake.advice.changes import MAX_NAME, change, listed
from worker.intake.advice.fitting.lab import Lab
from worker.intake.advice.fitting.plan import Plan
from worker.intake.libraries import PROVIDED, SYMBOLIC
from worker.intake.program import Change
from worker.intake.selection.statements import describe, written_module

_BUILT_IN = {*vars(builtins), "display", "get_ipython", "exit", "quit", "__file__", "__class__"}
_SYMBOLIC_METHODS = ("subs", "evalf")
_THREADS = ("multiprocessing.dummy", "multiprocessing.pool.ThreadPool", "multiprocessing.cpu_count")
_SEARCHES = ("minimize_scalar", "golden", "brent", "fminbound", "line_search", "bracket")
_MAX_STATEMENTS, _MAX_SETTERS = 200, 10


def faults(lab: Lab, plan: Plan, forbidden: Collection[str]) -> list[Change]:
    found: dict[str, tuple[Text, list[tuple[str, int]]]] = {}
    for file, statement in _needed(lab, plan):
        for text, line in _faults_in(lab, plan, file, statement, forbidden):
            if (file, line) not in plan.deleted:
                found.setdefault(text.render(), (text, []))[1].append((file, line))
    _, symbolic = found.get(absences.SYMBOLS.render(), (None, []))
    changes = [
        change(lab.sources, text, left)
        for text, lines in found.values()
        if (left := set(lines) - plan.rewritten if lines is symbolic else lines)
    ]
    return changes + _made_by_sympy(lab, plan, symbolic) + _spare_imports(lab, plan, forbidden)


def _made_by_sympy(lab: Lab, plan: Plan, symbolic: list[tuple[str, int]]) -> list[Change]:
    """Lines that name nothing of SymPy's, and still cannot stay as they are."""
    names: dict[str, None] = {}
    lines: list[tuple[str, int]] = []
    for routine in plan.reached:
        for node in (each for each in routine.parts if isinstance(each, ast.Assign)):
            if (routine.file, node.lineno) in symbolic:
                for name in sorted(describe(node, False).binds):
                    rest = set(routine.lines_with(name)) - {
                        *symbolic,
                        *plan.deleted,
                        *plan.rewritten,
                    }
                    names |= {name: None} if rest else {}
                    lines += rest
    text = say(
        "These lines use what SymPy made: {names}. Make them work with numbers and NumPy arrays, "
        "or delete those that only print.",
        names=listed(names),
    )
    return [change(lab.sources, text, lines)] if lines else []


def _spare_imports(lab: Lab, plan: Plan, forbidden: Collection[str]) -> list[Change]:
    """Selection drops an import by its name, so one that shares the name `scipy` has to go."""
    changes = []
    for routine in plan.reached:
        tops = (n for name in sorted(routine.free) for n in lab.bindings(routine.file, name))
        for node in [*routine.parts, *tops]:
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            banned = [each for each in node.names if is_forbidden(prefix + each.name, forbidden)]
            inside = routine.holds(routine.file, node.lineno)
            if not banned and not (inside and written_module(node) in SYMBOLIC):
                continue
            if inside or not (prefix or banned[0].asname):
                text, lines = say("Delete this import."), [(routine.file, node.lineno)]
                changes.append(change(lab.sources, text, lines))
            else:
                text = say(
                    "The import of {module} may stay, once the method no longer uses it.",
                    module=next(e for e in forbidden if is_forbidden(prefix + banned[0].name, [e])),
                )
                changes.append(Change(text, remark=True))
    return [each for n, each in enumerate(changes) if each not in changes[:n]]


def _needed(lab: Lab, plan: Plan) -> Iterable[tuple[str, ast.stmt]]:
    """The reached functions, and the statements that set the other names which they read."""
    needed: list[tuple[str, ast.stmt]] = [(each.file, each.node) for each in plan.reached]
    for file, statement in needed:
        read = describe(statement, False)
        for name in sorted((read.reads | read.reads_later) - plan.replaced(file)):
            bindings = lab.bindings(file, name)[-_MAX_SETTERS:]
            setters = [each for each in bindings if isinstance(each, ast.Assign)]
            # As in selection, an input() counts only where nothing else sets the name.
            sound = [each for each in setters if "input" not in describe(each, False).calls]
            # Symbols do no harm where they are made: the lines that use them must change.
            for each in (sound or setters)[-1:] if not lab.is_symbol(file, name) else ():
                if (file, each) not in needed and len(needed) < _MAX_STATEMENTS:
                    needed.append((file, each))
    return needed


def _faults_in(
    lab: Lab, plan: Plan, file: str, statement: ast.stmt, forbidden: Collection[str]
) -> Iterator[tuple[Text, int]]:
    read = describe(statement, False)
    free = (read.reads | read.reads_later) - plan.replaced(file)
    inner = {n: dotted for node in read.imports for n, dotted in lab.imported(file, node).items()}
    for node in _evaluated(statement):
        name, *attributes = _chain(node) or [""]
        if attributes and attributes[-1] in _SYMBOLIC_METHODS:
            yield absences.SYMBOLS, node.lineno
        if name not in free:
            continue
        if dotted := inner.get(name) or lab.library(file, name):
            text = _of_library(".".join([dotted, *attributes]), forbidden, plan.takes_vectors)
        elif lab.is_symbol(file, name):
            text = absences.SYMBOLS
        elif name in read.sets_later or lab.defines(file, name) or name in plan.set_elsewhere:
            text = None
        else:
            text = _of_unknown(name, lab.stars(file), forbidden)
        if text:
            yield text, node.lineno


def _evaluated(statement: ast.stmt) -> Iterator[ast.expr]:
    """Whole dotted names, outside annotations."""
    pending: list[ast.AST] = [statement]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.expr) and _chain(node):
            yield node
            continue
        skipped = (getattr(node, "annotation", None), getattr(node, "returns", None))
        pending += [each for each in ast.iter_child_nodes(node) if each not in skipped]


def _chain(node: ast.expr) -> list[str]:
    if isinstance(node, ast.Attribute):
        return [*owner, node.attr] if (owner := _chain(node.value)) else []
    return [node.id] if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) else []


def _of_library(dotted: str, forbidden: Collection[str], vectors: bool) -> Text | None:
    top = dotted.partition(".")[0]
    if banned := next((each for each in forbidden if is_forbidden(dotted, [each])), None):
        is_search = vectors and dotted.rpartition(".")[2] in _SEARCHES
        return (absences.borrowed_search if is_search else absences.forbidden_module)(banned)
    if is_forbidden(dotted, absences.PARALLEL) and not is_forbidden(dotted, _THREADS):
        return absences.PROCESSES
    if top in SYMBOLIC and (name := dotted.partition(".")[2]) in vars(math):
        return say(
            "This {name} is SymPy's, which the grader does not have. "
            "Add import math, and write math.{name}.",
            name=name,
        )
    if top not in PROVIDED:
        return absences.absent_module(top[:MAX_NAME])
    if dotted == "numpy.meshgrid" and vectors:
        return say(
            "The given functions take one point at a time, not a grid. "
            "Move the drawing of level lines out of the method."
        )
    return absences.removed_name(dotted)


def _of_unknown(name: str, stars: list[str], forbidden: Collection[str]) -> Text | None:
    if name == "input":
        return say(
            "Nobody can answer input() while the method is graded. "
            "Write a number in its place, or delete it if it only waits."
        )
    if (old := absences.python_2(name)) or name in _BUILT_IN:
        return old
    if not stars:
        return say(
            "{name} is not defined at the top level of the file. Define or import it there.",
            name=name[:MAX_NAME],
        )
    absent = [each for each in stars if each.partition(".")[0] not in PROVIDED]
    if absent == stars or (SYMBOLIC.intersection(absent) and name in absences.SYMPY_NAMES):
        return _of_library(f"{absent[0]}.{name}", forbidden, False)
    return None
