"""Runs the benchmarks in turn and sets their figures beside the targets."""

import argparse
import json
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks import hardware, targets
from benchmarks.figures import Figures, show, take
from benchmarks.workload import BENCH

NAMES = ("peers", "latency", "burst", "oracle_calls", "catalogue", "memory", "dashboard")
RESULTS = BENCH / "results.json"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that all runs")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    given = parser.parse_args()
    if unknown := [name for name in given.names if name not in NAMES]:
        parser.error(f"no benchmark is called {unknown[0]}; choose from {', '.join(NAMES)}")
    return run(given.names or list(NAMES), given.quick)


def run(names: list[str], quick: bool) -> int:
    machine = hardware.describe()
    print("hardware", *(f"  {key}: {value}" for key, value in machine.items()), sep="\n")
    figures: dict[str, Figures] = {}
    errors: dict[str, str] = {}
    BENCH.mkdir(exist_ok=True)
    for name in names:
        print(f"\n{name}", flush=True)
        started = time.perf_counter()
        try:
            figures[name] = _take_apart(name, quick)
            show(figures[name])
        except Exception as error:
            traceback.print_exc()
            errors[name] = repr(error)
        print(f"  (took {time.perf_counter() - started:.0f} s)", flush=True)
        results = {"quick": quick, "hardware": machine, "figures": figures, "errors": errors}
        # After each one, so that an interrupted run keeps what it has.
        RESULTS.write_text(json.dumps(results | {"targets": targets.judge(figures)}, indent=2))
    print("\ntargets" + (" (quick sizes prove nothing)" if quick else ""))
    targets.show(figures)
    print(f"\nWritten to {RESULTS}" + (f"\nFailed: {', '.join(errors)}" if errors else ""))
    return 1 if errors else 0


def _take_apart(name: str, quick: bool) -> Figures:
    """In a fresh process, so that none inherits another's memory, caches or Django settings."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(take, name, quick).result()


if __name__ == "__main__":
    sys.exit(main())
