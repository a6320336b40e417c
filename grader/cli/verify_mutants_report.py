"""What became of a task's mutants: as text, as a row of a Markdown table and as JSON."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typer

from grader.cli.verification_table import replace_row
from worker.marking.mutation.tally import STEADY_WITHIN, Fate, MutantRecord, Tally

HEADER = [
    "| Task | Seeds | Mutants | Equivalent | Other answer | Survivors | Marked down | Lower bounds "
    "| Bare | Steady | Result |",
    "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|",
]
_COUNTED = (Fate.EQUIVALENT, Fate.OTHER_ANSWER, Fate.SURVIVOR, Fate.MARKED_DOWN)


def publish(
    tallies: Iterable[Tally], *, listed: str | None, table: Path | None, json_file: Path | None
) -> bool:
    """Writes after each task, so that an interrupted run keeps its results."""
    passed = True
    entries: list[dict[str, Any]] = []
    compared: list[Tally] = []
    for tally in tallies:
        passed &= tally.passed
        if tally.steady_share is not None:
            compared.append(tally)
        typer.echo("\n".join(_summary(tally)))
        for record in _chosen(tally, listed):
            typer.echo("\n".join(_account(record)))
        if table:
            replace_row(table, HEADER, tally.slug, _cells(tally))
        if json_file:
            entries += (_entry(tally.slug, record) for record in tally.records)
            json_file.write_text(json.dumps(entries, indent=1) + "\n", encoding="utf-8")
    if len(compared) > 1:
        typer.echo(_steadiness(compared))
    return passed


def _steadiness(tallies: Sequence[Tally]) -> str:
    marked = [record for tally in tallies for record in tally.having(Fate.MARKED_DOWN)]
    steady = sum(record.steady for record in marked)
    return (
        f"In all, {steady} of {len(marked)} marked down ({steady / len(marked):.1%}) stay within "
        f"{STEADY_WITHIN:g} points over {tallies[0].seeds} seeds"
    )


def _summary(tally: Tally) -> Iterator[str]:
    equivalent, other, survivors, marked = (len(tally.having(fate)) for fate in _COUNTED)
    yield (
        f"{tally.slug}: {len(tally.records)} mutants, {equivalent} equivalent, "
        f"{other} with only another answer, {survivors} survivors, {marked} marked down"
    )
    yield (
        f"  {'ok  ' if tally.passed else 'FAIL'} {len(tally.bare)} of {marked} "
        f"({tally.bare_share:.1%}) lead with a bare symptom"
    )
    if errors := tally.having(Fate.ERROR):
        yield f"  FAIL a check raised an exception on {len(errors)}"
    if tally.steady_share is not None:
        yield (
            f"       {tally.steady_share:.1%} of those marked down stay within "
            f"{STEADY_WITHIN:g} points over {tally.seeds} seeds"
        )
    if marked:
        yield f"  {'First finding':<34}{'Mutants':>8}{'Bare':>6}  Scores"
    for code, records in tally.by_first_code.items():
        bare = sum(record.bare for record in records)
        yield f"  {code:<34}{len(records):>8}{bare:>6}  {_scores(records)}"
    if cut := sum(record.cut_short for record in tally.records):
        yield f"  * A lower bound for {cut} in all, whose cases were skipped; --whole runs them."


def _chosen(tally: Tally, listed: str | None) -> list[MutantRecord]:
    if listed == "all":
        return list(tally.records)
    choices = {
        "bare": tally.bare,
        "survivors": tally.having(Fate.SURVIVOR),
        "unsteady": tally.unsteady,
    }
    return [*choices.get(listed or "", []), *tally.having(Fate.ERROR)]


def _account(record: MutantRecord) -> Iterator[str]:
    score = "no score" if record.fate is Fate.ERROR else _scores([record])
    yield f"\n  {record.mutant.id}  {record.fate}{', bare' if record.bare else ''}  {score}"
    yield f"    {record.mutant.slip}"
    if failed := next((each for each in record.gradings if each.error), None):
        yield f"    seed {failed.seed}: {failed.error}"
    elif first := record.first_finding:
        yield f"    {first.code}: {first.message}"


def _scores(records: Sequence[MutantRecord]) -> str:
    scores = [score for record in records for score in record.scores]
    low, high = min(scores), max(scores)
    star = "*" if any(record.cut_short for record in records) else ""
    return f"{low:g}{star}" if low == high else f"{low:g} to {high:g}{star}"


def _cells(tally: Tally) -> list[str]:
    fates = (len(tally.having(fate)) for fate in _COUNTED)
    cut = sum(record.cut_short for record in tally.records)
    return [
        *map(str, (tally.seeds, len(tally.records), *fates, cut)),
        f"{len(tally.bare)} ({tally.bare_share:.0%})",
        "–" if tally.steady_share is None else f"{tally.steady_share:.0%}",
        "pass" if tally.passed else "FAIL",
    ]


def _entry(slug: str, record: MutantRecord) -> dict[str, Any]:
    gradings = [
        vars(each)
        | {"findings": [one.model_dump(mode="json", exclude={"text"}) for one in each.findings]}
        for each in record.gradings
    ]
    verdict = {"fate": record.fate, "bare": record.bare, "scores": record.scores}
    return {"task": slug, **asdict(record.mutant), **verdict, "gradings": gradings}
