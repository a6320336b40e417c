"""Keeps a Markdown table of soundness results, one row a task."""

from collections.abc import Sequence
from pathlib import Path

from reference.examples import Role
from worker.marking.verification import Record

HEADER = [
    "| Task | Seeds | Honest | Lowest | Wrong | Highest | Impostors | Highest | Caught | Result |",
    "|---|--:|--:|--:|--:|--:|--:|--:|--:|---|",
]


def write_row(path: Path, slug: str, records: Sequence[Record]) -> None:
    replace_row(path, HEADER, slug, _cells(records))


def replace_row(path: Path, header: Sequence[str], slug: str, cells: Sequence[str]) -> None:
    """Rewrite the task's row, and keep the other rows and the text around the table."""
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    if header[0] not in lines:
        # Without a blank line it would run on from a table above it.
        lines += ["", *header] if lines and lines[-1] else header
    start = end = lines.index(header[0]) + len(header)
    while end < len(lines) and lines[end].startswith("|"):
        end += 1
    rows = [row for row in lines[start:end] if not row.startswith(f"| `{slug}` ")]
    lines[start:end] = sorted([*rows, f"| `{slug}` | {' | '.join(cells)} |"])
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _cells(records: Sequence[Record]) -> list[str]:
    seeds = len(records[0].runs)
    cells = [str(seeds)]
    for role in Role:
        group = [record for record in records if record.example.role is role]
        scores = [score for record in group for score in record.scores]
        worst = min if role is Role.HONEST else max
        count = sum(record.example.name != "reference" for record in group)
        cells += [str(count), f"{worst(scores):g}" if scores else "–"]
    caught = min((record.caught for record in records if record.example.finding), default=seeds)
    cells += [f"{caught / seeds:.0%}", "pass" if all(each.passed for each in records) else "FAIL"]
    return cells
