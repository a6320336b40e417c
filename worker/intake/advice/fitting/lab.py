"""An upload's functions and global names, as far as its files can be read or mended."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from worker.intake.advice.changes import change
from worker.intake.advice.mending import Workshop
from worker.intake.program import Change, Sources
from worker.intake.selection.layout import Layout
from worker.intake.selection.statements import bound_name, called_name, describe, written_module
from worker.intake.selection.trees import children

Function = ast.FunctionDef | ast.AsyncFunctionDef
Import = ast.Import | ast.ImportFrom
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_MAX_HOPS = 5


@dataclass(eq=False)
class Routine:
    file: str
    node: Function
    owner: Function | ast.ClassDef | None = None
    is_script: bool = False
    """It is made of top-level statements, which the student has yet to put in a function."""

    @property
    def name(self) -> str:
        return self.node.name

    @property
    def owning_class(self) -> ast.ClassDef | None:
        return self.owner if isinstance(self.owner, ast.ClassDef) else None

    @property
    def is_static(self) -> bool:
        return bool({"staticmethod", "classmethod"} & self._decorators)

    @property
    def is_constructor(self) -> bool:
        return self.name == "__init__" and self.owning_class is not None

    @cached_property
    def _decorators(self) -> set[str]:
        return {each.id for each in self.node.decorator_list if isinstance(each, ast.Name)}

    @cached_property
    def parameters(self) -> dict[str, ast.expr | None]:
        """With their defaults, and without `self`."""
        given = self.node.args
        names = [each.arg for each in given.posonlyargs + given.args]
        defaults = [None] * (len(names) - len(given.defaults)) + [*given.defaults]
        pairs = list(zip(names, defaults, strict=True))
        pairs += zip((each.arg for each in given.kwonlyargs), given.kw_defaults, strict=True)
        return dict(pairs[bool(self.owning_class and "staticmethod" not in self._decorators) :])

    @cached_property
    def parts(self) -> list[ast.AST]:
        return [part for each in self.node.body for part in ast.walk(each)]

    @cached_property
    def free(self) -> set[str]:
        """The names that it reads from outside."""
        return describe(self.node, False).reads_later

    @cached_property
    def loops(self) -> bool:
        """Or calls itself."""
        looping = any(isinstance(each, ast.For | ast.While) for each in self.parts)
        return looping or self.name in self.free

    @cached_property
    def callees(self) -> list[str]:
        """The names that it calls or takes."""
        calls = (called_name(each) for each in self.parts if isinstance(each, ast.Call))
        return [*dict.fromkeys(calls), *self.parameters]

    def holds(self, file: str, line: int) -> bool:
        return file == self.file and self.node.lineno <= line <= (self.node.end_lineno or 0)

    def lines_with(self, name: str) -> list[tuple[str, int]]:
        found = (each for each in self.parts if isinstance(each, ast.expr) and key(each) == name)
        return [(self.file, each.lineno) for each in found]


def key(node: ast.AST | None) -> str:
    """A variable's name: `x`, or `self.x` for an attribute of a plain name."""
    match node:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name(owner), name):
            return f"{owner}.{name}"
    return ""


def own_parts(parent: ast.AST) -> Iterator[ast.AST]:
    """In the order of the text, and not inside other functions."""
    pending = children(parent)[::-1]
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, _SCOPES):
            pending += children(node)[::-1]


def is_generator(node: Function) -> bool:
    return any(isinstance(each, ast.Yield | ast.YieldFrom) for each in own_parts(node))


def as_function(
    name: str, arguments: ast.arguments, body: list[ast.stmt], last: ast.AST
) -> ast.FunctionDef:
    node = ast.parse("def name(): pass").body[0]
    assert isinstance(node, ast.FunctionDef)
    node.name, node.args, node.body = name, arguments, body
    node.lineno, node.end_lineno = body[0].lineno, getattr(last, "end_lineno", None)
    return node


def defined_by(node: ast.AST) -> Function | None:
    match node:
        case ast.FunctionDef() | ast.AsyncFunctionDef():
            return node
        case ast.Assign([ast.Name(name)], ast.Lambda(arguments, value)):
            return as_function(name, arguments, [ast.copy_location(ast.Return(value), node)], node)
    return None


def assignments(block: list[ast.stmt]) -> Iterator[tuple[str, ast.expr | None, ast.stmt]]:
    """Each variable that the block's own statements set before a loop, with its value."""
    for node in block:
        match node:
            case ast.While():
                return
            case ast.FunctionDef(name):
                yield name, None, node
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                yield from ((key(t), v, node) for t, v in zip(targets, values, strict=True))
            case ast.Assign([ast.Tuple(targets)], value):
                yield from ((key(each), value, node) for each in targets)
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                yield key(target), value, node


class Lab:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.top: dict[str, list[ast.stmt]] = {}
        """Each file's top-level statements, with those under a main guard."""
        self.routines: list[Routine] = []
        self.unmended: list[tuple[str, int]] = []
        """Files and cells with a `def` that could not be read. What seems missing may be there."""
        self._layout = Layout(sources.files)
        self._faults: dict[tuple[str, int], list[Change]] = {}
        self._bindings: dict[tuple[str, str], list[ast.stmt]] = defaultdict(list)
        self._by_node: dict[ast.AST, Routine] = {}
        workshop = Workshop()
        for file in sources.files:
            self.top[file] = list(self._read(file, workshop))
            for statement in self.top[file]:
                for name in describe(statement, False).binds:
                    self._bindings[file, name].append(statement)
                self._collect(file, statement, None)

    def _read(self, file: str, workshop: Workshop) -> Iterator[ast.stmt]:
        lines = self.sources.files[file].split("\n")
        spans = [(cell.first_line, cell.last_line) for cell in self.sources.cells.get(file, ())]
        for first, last in spans or [(1, len(lines))]:
            text = "\n".join(lines[first - 1 : last])
            mended = workshop.mend(text)
            self._faults[file, first] = [
                change(self.sources, cause, ((file, line + first - 1) for line in numbers))
                for cause, numbers in mended.faults
            ]
            if mended.tree is None:
                self.unmended += [(file, first)] * ("def " in text)
                continue
            for node in ast.increment_lineno(mended.tree, first - 1).body:
                is_guard = isinstance(node, ast.If) and "__main__" in ast.unparse(node.test)
                yield from node.body if isinstance(node, ast.If) and is_guard else [node]

    def _collect(self, file: str, node: ast.AST, owner: Function | ast.ClassDef | None) -> None:
        if function := defined_by(node):
            self.routines.append(routine := Routine(file, function, owner))
            self._by_node[node] = routine
        inside = node if isinstance(node, Function | ast.ClassDef) else owner
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                self._collect(file, child, inside)

    @cached_property
    def calls(self) -> dict[str, list[tuple[str, ast.stmt, ast.Call]]]:
        """By the called name, each with its file and its top-level statement."""
        found = defaultdict(list)
        for file, statements in self.top.items():
            for statement in statements:
                for node in (each for each in ast.walk(statement) if isinstance(each, ast.Call)):
                    found[called_name(node)].append((file, statement, node))
        return found

    def syntax_faults(self, file: str, line: int) -> list[Change]:
        """Those of the file, or of the cell that has the line."""
        cell = self.sources.cell_at(file, line)
        return list(self._faults.get((file, cell.first_line if cell else 1), ()))

    def mentions(self, file: str, name: str) -> list[tuple[str, int]]:
        """The lines that set or use a global name."""
        parts = [part for each in self.top[file] for part in ast.walk(each)]
        used = [each for each in parts if isinstance(each, ast.Name) and each.id == name]
        lines = [each.lineno for each in used] + [each.lineno for each in self.bindings(file, name)]
        return [(file, line) for line in lines]

    def text_of(self, file: str, node: ast.stmt | ast.expr) -> str:
        """As the student wrote it, unless mending has moved it in its line."""
        line = self.sources.files[file].split("\n")[node.lineno - 1].encode()
        text = line[node.col_offset : node.end_col_offset].decode(errors="replace")
        with suppress(SyntaxError, ValueError):
            if ast.unparse(ast.parse(text)) == ast.unparse(node):
                return text
        return ast.unparse(node)

    def named(self, name: str) -> list[Routine]:
        return [each for each in self.routines if each.name == name]

    def bindings(self, file: str, name: str) -> list[ast.stmt]:
        return self._bindings.get((file, name), [])

    def origin(self, file: str, name: str, hops: int = _MAX_HOPS) -> tuple[str, ast.stmt] | None:
        """The statement that sets a global name, through aliases and the upload's own imports."""
        statements = self.bindings(file, name)[-1:] or self.bindings(file, "*")[::-1][:_MAX_HOPS]
        for node in statements if hops else ():
            match node:
                case ast.Assign([ast.Name()], ast.Name(original)) if original != name:
                    return self.origin(file, original, hops - 1) or (file, node)
                case ast.ImportFrom(_, aliases):
                    item = next((a.name for a in aliases if bound_name(a) == name), name)
                    other = self._own_file(file, node)
                    if other and (found := self.origin(other, item, hops - 1)):
                        return found
            if node in self.bindings(file, name):
                return file, node
        return None

    def defines(self, file: str, name: str) -> bool:
        return self.origin(file, name) is not None

    def definition(self, file: str, name: str) -> Routine | None:
        """Also for `tools.step`, where `tools` is an own file."""
        owner, _, attribute = name.partition(".")
        if attribute:
            other = self.own_module(file, owner)
            return self.definition(other, attribute) if other else None
        found = self.origin(file, name)
        return self._by_node.get(found[1]) if found else None

    def may_be_function(self, file: str, name: str) -> bool:
        """For a name that no plain `def` sets."""
        match found := self.origin(file, name):
            case (home, ast.Assign(_, ast.Call(callee))):
                made_by = self.definition(home, key(callee))
                return not (made_by and made_by.loops)
            case (_, ast.Assign(_, value)):
                return isinstance(value, ast.Name | ast.Attribute | ast.Subscript | ast.IfExp)
        return not (found is None or defined_by(found[1]) or self.library(file, name))

    def is_symbol(self, file: str, name: str) -> bool:
        match self.origin(file, name):
            case (_, ast.Assign() as node):
                return bool({"Symbol", "symbols"} & describe(node, False).calls)
        return False

    def class_named(self, file: str, name: str) -> ast.ClassDef | None:
        found = self.origin(file, name)
        return found[1] if found and isinstance(found[1], ast.ClassDef) else None

    def methods(self, file: str, owner: ast.ClassDef, hops: int = _MAX_HOPS) -> dict[str, Routine]:
        """With those that it inherits from own classes."""
        found: dict[str, Routine] = {}
        for base in owner.bases[:2] if hops else ():
            if parent := self.class_named(file, key(base)):
                found |= self.methods(file, parent, hops - 1)
        own = (self._by_node.get(each) for each in owner.body)
        return found | {each.name: each for each in own if each}

    def own_module(self, file: str, name: str) -> str | None:
        for node in self.bindings(file, name)[-1:]:
            for alias in node.names if isinstance(node, Import) else ():
                module = written_module(node) if isinstance(node, ast.ImportFrom) else ""
                dotted = f"{module}{'.' * (module.strip('.') != '')}{alias.name}"
                if bound_name(alias) == name and (target := self._layout.find(file, dotted)):
                    return target.place if target.place in self.top else None
        return None

    def _own_file(self, file: str, node: ast.ImportFrom) -> str | None:
        target = self._layout.find(file, written_module(node), [a.name for a in node.names])
        return target.files[-1] if target and target.files else None

    def imported(self, file: str, node: Import) -> dict[str, str]:
        """The library names that a statement binds, each with its full name."""
        if isinstance(node, ast.Import):
            foreign = (a for a in node.names if not self._layout.find(file, a.name))
            return {bound_name(a): a.name if a.asname else bound_name(a) for a in foreign}
        module = written_module(node)
        if self._layout.find(file, module, [alias.name for alias in node.names]):
            return {}
        return {bound_name(each): f"{module}.{each.name}".lstrip(".") for each in node.names}

    def library(self, file: str, name: str) -> str | None:
        match self.origin(file, name):
            case (home, ast.Import() | ast.ImportFrom() as node):
                return self.imported(home, node).get(name)
        return None

    def stars(self, file: str) -> list[str]:
        """The libraries that it imports all of, also through an own file."""
        nodes = [(file, n) for n in self.bindings(file, "*") if isinstance(n, ast.ImportFrom)]
        for other in [self._own_file(*each) or "" for each in nodes[:_MAX_HOPS]]:
            nodes += [
                (other, n) for n in self.bindings(other, "*") if isinstance(n, ast.ImportFrom)
            ]
        found = (self.imported(*each).get("*", "") for each in nodes[: 4 * _MAX_HOPS])
        return [each.removesuffix(".*") for each in found if each]
