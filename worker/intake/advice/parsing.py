"""The one place that parses a student's source."""

import ast
import warnings

from worker.intake.advice.strings import code_only, requote

# Recursive passes such as `ast.unparse` spend up to four of Python's 1000 frames on a level.
MAX_TREE_DEPTH = 200


class TooDeep(SyntaxError):
    def __init__(self, line: int) -> None:
        super().__init__("nested too deeply")
        self.lineno = line


def parse_source(text: str) -> tuple[ast.Module, str]:
    """The tree and the text to run, whose lines are the given ones. Raises only `SyntaxError`."""
    try:
        return _parse(text), text
    except SyntaxError as error:
        if isinstance(error, TooDeep) or (requoted := requote(text)) == text:
            raise
    return _parse(requoted), requoted


def _parse(text: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
            _check_depth(tree)
            # Only the compiler finds such errors as a `return` outside a function.
            compile(tree, "<upload>", "exec", dont_inherit=True)
    except (RecursionError, MemoryError):
        raise TooDeep(_likely_deepest(text)) from None
    except ValueError as error:
        raise SyntaxError(str(error)) from None
    return tree


def _check_depth(tree: ast.Module) -> None:
    level: list[ast.AST] = [tree]
    line = 1
    for _ in range(MAX_TREE_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        if not level:
            return
        line = next((node.lineno for node in level if hasattr(node, "lineno")), line)
    raise TooDeep(line)


def _likely_deepest(text: str) -> int:
    """The parser gives no line when it gives up: take a ladder's rung, else the longest line."""
    lines = code_only(text).split("\n")
    rungs = [index for index, line in enumerate(lines) if line.lstrip().startswith("elif")]
    if len(rungs) > MAX_TREE_DEPTH:
        return rungs[MAX_TREE_DEPTH] + 1
    return lines.index(max(lines, key=lambda line: len(line.replace("_", "").strip()))) + 1
