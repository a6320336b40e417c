"""One submission through `otter run`, which uses no container."""

import json
from pathlib import Path

from benchmarks.peer_tools import CHECKS, notebook, timed
from benchmarks.workload import SOLUTION

TEST = """
from otter.test_files import test_case

OK_FORMAT = False
name = "golden"


@test_case(points=100)
def test_cases(golden_section):
    for seed in range({cases}):
        check_case(golden_section, seed)
"""


def single_run(folder: Path, cases: int) -> float:
    (folder / "tests").mkdir(parents=True)
    (folder / "tests/golden.py").write_text(CHECKS + TEST.format(cases=cases))
    (folder / "golden.ipynb").write_text(json.dumps(notebook([(SOLUTION, {})])))
    timed(folder, "otter", "generate")
    seconds = timed(folder, "otter", "run", "golden.ipynb")
    results = json.loads((folder / "results.json").read_text())
    if sum(test.get("score", 0) for test in results["tests"]) != 100:
        raise RuntimeError(f"Otter did not give full marks: {results}")
    return seconds
