"""Taking and showing one benchmark's figures."""

import math
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

Figures = dict[str, float]


def p95(values: Sequence[float]) -> float:
    """By nearest rank, so it is always a value that was measured."""
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


def take(name: str, quick: bool) -> Figures:
    measured = import_module(f"benchmarks.{name}").measure(quick)
    return {key: float(value) for key, value in measured.items()}


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def show(figures: Figures) -> None:
    for key, value in figures.items():
        print(f"  {key:<58}{number(value):>10}", flush=True)


def run_alone(measure: Callable[[bool], Figures]) -> None:
    show(measure("--quick" in sys.argv))
