"""Writes a slip into the text of its source, so that every other line keeps its number."""

import ast

from reference.mutants.slips import Slip


def edited(source: str, slip: Slip) -> str:
    old = slip.old
    assert old.end_lineno is not None
    # Columns in a syntax tree count UTF-8 bytes.
    lines = source.encode().splitlines(keepends=True)
    head = (b"".join(lines[: old.lineno - 1]) + lines[old.lineno - 1][: old.col_offset]).decode()
    last = lines[old.end_lineno - 1][old.end_col_offset :]
    tail = (last + b"".join(lines[old.end_lineno :])).decode()
    text, gap = ast.unparse(slip.new), "\n" * (old.end_lineno - old.lineno)
    if isinstance(old, ast.stmt):
        # An `elif` is an `if` whose text starts at that word.
        is_elif = lines[old.lineno - 1][old.col_offset :].startswith(b"elif")
        return head + ("else: " if is_elif and isinstance(old, ast.If) else "") + text + gap + tail
    bare, bracketed = head + text + tail, f"{head}({text}{gap}){tail}"
    # The target of `:=` takes no brackets.
    return bare if not gap and meaning(bracketed) in (None, meaning(bare)) else bracketed


def meaning(source: str) -> str | None:
    """Equal for sources that differ in layout alone; None for one that does not parse."""
    try:
        return ast.dump(ast.parse(source))
    except SyntaxError:
        return None
