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
    """Rewrite the task's row, and keep the other rows and the text around the table."""
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    if HEADER[0] not in lines:
        lines += HEADER
    start = end = lines.index(HEADER[0]) + len(HEADER)
    while end < len(lines) and lines[end].startswith("|"):
        end += 1
    rows = [row for row in lines[start:end] if not row.startswith(f"| `{slug}` ")]
    lines[start:end] = sorted([*rows, _row(slug, records)])
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _row(slug: str, records: Sequence[Record]) -> str:
    seeds = len(records[0].runs)
    cells = [f"`{slug}`", str(seeds)]
    for role in Role:
        group = [record for record in records if record.example.role is role]
        scores = [score for record in group for score in record.scores]
        worst = min if role is Role.HONEST else max
        count = sum(record.example.name != "reference" for record in group)
        cells += [str(count), f"{worst(scores):g}" if scores else "–"]
    caught = min((record.caught for record in records if record.example.finding), default=seeds)
    cells += [f"{caught / seeds:.0%}", "pass" if all(each.passed for each in records) else "FAIL"]
    return f"| {' | '.join(cells)} |"
