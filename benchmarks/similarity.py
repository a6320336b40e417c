"""Times the comparison of a class of 1,000, beside merely reading its uploads."""

import time
from functools import partial
from itertools import cycle, islice

from reference.catalogue import get_task
from reference.examples import Role, subjects
from reference.mutants import mutants_of
from worker.intake import Upload, read_program
from worker.similarity.comparison import compare

STUDENTS = 1_000


def main() -> None:
    task = get_task("bfgs")
    honest = [each for each in subjects(task) if each.role is Role.HONEST]
    sources = islice(cycle(mutants_of(honest, [task.function], seed=0)), STUDENTS)
    uploads = [partial(Upload, "solution.py", each.source.encode()) for each in sources]
    started = time.process_time()
    for load in uploads:
        read_program(load(), task.signatures)
    reading = time.process_time() - started
    compare(task, ((str(k), load) for k, load in enumerate(uploads)), 200)
    comparing = time.process_time() - started - reading
    print(f"{comparing:.1f} s of CPU: {comparing / reading:.1f} times the reading alone")


if __name__ == "__main__":
    main()
