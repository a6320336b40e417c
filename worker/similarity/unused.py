"""Takes out assignments that nothing reads, with which a copy is easily padded."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable


def drop_unused(trees: Iterable[ast.Module], own: Collection[str]) -> None:
    """`own` holds the names that the code binds: a call of one of them may do other work."""
    assignments: list[tuple[list[ast.stmt], ast.stmt, str]] = []
    reads: dict[str, set[str]] = defaultdict(set)
    """By the variable that is assigned; under "", what everything else reads."""

    def visit(node: ast.AST, reader: str) -> None:
        if name := _name(node):
            reads[reader].add(name)
            if isinstance(node, ast.Name):
                return
        if isinstance(node, ast.Call) and _name(node.func) in own:
            reads[""].add(reader)
        for _, value in ast.iter_fields(node):
            for child in value if isinstance(value, list) else [value]:
                if target := _target(child):
                    if not isinstance(node, ast.ClassDef):
                        assignments.append((value, child, target))
                    visit(child.value, target)
                elif isinstance(child, ast.AST):
                    visit(child, reader)

    for tree in trees:
        visit(tree, "")
    used, waiting = {""}, [""]
    while waiting:
        found = reads[waiting.pop()] - used
        used |= found
        waiting += found
    unused = {node for _, node, target in assignments if target not in used}
    for block in {id(block): block for block, node, _ in assignments if node in unused}.values():
        block[:] = [node for node in block if node not in unused]


def _name(node: ast.AST) -> str:
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute):
        return node.attr
    return node.name if isinstance(node, ast.alias) else ""


def _target(node: object) -> str:
    if isinstance(node, ast.Assign) and len(node.targets) == 1:
        node = node.targets[0]
    elif isinstance(node, ast.AugAssign):
        node = node.target
    else:
        return ""
    return node.id if isinstance(node, ast.Name) else ""
