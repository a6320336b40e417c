"""One file's statements, and its text with only some of them."""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Collection

from reference.text import say
from worker.guest.forbidden import is_forbidden
from worker.intake.libraries import ABSENT, PROVIDED, SHOWING
from worker.intake.limits import Allowance
from worker.intake.selection.certainty import delegates, supplied
from worker.intake.selection.set_up import SetUp, recursion_limit
from worker.intake.selection.statements import Statement, bound_name, describe, root_name

# Calls times the names that each one sets: the product can outgrow memory in a short file.
_MAX_EFFECTS = 100_000
_GUARD = re.compile(r"__name__ == '__main__'|'__main__' == __name__")


class Module:
    def __init__(
        self, tree: ast.Module, text: str, targets: Collection[str], forbidden: Collection[str] = ()
    ) -> None:
        self.text = text
        self.statements: list[Statement] = []
        self.guards: list[ast.expr] = []
        for node in tree.body:
            if (
                isinstance(node, ast.If)
                and not node.orelse
                and _GUARD.fullmatch(ast.unparse(node.test))
            ):
                self.guards.append(node.test)
                self.statements += [describe(each, True) for each in node.body]
            else:
                self.statements.append(describe(node, False))
        self.recursion_limit = recursion_limit(tree) if "setrecursionlimit" in text else 0
        self.libraries: set[str] = set()
        """Names that imports of libraries bind."""
        self.functions = {
            each.node.name: each.node
            for each in self.statements
            if isinstance(each.node, ast.FunctionDef)
        }
        unsafe = self._sort_out_libraries(forbidden)
        self._inherit_effects()
        self.methods = self._methods(targets)
        """The task's functions, and those that they only wrap."""
        wrappers = [self.functions[name] for name in targets if name in self.functions]
        self.supplied = set().union(*map(supplied, wrappers))
        self._mark_experiments()
        self.writers = self._writers()
        self.set_up = SetUp(self.statements, self.libraries, unsafe)

    def _sort_out_libraries(self, forbidden: Collection[str]) -> set[str]:
        """A call into a library, or on a plot, changes nothing that the method could need."""
        shown: set[str] = set()
        unsafe = set()
        for each in self.statements:
            for node in each.imports:
                for alias in node.names:
                    module = ".".join(filter(None, (getattr(node, "module", ""), alias.name)))
                    top, name = module.partition(".")[0], bound_name(alias)
                    if top in PROVIDED | ABSENT and not getattr(node, "level", 0):
                        self.libraries.add(name)
                        shown |= {name} if top in SHOWING else set()
                    if top in ABSENT | SHOWING | {"scipy"} or is_forbidden(module, forbidden):
                        unsafe.add(name)
            if isinstance(each.node, ast.Assign):
                value = each.node.value
                drawn = isinstance(value, ast.Call) and root_name(value.func) in shown
                (shown.update if drawn else shown.difference_update)(each.binds)
            each.changes = (each.changes | each.calls_on - self.libraries) - shown
        return unsafe

    def _methods(self, targets: Collection[str]) -> set[str]:
        methods, pending = set(targets), list(targets)
        while pending:
            if function := self.functions.get(pending.pop()):
                found = delegates(function) - methods - self.libraries - vars(builtins).keys()
                methods |= found
                pending += found
        return methods

    def _mark_experiments(self) -> None:
        runners = set(self.methods)
        readers = defaultdict(list)
        for each in self.statements:
            if isinstance(each.node, ast.FunctionDef | ast.ClassDef):
                for name in each.reads_later:
                    readers[name].append(each.node.name)

        def with_callers(names: set[str]) -> set[str]:
            pending = list(names)
            while pending:
                callers = set(readers.get(pending.pop(), ())) - names
                names |= callers
                pending += callers
            return names

        runners = with_callers(runners)
        risky = runners | with_callers({"input", "exit", "quit"})
        results: set[str] = set()
        sound: set[str] = set()
        for each in self.statements:
            if not isinstance(each.node, ast.FunctionDef | ast.ClassDef):
                used = each.calls | each.reads - each.binds - self.methods
                ran = bool(used & runners or each.reads & results)
                each.experiment = ran or bool(used & risky)
                results |= each.binds - sound if ran else set()
            if not each.experiment:
                sound |= each.binds
                results -= each.binds

    def _inherit_effects(self) -> None:
        """A statement such as `fill_table()` has the effects of the function that it calls."""
        functions: dict[str, Statement] = {}
        imported: set[str] = set()
        effects = Allowance(
            _MAX_EFFECTS,
            say("Too many top-level calls change global names. Remove the experiments."),
        )
        for each in self.statements:
            if isinstance(each.node, ast.Import | ast.ImportFrom):
                imported |= each.binds
            elif isinstance(each.node, ast.FunctionDef):
                functions[each.node.name] = each
            for called in (functions[name] for name in each.calls & functions.keys()):
                effects.spend(len(called.sets_later) + len(called.changes_later))
                each.binds |= called.sets_later
                # A call such as `np.seterr(...)` in a demonstration is no reason to run it.
                each.changes |= called.changes_later - imported
                each.changes |= each.passes if called.fills_argument else set()

    def _writers(self) -> dict[str, list[int]]:
        """Each name's statements. An experiment counts only where nothing else sets the name."""
        ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
        best: dict[str, int] = {}
        for index, each in enumerate(self.statements):
            for name in each.binds | each.changes:
                counter = isinstance(each.node, ast.For) and any(
                    isinstance(n, ast.Name) and n.id == name for n in ast.walk(each.node.target)
                )
                rank = 3 if each.experiment else 2 if counter else int(each.guarded)
                ranked[name].append((index, rank))
                if name in each.binds:
                    best[name] = min(rank, best.get(name, rank))
        return {
            name: [index for index, rank in ranked[name] if rank <= limit]
            for name, limit in best.items()
        }

    def render(self, kept: dict[int, set[str]]) -> str:
        """`kept` gives the names wanted of each statement. Every line keeps its number."""
        lines = self.text.encode().split(b"\n")
        edits: list[tuple[ast.stmt | ast.expr, str]] = [(test, "(1{})") for test in self.guards]
        for index, each in enumerate(self.statements):
            node = each.node
            if index not in kept:
                edits += [] if is_inert(node) else [(node, "({})")]
            elif isinstance(node, ast.Import | ast.ImportFrom):
                names = [a for a in node.names if bound_name(a) in kept[index] | {"*"}]
                if len(names) < len(node.names):
                    head = ast.unparse(node).partition("import ")[0]
                    edits.append(
                        (node, f"{head}import {', '.join(map(ast.unparse, names))};({{}})")
                    )
        for part, form in sorted(edits, key=lambda e: (-e[0].lineno, -e[0].col_offset)):
            first, last = first_line(part) - 1, (part.end_lineno or part.lineno) - 1
            middle = form.format("\n" * (last - first)).encode()
            new = lines[first][: part.col_offset] + middle + lines[last][part.end_col_offset :]
            lines[first : last + 1] = new.split(b"\n")
        return b"\n".join(lines).decode()


def first_line(node: ast.stmt | ast.expr) -> int:
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])


def is_inert(node: ast.stmt) -> bool:
    match node:
        case ast.Expr(ast.Constant()) | ast.ImportFrom("__future__") | ast.Pass():
            return True
    return False
