"""Which programs may share a process between cases, and that no case can tell."""

import os
from dataclasses import replace
from pathlib import Path

import pytest

from reference import catalogue
from reference.limits import Limits
from tests.worker.sandbox.test_conformance import ROOMY, SHORT_CPU, Doubler, F, marked, program, run
from worker.guest.hints import Hints
from worker.guest.values import RandomStub
from worker.running.execution import Ending
from worker.sandbox import session
from worker.sandbox.jail.fork_server import own_server
from worker.sandbox.traceless import is_traceless


@pytest.mark.parametrize(
    "source",
    [
        "from math import *\nfrom typing import Callable\ndef g(f: Callable) -> Callable: sqrt(2)",
        "import numpy.linalg\nfrom numpy import linalg as la\nla.norm(numpy.linalg.inv(a).T)",
        "from numpy import *\nzeros(2).sum() + linalg.norm(x) + finfo(float).eps",
        "calls = []\ndef g(x, seen={}):\n global n\n n = seen[x] = calls.append(x)",
        "def g():\n yield 1\nif __name__ == '__main__': print(f'{next(g()):.3f}')",
    ],
)
def test_ordinary_code_is_traceless(source):
    assert is_traceless(program(source))


@pytest.mark.parametrize(
    "source",
    [
        "np.left = 1",
        "np.linalg.norm.count += 1",
        "for np.pi in [3]: pass",
        "del np.pi",
        "def keep(thing): thing.count = 1",
        "alias = np",
        "alias = np.linalg",
        "from numpy import linalg\nkeep(linalg)",
        "def g(): import os",
        "from os import environ",
        "from . import sibling",
        "from sys import modules\nmodules['left'] = 1",
        "import sys\nsys.path.append('left')",
        "import sys\nsys.setrecursionlimit(10)",
        "from math import __loader__ as loader\nloader",
        "from numpy import *\nsave('left', 1)",
        "from random import *",
        "import math as np\nnp.zeros(1)",
        "np.save('left', 1)",
        "np.ones(1).tofile('left')",
        "np.ones(1).ctypes",
        "np.empty(9)",
        "np.divide(a, b, where=b != 0)",
        "np.divide(a, b, **options)",
        "np.random.set_bit_generator(0)",
        "np.finfo(float)._finfo_cache[0] = 1",
        "import functools\nfunctools.wraps(f)(np.linalg.norm)",
        "open('left', 'w')",
        "setattr(f, 'left', 1)",
        "exec('pass')",
        "globals()",
        "type('A', (), {})",
        "quit()",
        "display(1)",
        "__builtins__['left'] = 1",
        "f.__globals__",
        "(x for x in ()).gi_frame",
        "try: '{0.__globals__.x}'.format(f)\nexcept AttributeError as error: error.obj",
        "match f:\n case object(__globals__=names): pass",
        "def g(x=open): pass",
        "[x for x in () if f'{open}']",
        "class A:\n def __del__(self): print(1)",
        "def g():\n try: yield\n finally: print(1)",
        "def broken(:",
        "x = " + "1 + " * 100_000 + "1",
    ],
    ids=lambda source: source[:40],
)
def test_what_could_leave_a_trace_is_not(source):
    assert not is_traceless(program(f"import numpy as np\n{source}"))


def test_nor_is_a_program_with_other_files():
    assert not is_traceless(program("import math", **{"math.py": ""}))
    assert not is_traceless(replace(program(""), hints=Hints(folders=["data"])))


def test_nine_in_ten_of_the_catalogues_examples_are():
    sources = [each.read_text() for each in Path(*catalogue.__path__).glob("*/examples/*.py")]
    assert sum(is_traceless(program(source)) for source in sources) > 0.9 * len(sources)


SOURCE = """
import functools, random, time, warnings
import numpy as np

calls = []
count = 0

@functools.cache
def cached(x):
    calls.append(x)

def dirty(f, seen=[]):
    global count
    count += 1
    seen.append(cached(1))
    print(count, len(seen), len(calls), np.array([1 / 3]), end="")
    print(random.gauss(0, 1), np.random.randn(), np.random.default_rng().random())
    np.log(np.zeros(1)), np.mean([]), warnings.warn("once")
    np.set_printoptions(precision=2), np.seterr(all="raise"), warnings.simplefilter("error")
    return f(np.ones(2))

def burn(seconds):
    before = time.process_time()
    while time.process_time() < before + seconds: pass
    return before

def hoard(megabytes): return len([b"x" * 50_000 for _ in range(21 * int(megabytes))])
def allocate(megabytes): return np.ones(int(megabytes) * 2**17).size
def long(f): return np.arange(50_000.0)

def raises(f):
    1 / 0  # raises
def spins(f):
    while True: abs(1)  # spins
def asks(f):
    while True: f(1.0)  # asks
def prints(f):
    while True: print("x" * 1000)  # prints
def allocates(f):
    np.ones(10**9)  # allocates
"""


@pytest.fixture(scope="module")
def runner(sandbox):
    assert is_traceless(program(SOURCE))
    with sandbox.open(program(SOURCE), ROOMY) as runner:
        yield runner


def test_a_case_sees_what_it_would_in_a_process_of_its_own(sandbox, runner, monkeypatch):
    def seen(runner):
        executions = [run(runner, "dirty", F, seed=seed) for seed in (1, 2, 1)]
        return [(each.ending, each.value.tolist(), each.output) for each in executions]

    shared = seen(runner)
    monkeypatch.setattr(session, "is_traceless", lambda program: False)
    with sandbox.open(program(SOURCE), ROOMY) as apart:
        assert shared == seen(apart)
    assert shared[0] == shared[2] != shared[1]
    assert shared[0][2].startswith("1 1 1 [0.33333333]") and shared[0][2].count("Warning") == 4


def test_cases_share_a_process_but_not_its_clock(runner):
    limits = Limits(cpu_seconds=0.3, wall_seconds=60)
    earlier = [run(runner, "burn", 0.12, limits=limits).value for _ in range(4)]
    assert earlier[-1] - earlier[0] >= 0.36


def test_a_process_that_has_grown_or_has_another_limit_is_not_kept(runner):
    run(runner, "burn", 0.1)
    assert run(runner, "hoard", 200).ending is Ending.RETURNED
    assert run(runner, "burn", 0.0).value < 0.1
    assert run(runner, "allocate", 230).ending is Ending.RETURNED
    run(runner, "burn", 0.0)
    assert run(runner, "allocate", 64, limits=Limits(memory_mb=32)).ending is Ending.MEMORY_LIMIT


@pytest.mark.parametrize(
    ("function", "limits", "ending"),
    [
        ("raises", ROOMY, Ending.EXCEPTION),
        ("spins", SHORT_CPU, Ending.TIMEOUT),
        ("asks", ROOMY, Ending.CALL_LIMIT),
        ("prints", ROOMY, Ending.OUTPUT_LIMIT),
        ("allocates", ROOMY, Ending.MEMORY_LIMIT),
    ],
)
def test_a_later_case_fails_as_a_first_would(runner, function, limits, ending):
    assert run(runner, "long", F).value.size == 50_000
    execution = run(runner, function, F, limits=limits, oracle=Doubler(limit=50))
    assert (execution.ending, execution.frames[-1]) == (ending, marked(SOURCE, function))
    assert run(runner, "dirty", F).output.startswith("1 1 1")


def test_a_given_generator_works_though_the_program_names_none(sandbox):
    with sandbox.open(program("def draw(rng): return rng.normal()"), ROOMY) as runner:
        assert len({run(runner, "draw", RandomStub(seed)).value for seed in (1, 2, 1)}) == 2


def test_the_resting_process_ends_with_its_jail(local_sandbox):
    def below(pid):
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return {each for child in children for each in (child, *below(child))}

    before = below(own_server().pid)
    with local_sandbox.open(program(SOURCE), ROOMY) as runner:
        run(runner, "burn", 0.0)
        started = below(own_server().pid) - before
    assert len(started) == 2
    assert not any(os.path.exists(f"/proc/{pid}") for pid in started)
