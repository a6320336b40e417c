"""The speed and memory targets, as functions of the benchmarks' figures."""

import operator
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypedDict

from benchmarks.figures import Figures, number

Results = Mapping[str, Figures]
Reading = Callable[[Results], float]

RELATIONS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt}
SPEED_UP = 25
# What "flat" and "linear" allow for the allocator's and the clock's noise.
FLAT, LINEAR = 1.05, 1.25


class Target(NamedTuple):
    name: str
    read: Reading
    relation: str
    bound: float


class Verdict(TypedDict):
    name: str
    value: float | None
    target: str
    outcome: str


def figure(path: str) -> Reading:
    benchmark, key = path.split(".")
    return lambda results: results[benchmark][key]


def ratio(above: str, below: str) -> Reading:
    return lambda results: figure(above)(results) / figure(below)(results)


def _worst_call(placing: str) -> Reading:
    keys = [
        f"{placing}_{sandbox}_{point}_call_to_echo_ratio"
        for sandbox in ("local", "docker")
        for point in ("float", "vector")
    ]
    return lambda results: max(results["oracle_calls"][key] for key in keys)


def _added_queries(results: Results) -> float:
    pages = results["dashboard"]
    full = [key for key in pages if key.endswith("_queries_full")]
    return max(pages[key] - pages[key.removesuffix("full") + "small"] for key in full)


def _export_wait(results: Results) -> float:
    pages = results["dashboard"]
    return pages["export_first_row_ms"] / 1000 / pages["export_total_s"]


def _growth_per_call(key: str) -> Reading:
    cost = ratio(f"memory.{key.format(10)}", f"memory.{key.format(1)}")
    calls = ratio("memory.calls_at_10x", "memory.calls_at_1x")
    return lambda results: cost(results) / calls(results)


NBGRADER = "peers.nbgrader_single_ms"
TARGETS = (
    Target(
        "nbgrader's single run / median time to a report",
        ratio(NBGRADER, "latency.report_median_ms"),
        "≥",
        SPEED_UP,
    ),
    Target(
        "nbgrader's single run / p95 time to a report",
        ratio(NBGRADER, "latency.report_p95_ms"),
        "≥",
        SPEED_UP / 2,
    ),
    Target(
        "Run to result / upload to report, medians",
        ratio("latency.practice_median_ms", "latency.report_median_ms"),
        "≤",
        1,
    ),
    Target(
        "Docker burst / empty containers",
        ratio("burst.docker_graded_per_s", "burst.empty_containers_per_s"),
        "≥",
        0.75,
    ),
    Target(
        "jail burst / two nbgrader processes",
        ratio("burst.jail_graded_per_s", "peers.nbgrader_pair_steady_per_s"),
        "≥",
        7,
    ),
    Target("upload p95 in the Docker burst, ms", figure("burst.docker_upload_p95_ms"), "<", 500),
    Target("upload p95 in the jail burst, ms", figure("burst.jail_upload_p95_ms"), "<", 500),
    Target("failures in the Docker burst", figure("burst.docker_failures"), "≤", 0),
    Target("failures in the jail burst", figure("burst.jail_failures"), "≤", 0),
    Target("oracle call / bare echo on two cores, at worst", _worst_call("two_cores"), "≤", 1.5),
    Target("oracle call / bare echo on one core, at worst", _worst_call("one_core"), "≤", 1.5),
    Target("grading a reference, median, s", figure("catalogue.median_grading_s"), "≤", 0.5),
    Target("grading a reference, worst, s", figure("catalogue.worst_grading_s"), "≤", 3),
    Target("mean stored report, kB", figure("catalogue.mean_report_kb"), "<", 50),
    Target("slowest dashboard page, ms", figure("dashboard.slowest_page_ms"), "≤", 150),
    Target("queries added by a large course", _added_queries, "≤", 0),
    Target("export's first row / its last, in time", _export_wait, "<", 0.5),
    Target("worker's peak memory, MB", figure("memory.peak_resident_mb"), "<", 200),
    Target(
        "worker's late / early memory",
        ratio("memory.late_resident_mb", "memory.early_resident_mb"),
        "≤",
        FLAT,
    ),
    Target("time per call, 10× calls / usual", _growth_per_call("grading_at_{}x_s"), "≤", LINEAR),
    Target(
        "memory per call, 10× calls / usual",
        _growth_per_call("memory_rise_at_{}x_mb"),
        "≤",
        LINEAR,
    ),
)


def judge(results: Results) -> list[Verdict]:
    return [_verdict(target, results) for target in TARGETS]


def show(results: Results) -> None:
    for each in judge(results):
        value = "" if each["value"] is None else number(each["value"])
        print(f"  {each['name']:<50}{value:>8}  {each['target']:<8}{each['outcome']}")


def _verdict(target: Target, results: Results) -> Verdict:
    wanted = f"{target.relation} {target.bound:g}"
    try:
        value = target.read(results)
    except (KeyError, ZeroDivisionError):
        return Verdict(name=target.name, value=None, target=wanted, outcome="not measured")
    outcome = "met" if RELATIONS[target.relation](value, target.bound) else "MISSED"
    return Verdict(name=target.name, value=value, target=wanted, outcome=outcome)
