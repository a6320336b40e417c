"""Compares a class's uploads with each other, and with the solutions that optgrade ships."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import combinations

import numpy as np

from reference.examples import Role, subjects
from reference.task import Task
from reference.text import say
from worker.intake import Rejection, Upload, read_files, read_program
from worker.similarity.features import Features, features_of
from worker.similarity.result import SHIPPED, Pair, Result
from worker.similarity.scores import Likeness


def compare(
    task: Task,
    uploads: Iterable[tuple[str, Callable[[], Upload]]],
    most_pairs: int | None = None,
    *,
    with_lines: bool = True,
) -> Result:
    names, programs, unread = [], [], {}
    for name, load in uploads:
        try:
            programs.append(_features(task, load()))
            names.append(name)
        except Rejection as rejection:
            unread[name] = rejection.finding.text
        except (OSError, SyntaxError, ValueError, RecursionError):
            unread[name] = say("The code could not be read.")
    count, shipped = len(names), sorted(subjects(task), key=lambda e: e.role is not Role.HONEST)
    honest = range(count, count + sum(each.role is Role.HONEST for each in shipped))
    programs += [
        _features(task, Upload(f"{each.name}.py", each.source.encode())) for each in shipped
    ]
    names += [SHIPPED + each.name for each in shipped]
    starter = _features(task, Upload("starter.py", task.starter().encode()))
    # The wrong examples are edits of one another, so they say nothing of what is common.
    likeness = Likeness(programs, starter, counted=honest.stop)
    # A pair has at least one upload of the class in it.
    candidates = np.triu(likeness.scores, 1)[:count]
    # Many shipped solutions are edits of one, so an upload is listed with its nearest only.
    if shipped:
        with_shipped = candidates[:, count:]
        with_shipped *= np.arange(len(shipped)) == with_shipped.argmax(axis=1)[:, None]
    ranked = np.argsort(-candidates, axis=None, kind="stable")[: np.count_nonzero(candidates)]
    pairs = [
        Pair(
            a=names[a],
            b=names[b],
            score=round(candidates[a, b], 3),
            a_lines=likeness.matching_lines(a, b) if with_lines else (),
            b_lines=likeness.matching_lines(b, a) if with_lines else (),
        )
        for a, b in zip(*np.unravel_index(ranked[:most_pairs], candidates.shape), strict=True)
    ]
    within = likeness.scores[np.triu_indices(count, 1)]
    median, top = np.quantile(within, [0.5, 0.99]).round(3) if within.size >= 100 else (None, None)
    return Result(
        compared=count,
        pairs=tuple(pairs),
        unread=unread,
        honest_highest=max(
            (round(likeness.scores[pair], 3) for pair in combinations(honest, 2)), default=None
        ),
        class_median=median,
        class_top_percent=top,
    )


def _features(task: Task, upload: Upload) -> Features:
    """Of the code that the method needs, so that padding hides nothing; failing that, of all."""
    with suppress(Rejection):
        program = read_program(upload, task.signatures)
        # Of an upload whose function has another name, nothing is left.
        if any(each.name in text for each in task.signatures for text in program.files.values()):
            sources = program.original or read_files(upload)
            return features_of(program.files, sources.files, program.entry, task.signatures)
    files = read_files(upload).files
    return features_of(files, files, "", task.signatures)
