"""Code that is put into a program's syntax tree."""

import ast


def snippet(text: str, like: ast.stmt) -> list[ast.stmt]:
    """Statements that a traceback places on the first line of `like`."""
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if "lineno" in node._attributes:
            vars(node).update(lineno=like.lineno, end_lineno=like.lineno)
            vars(node).update(col_offset=0, end_col_offset=0)
    return tree.body
