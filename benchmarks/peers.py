"""nbgrader and Otter on a golden-section submission, with no sandbox.

Both are installed in an environment of their own with bytecode compiled. They check accuracy, the
number of calls, the interval and the ratio on as many cases as the task has, and must give full
marks. A single run is the wall time of the grading command: the median of three for nbgrader, one
for Otter. For throughput, two nbgrader processes grade a batch each, side by side.
"""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import peer_nbgrader, peer_otter, peer_tools
from benchmarks.figures import Figures, run_alone
from reference.catalogue.golden_section.task import TASK

CASES = len(TASK.public) + sum(family.count for family in TASK.hidden)


def measure(quick: bool) -> Figures:
    runs, batch = (1, 2) if quick else (3, 8)
    peer_tools.install()
    with TemporaryDirectory(prefix="optgrade-peers-") as scratch:
        course = Path(scratch, "course")
        peer_nbgrader.create_course(course, CASES)
        copies = [shutil.copytree(course, Path(scratch, str(n))) for n in range(runs + 2)]
        singles = [peer_nbgrader.autograde(folder, 1) for folder in copies[2:]]
        with ThreadPoolExecutor(2) as pair:
            seconds = max(pair.map(peer_nbgrader.autograde, copies[:2], [batch] * 2))
        return {
            "cases": CASES,
            "nbgrader_single_ms": median(singles) * 1000,
            "nbgrader_pair_with_start_up_per_s": 2 * batch / seconds,
            "nbgrader_pair_steady_per_s": sum(map(peer_nbgrader.steady_rate, copies[:2])),
            "otter_single_ms": peer_otter.single_run(Path(scratch, "otter"), CASES) * 1000,
        }


if __name__ == "__main__":
    run_alone(measure)
