"""The floor under Docker grading: containers that import numpy and do nothing else."""

import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.hardware import cores
from worker.sandbox.docker.engine import connect
from worker.sandbox.docker.image import PYTHON, Image
from worker.sandbox.docker.sandbox import GUEST_ENVIRONMENT


def empty_containers_per_second(each_core: int) -> float:
    """Created from the sandbox's image, run and removed, as many at a time as there are cores."""
    image, lanes = Image.from_environment(), cores()
    with connect() as api:
        image.ensure(api, print)
    _run_in_turn(image.tag, 1)
    started = time.perf_counter()
    with ThreadPoolExecutor(lanes) as pool:
        list(pool.map(_run_in_turn, [image.tag] * lanes, [each_core] * lanes))
    return lanes * each_core / (time.perf_counter() - started)


def _run_in_turn(tag: str, count: int) -> None:
    with connect() as api:
        for _ in range(count):
            container = api.create_container(
                tag,
                entrypoint=[PYTHON, "-c", "import numpy"],
                environment=dict(GUEST_ENVIRONMENT),
                network_disabled=True,
                host_config=api.create_host_config(network_mode="none"),
            )["Id"]
            try:
                api.start(container)
                if status := api.wait(container)["StatusCode"]:
                    raise RuntimeError(f"An empty container ended with status {status}.")
            finally:
                api.remove_container(container, force=True)
