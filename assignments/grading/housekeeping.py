"""Beside grading, a worker shows that it lives, sweeps runs and sandboxes, and sends mail."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from django.db import connection

from assignments.grading import obstacles, presence, readiness
from assignments.grading.sweep import try_to_sweep
from assignments.notices.mailing import start_mailing
from worker.sandbox.obstacles import Obstacle
from worker.sandbox.watch import Choose, Watch

logger = logging.getLogger(__name__)

ROUND_SECONDS = 5.0


class Housekeeping:
    def __init__(self, node: str, slots: int, choose: Choose) -> None:
        self._node, self._slots = node, slots
        self._watch = Watch(choose, readiness.preference(), partial(self._attempt, self._show_life))
        self._leaving = threading.Event()

    def start(self) -> None:
        # Apart, so that an engine which hangs, or builds an image, does not stop the heartbeat.
        for chore in (self._show_life, self._tidy):
            threading.Thread(target=self._repeat, args=(chore,), daemon=True).start()
        start_mailing(self._leaving)

    def stop(self) -> None:
        self._leaving.set()
        self._attempt(lambda: presence.leave(self._node))

    def _show_life(self) -> None:
        if isinstance(state := self._watch.state, Obstacle):
            obstacles.tell(self._node, state)
        presence.beat(self._node, "" if isinstance(state, Obstacle) else state.name, self._slots)
        try_to_sweep()

    def _tidy(self) -> None:
        self._watch.look(doubted=readiness.take_doubt())
        if not isinstance(state := self._watch.state, Obstacle):
            state.sweep()

    def _repeat(self, chore: Callable[[], None]) -> None:
        while not self._leaving.is_set():
            self._attempt(chore)
            self._leaving.wait(ROUND_SECONDS)

    @staticmethod
    def _attempt(chore: Callable[[], None]) -> None:
        try:
            chore()
        except Exception as error:
            logger.warning("Housekeeping failed, and will be tried again: %r", error)
        finally:
            # This is the pool's parent: children forked later must not share its connection.
            connection.close()
