"""One file's statements, and its text with only some of them."""

import ast
import re
from collections import defaultdict
from collections.abc import Collection

from reference.text import say
from worker.intake.limits import Allowance
from worker.intake.selection.statements import Statement, bound_name, describe

# Calls times the names that each one sets: the product can outgrow memory in a short file.
_MAX_EFFECTS = 100_000
_GUARD = re.compile(r"__name__ == '__main__'|'__main__' == __name__")


class Module:
    def __init__(self, tree: ast.Module, text: str, targets: Collection[str]) -> None:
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
        self._inherit_effects()
        self.writers = self._writers(targets)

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

    def _writers(self, targets: Collection[str]) -> dict[str, list[int]]:
        """Each name's statements. An experiment counts only where nothing else sets the name."""
        risky = {"input", "exit", "quit", *targets}
        ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
        best: dict[str, int] = {}
        for index, each in enumerate(self.statements):
            experiment = bool(each.calls & risky or each.reads & risky - each.binds - {*targets})
            defines = isinstance(each.node, ast.FunctionDef | ast.ClassDef)
            if defines and each.reads_later & risky:
                risky |= each.binds
            for name in each.binds | each.changes:
                counter = isinstance(each.node, ast.For) and any(
                    isinstance(n, ast.Name) and n.id == name for n in ast.walk(each.node.target)
                )
                rank = 3 if experiment and not defines else 2 if counter else int(each.guarded)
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
