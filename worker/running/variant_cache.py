"""Keeps recent reference runs: public cases serve everyone, and a whole folder has one seed."""

import threading
from collections import OrderedDict
from dataclasses import fields, replace
from typing import NamedTuple

from reference.task import Task
from worker.running.trials import ExecutedTrial
from worker.running.variant import (
    Solve,
    hidden_trials,
    public_trial,
    public_trials,
    reference_trial,
)

MAX_ENTRIES = 32
# A logged call takes 150 to 600 bytes, so the logs stay under about 20 MB.
MAX_CALLS = 30_000


class _Entry(NamedTuple):
    task: Task
    """Held, so that no other task can take the `id` of a part."""
    trials: list[ExecutedTrial]
    calls: int


class VariantCache:
    """Tasks are told apart by the identity of their parts: a customised one has the slug of its
    original, and those of a lab's variants share everything but their last, named, case."""

    def __init__(self, max_entries: int = MAX_ENTRIES, max_calls: int = MAX_CALLS) -> None:
        self._max_entries, self._max_calls = max_entries, max_calls
        self._entries: OrderedDict[tuple[int | None, ...], _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def variant(
        self, task: Task, seed: int | None, solve: Solve = reference_trial
    ) -> list[ExecutedTrial]:
        """As `build_variant`, or its public part for no seed.

        What has been read from the public runs is kept with them, for it depends on the task
        alone. That of hidden runs would take several times their room, and is not.
        """
        own = task.public[-1:] if task.public and task.public[-1].name else ()
        shared = task.public[: len(task.public) - len(own)]
        parts = [getattr(task, each.name) for each in fields(task) if each.name != "public"]
        key = tuple(map(id, [*parts, *shared]))
        with self._lock:
            common = replace(task, public=shared) if own else task
            trials = list(self._trials(key, common, None, solve))
            trials += [public_trial(task, case, solve) for case in own]
            if seed is not None:
                trials += self._trials(key, task, seed, solve)
        return trials

    def _trials(
        self, parts: tuple[int, ...], task: Task, seed: int | None, solve: Solve
    ) -> list[ExecutedTrial]:
        key = *parts, seed
        if key in self._entries:
            self._entries.move_to_end(key)
            kept = self._entries[key].trials
            return kept if seed is None else _unread(kept)
        trials = public_trials(task, solve) if seed is None else hidden_trials(task, seed, solve)
        calls = sum(len(trial.log) for trial in trials)
        if calls <= self._max_calls:
            self._entries[key] = _Entry(task, trials if seed is None else _unread(trials), calls)
            # One student's hidden runs must not push out those that serve everyone.
            if (*parts, None) in self._entries:
                self._entries.move_to_end((*parts, None))
            while self._overfull():
                self._entries.popitem(last=False)
        return trials

    def _overfull(self) -> bool:
        calls = sum(entry.calls for entry in self._entries.values())
        return len(self._entries) > self._max_entries or calls > self._max_calls


def _unread(trials: list[ExecutedTrial]) -> list[ExecutedTrial]:
    return [replace(trial, derived={}) for trial in trials]
