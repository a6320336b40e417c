"""`optgrade verify FILE.json`: the trial that a site gives an own task."""

import os
from pathlib import Path

import typer

from grader.cli.arguments import read_task_file
from grader.cli.terminal import fail, progress
from grader.launcher.sandbox import best_sandbox
from worker.sandbox import SandboxError
from worker.showing.printable import printable
from worker.tryout.steps import SEEDS, Steps


def verify_file(path: Path, seeds: int | None) -> bool:
    """Whether the solver passes. The further solutions only warn, as on a site."""
    task, package = read_task_file(path)
    steps = Steps(task, package.solutions, seeds=seeds or SEEDS)
    try:
        sandbox = best_sandbox(os.environ.get("OPTGRADE_SANDBOX") or "auto", progress)
        while not steps.outcome.is_finished:
            steps.advance(sandbox)
    except (SandboxError, ValueError) as error:
        fail(str(error))
    outcome, lines = steps.outcome, [task.slug]
    for row in outcome.rows:
        if row.lowest:
            highest = max(each.score for each in row.scores)
            lines.append(f"  {row.role:<7}{row.name:<34}{row.lowest.score:6.1f} to {highest:5.1f}")
            if finding := row.lowest.finding:
                lines.append(f"         {finding.code}: {finding.message}")
    lines += [f"Warning: {warning}" for warning in outcome.warnings]
    lines.append(f"Refused: {outcome.refusal}" if outcome.refusal else "The solver has passed.")
    for line in lines:
        typer.echo(printable(line))
    return outcome.passed
