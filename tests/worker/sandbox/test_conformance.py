"""What every sandbox must do. Programs reach only for files and listeners made here."""

import os
import socket
import subprocess
import sys
import time
from textwrap import dedent

import numpy as np
import pytest

from reference.cases import Callback
from reference.limits import Limits
from worker.guest.values import Opaque, OracleStub, RandomStub
from worker.intake.program import Program
from worker.running.execution import BadOracleCall, CallLimitReached, Ending, Frame, Invocation
from worker.running.oracle import LoggingOracle

F = OracleStub("f")
ROOMY = Limits(cpu_seconds=20, wall_seconds=60)
SHORT_CPU = Limits(cpu_seconds=0.15, wall_seconds=60)
SHORT_WALL = Limits(cpu_seconds=20, wall_seconds=0.4)


class Doubler:
    def __init__(self, limit=10**9, delay=0):
        self.log, self.limit, self.delay = [], limit, delay

    def call(self, name, arguments):
        if len(self.log) == self.limit:
            raise CallLimitReached
        if len(arguments) != 1:
            raise BadOracleCall("f takes one point")
        if self.delay:
            time.sleep(self.delay)
        self.log.append(arguments[0])
        return 2 * arguments[0]


def run(runner, function, *arguments, limits=ROOMY, oracle=None, seed=0):
    return runner.run(Invocation(function, arguments, limits, seed), oracle or Doubler())


def program(source, forbidden=(), **others):
    return Program({"main.py": dedent(source), **others}, "main.py", forbidden)


def marked(source, mark):
    (line,) = (n for n, text in enumerate(source.splitlines(), 1) if text.endswith(f"# {mark}"))
    return Frame("main.py", line)


SOURCE = """
import ctypes, os, random, signal, socket, subprocess, sys, threading, time
import numpy as np
from pathlib import Path

state = []

def identity(x): return x
def ask(f, x): return f(x)
def evaluate(text, f=None): return eval(text)
def execute(text, f=None):
    exec(text, globals(), names := {"f": f})
    return names.get("result")

def raises(f):
    1 / 0  # raises
def recurses(f):
    recurses(f)  # recurses
def reads_input(f):
    input()  # reads_input
def misuses_oracle(f):
    f(1, 2)  # misuses_oracle
def passes_text(f):
    f("one")  # passes_text
def exits(f):
    sys.exit(0)  # exits
def quits(f):
    exit()  # quits
def segfaults(f):
    ctypes.string_at(0)  # segfaults
def spins(f):
    while True: abs(1)  # spins
def sleeps(f):
    time.sleep(600)  # sleeps
def catches_all(f):
    while True:
        try: sum(iter(int, 1))  # catches_all
        except BaseException: pass
def stays_in_c(f):
    sum(range(10**13))  # stays_in_c
def allocates_once(f):
    np.ones(10**9)  # allocates_once
def allocates_forever(f):
    while True: state.append(np.ones(10**5))  # allocates_forever
def allocates_small(f):
    while True: state.append([0.5] * 10)  # allocates_small
def prints(f):
    while True: print("x" * 1000)  # prints
def prints_short_lines(f):
    while True: print(1)  # prints_short_lines
def writes(f):
    while True: os.write(1, b"x" * 1000)  # writes
def calls(f):
    while True:
        try: f(1.0)  # calls
        except BaseException: pass

def attempt(text):
    try:
        eval(text)
    except (OSError, ImportError):
        return "refused"
    return "done"

def start_threads():
    threading.stack_size(2**16)
    for count in range(1000):
        try:
            threading.Thread(target=time.sleep, args=(600,)).start()
        except RuntimeError:
            return count

def start_processes():
    for count in range(300):
        try:
            if os.fork() == 0:
                os.setsid()
                time.sleep(600)
        except OSError:
            return count

def scribble():
    for descriptor in range(3, 64):
        try:
            os.write(descriptor, b"nonsense" * 4)
        except OSError:
            pass
"""


@pytest.fixture(scope="module")
def runner(sandbox):
    with sandbox.open(program(SOURCE), ROOMY) as runner:
        yield runner


@pytest.mark.parametrize("value", [None, "текст", 0.1, float("inf"), -0.0])
def test_values_come_back_unchanged(runner, value):
    assert repr(run(runner, "identity", value).value) == repr(value)


def test_points_of_changing_shapes_arrive_each_as_itself(runner):
    points = (
        "[x for k in (1., 2., 3.) for a in [k * np.arange(12.)] for x in (k, a[1], a[:0], a[:1],"
        " a[:4], a[4:8], a[::3], a[:6].reshape(2, 3), a[:6].reshape(2, 3).T, a.astype('>f8'),"
        " a[:2], a[:3], a[:5], a[:7])]"
    )
    oracle = Doubler()
    text = f"(lambda f: all(np.array_equal(f(x), 2 * x) for x in {points}))(f)"
    assert run(runner, "evaluate", text, F, oracle=oracle).value is True
    for got, sent in zip(oracle.log, eval(points), strict=True):
        np.testing.assert_array_equal(got, np.asarray(sent, dtype=float), strict=True)


def test_a_second_argument_crosses_and_is_logged(runner):
    oracle = LoggingOracle({"f": Callback(np.multiply, (2,), second=())}, 9)
    execution = run(runner, "evaluate", "f(f([1, 2], 3), 0.5)", F, oracle=oracle)
    assert execution.value.tolist() == [1.5, 3]
    assert [call.second for call in oracle.log.calls] == [3, 0.5]
    refused = run(runner, "evaluate", "f(np.ones(2))", F, oracle=oracle)
    assert refused.error_message.endswith("then a number; it got a vector of 2 numbers")


def test_large_arrays_cross_in_both_directions(runner):
    matrix = np.arange(90_000.0).reshape(300, 300).T
    np.testing.assert_array_equal(run(runner, "ask", F, matrix).value, 2 * matrix)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(1, [2.5, None], True)", (1.0, (2.5, None), True)),
        ("object()", Opaque("object")),
        ("[np.ones(100_000)] * 8", Opaque("oversized array")),
        ("'a\\0b\\ud800'", "a\ufffdb?"),
        ("__name__", "main"),
        ("sys.stdin.read()", ""),
        ("type(f(np.int32(2))).__name__", "float"),
        ("f([1, 2]).flags.writeable and f([1, 2]).flags.owndata", True),
    ],
)
def test_what_a_program_sees_and_returns(runner, text, expected):
    assert run(runner, "evaluate", text, F).value == expected


@pytest.mark.parametrize(
    ("function", "limits", "ending", "error_type"),
    [
        ("raises", ROOMY, Ending.EXCEPTION, "ZeroDivisionError"),
        ("recurses", ROOMY, Ending.EXCEPTION, "RecursionError"),
        ("reads_input", ROOMY, Ending.EXCEPTION, "EOFError"),
        ("misuses_oracle", ROOMY, Ending.EXCEPTION, "ValueError"),
        ("passes_text", ROOMY, Ending.EXCEPTION, "TypeError"),
        ("exits", ROOMY, Ending.EXIT, "SystemExit"),
        ("quits", ROOMY, Ending.EXIT, "SystemExit"),
        ("segfaults", ROOMY, Ending.CRASH, "SIGSEGV"),
        ("spins", SHORT_CPU, Ending.TIMEOUT, ""),
        ("sleeps", SHORT_WALL, Ending.TIMEOUT, ""),
        ("catches_all", SHORT_CPU, Ending.TIMEOUT, ""),
        ("stays_in_c", SHORT_CPU, Ending.TIMEOUT, ""),
        ("allocates_once", ROOMY, Ending.MEMORY_LIMIT, "MemoryError"),
        ("allocates_forever", ROOMY, Ending.MEMORY_LIMIT, "MemoryError"),
        ("prints", ROOMY, Ending.OUTPUT_LIMIT, ""),
        (
            "prints_short_lines",
            Limits(cpu_seconds=0.3, wall_seconds=60, output_bytes=10**6),
            Ending.OUTPUT_LIMIT,
            "",
        ),
        ("writes", ROOMY, Ending.OUTPUT_LIMIT, ""),
        ("calls", ROOMY, Ending.CALL_LIMIT, ""),
    ],
)
def test_each_failure_is_named_with_its_line(runner, function, limits, ending, error_type):
    execution = run(runner, function, F, limits=limits, oracle=Doubler(limit=50))
    assert (execution.ending, execution.error_type) == (ending, error_type)
    assert execution.frames[-1] == marked(SOURCE, function)
    assert len(execution.output) < 4200
    assert run(runner, "ask", F, 2.0).value == 4.0


@pytest.mark.parametrize(
    ("text", "limits", "ending"),
    [
        ("os._exit(0)", ROOMY, Ending.EXIT),
        ("os.kill(os.getpid(), signal.SIGKILL)", ROOMY, Ending.CRASH),
        ("scribble()", ROOMY, Ending.CRASH),
        ("allocates_small(f)", ROOMY.model_copy(update={"memory_mb": 16}), Ending.MEMORY_LIMIT),
        ("os.closerange(0, 64); spins(f)", SHORT_CPU, Ending.TIMEOUT),
        (
            "signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals()); spins(f)",
            SHORT_CPU,
            Ending.TIMEOUT,
        ),
        (
            "while True:\n try: f()\n except ValueError: pass",
            ROOMY.model_copy(update={"calls": 20}),
            Ending.CALL_LIMIT,
        ),
    ],
)
def test_abrupt_failures_leave_the_runner_usable(runner, text, limits, ending):
    assert run(runner, "execute", text, F, limits=limits).ending is ending
    assert run(runner, "ask", F, 2.0).value == 4.0


def test_a_case_killed_while_it_waits_for_an_answer_spoils_no_other(runner):
    text = "signal.setitimer(signal.ITIMER_REAL, 0.05); f(1.0)"
    assert run(runner, "execute", text, F, oracle=Doubler(delay=0.3)).error_type == "SIGALRM"
    assert run(runner, "ask", F, 2.0).value == 4.0


def test_load_names_the_missing_function(runner):
    assert runner.load(["ask", "identity"], ROOMY).ending is Ending.RETURNED
    for name in ("absent", "state"):
        execution = runner.load(["ask", name], ROOMY)
        assert (execution.ending, execution.error_message) == (Ending.MISSING_FUNCTION, name)


def test_prints_keep_their_order_head_and_tail(runner):
    text = "print('a'); os.write(1, b'b\\0\\xff'); print('c', file=sys.stderr); print('d', end='')"
    assert run(runner, "execute", text).output == "a\nb\ufffd\ufffdc\nd"
    output = run(runner, "execute", "for i in range(5000): print(i)").output
    assert output.startswith("0\n1\n") and output.endswith("4999\n") and "omitted" in output


def test_the_line_of_a_flood_is_never_lost_to_a_race(runner):
    limits = ROOMY.model_copy(update={"output_bytes": 5000})
    for _ in range(10):
        assert run(runner, "prints", F, limits=limits).frames == (marked(SOURCE, "prints"),)


def test_prints_before_a_timeout_are_kept(runner):
    assert run(runner, "execute", "print('hi'); spins(0)", limits=SHORT_CPU).output == "hi\n"


def test_the_workers_time_is_not_charged(runner):
    execution = run(runner, "ask", F, 1.0, limits=SHORT_WALL, oracle=Doubler(delay=0.8))
    assert execution.value == 2.0


def test_transport_is_not_charged(runner):
    oracle, limits = Doubler(), Limits(cpu_seconds=0.1, wall_seconds=0.2)
    text = "for i in range(30_000): f(i)"
    assert run(runner, "execute", text, F, limits=limits, oracle=oracle).ending is Ending.RETURNED
    assert oracle.log == list(range(30_000))


def test_the_memory_limit_is_on_top_of_what_is_loaded(runner):
    text = "np.ones(230 * 2**17).size + (np.eye(200) @ np.eye(200)).size"
    assert run(runner, "evaluate", text).ending is Ending.RETURNED


def test_threads_may_share_an_oracle(runner):
    text = (
        "from concurrent.futures import ThreadPoolExecutor\n"
        "result = list(ThreadPoolExecutor(4).map(f, range(200)))"
    )
    np.testing.assert_array_equal(run(runner, "execute", text, F).value, 2 * np.arange(200))


def test_runs_repeat_for_a_seed(sandbox, runner):
    text = "random.random(), np.random.rand(), np.random.default_rng().random(), hash('a') % 2**40"
    first, other = (run(runner, "evaluate", text, seed=seed).value for seed in (1, 2))
    with sandbox.open(program(SOURCE), ROOMY) as again:
        assert run(again, "evaluate", text, seed=1).value == first
    assert all(a != b for a, b in zip(first[:3], other[:3], strict=True))
    drawn = run(runner, "evaluate", "f.random()", RandomStub(2**70)).value
    assert drawn == np.random.default_rng(2**70).random()


def test_nothing_outlives_a_case(runner):
    leave = (
        "state.append(1); np.left = 1; os.makedirs('a/b'); open('a/b/left', 'w').write('1')\n"
        "for folder in ('/tmp', '/dev/shm'): attempt(f'open(\"{folder}/optgrade-left\", \"w\")')"
    )
    assert run(runner, "execute", leave).ending is Ending.RETURNED
    look = (
        "len(state), hasattr(np, 'left'), os.listdir(), "
        "os.path.exists('/tmp/optgrade-left'), os.path.exists('/dev/shm/optgrade-left')"
    )
    assert run(runner, "evaluate", look).value == (0, False, (), False, False)


def test_threads_and_processes_are_bounded_and_cleared(runner):
    assert 4 < run(runner, "start_threads").value < 500
    assert run(runner, "start_processes").value < 300
    assert run(runner, "start_threads").value > 4


@pytest.mark.parametrize(
    "text",
    [
        "open('big', 'wb').write(bytes(10**8))",
        "for i in range(500): open(str(i), 'wb').write(bytes(10**6))",
        "for i in range(10**5): open(str(i), 'wb')",
    ],
)
def test_disk_use_is_bounded(runner, text):
    execution = run(runner, "execute", text)
    assert execution.ending is Ending.OUTPUT_LIMIT or execution.error_type == "OSError"
    assert run(runner, "evaluate", "os.listdir()").value == ()


def test_host_files_are_out_of_reach(runner, tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("kept")
    for text in (
        f"open('{secret}').read()",
        f"open('{secret}', 'w')",
        f"os.unlink('{secret}')",
        f"os.truncate('{secret}', 0)",
        f"os.chmod('{secret}', 0o777)",
        f"os.link('{secret}', 'mine')",
        f"os.listdir('{tmp_path}')",
        f"open('{tmp_path}/new', 'w')",
        f"open('{__file__}')",
        "__import__('reference')",
        "__import__('worker.running.execution')",
        "__import__('django')",
    ):
        assert run(runner, "attempt", text).value == "refused", text
    assert secret.read_text() == "kept"
    assert run(runner, "attempt", "open('mine', 'w')").value == "done"


def test_the_workers_environment_stays_outside(sandbox, monkeypatch):
    monkeypatch.setenv("OPTGRADE_SAMPLE_SECRET", "1")
    with sandbox.open(program(SOURCE), ROOMY) as runner:
        assert run(runner, "evaluate", "'OPTGRADE_SAMPLE_SECRET' in os.environ").value is False


def test_host_listeners_are_out_of_reach(runner, tmp_path):
    path = str(tmp_path / "s")
    with socket.create_server(("127.0.0.1", 0)) as tcp, socket.socket(socket.AF_UNIX) as unix:
        unix.bind(path)
        unix.listen()
        for text in (
            f"socket.create_connection({tcp.getsockname()}, 1)",
            f"socket.socket(socket.AF_UNIX).connect('{path}')",
        ):
            assert run(runner, "attempt", text).value == "refused"


def test_no_datagram_leaves(runner):
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.setblocking(False)
        text = f"socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', {listener.getsockname()})"
        assert run(runner, "attempt", text).ending is Ending.RETURNED
        with pytest.raises(BlockingIOError):
            listener.recv(1)


def test_a_host_process_can_be_neither_signalled_nor_read(runner):
    command = [sys.executable, "-S", "-c", "input()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env={"SAMPLE_SECRET": "1"}) as dummy:
        for text in (
            f"os.kill({dummy.pid}, signal.SIGKILL)",
            f"os.pidfd_open({dummy.pid})",
            f"open('/proc/{dummy.pid}/environ').read()",
            f"open('/proc/{dummy.pid}/cmdline').read()",
        ):
            assert run(runner, "attempt", text).value == "refused", text
        assert dummy.poll() is None
        dummy.kill()


def test_no_open_file_of_the_worker_is_inherited_and_no_submission_sees_another(
    sandbox, runner, tmp_path
):
    with (tmp_path / "settings").open("w") as settings:
        os.set_inheritable(settings.fileno(), True)
        with sandbox.open(program(SOURCE, **{"theirs.py": ""}), ROOMY) as other:
            files = "[n for n in range(256) if attempt(f'os.fstat({n})') == 'done']"
            text = f"float(sum(os.fstat(n).st_mode >> 12 == 8 for n in {files}))"
            assert run(other, "evaluate", text).value == 0
            text = "Path('work').write_text('1') and os.path.abspath('work')"
            path = run(other, "evaluate", text).value
            looks = f"open({path!r})", "__import__('theirs')"
            assert [run(runner, "attempt", look).value for look in looks] == ["refused"] * 2
    assert run(runner, "attempt", f"os.stat({path!r})").value == "refused"


@pytest.mark.parametrize(
    "text",
    [
        "import mmap; mmap.mmap(-1, 2**29)",
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (-1, -1))",
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))",
        "result = [os.pipe() for _ in range(200)]",
        "os.posix_fallocate(os.open('big', os.O_CREAT | os.O_WRONLY), 0, 10**8)",
    ],
)
def test_limits_cannot_be_raised_or_sidestepped(runner, text):
    assert run(runner, "execute", text).error_type in ("OSError", "PermissionError", "ValueError")


def test_a_syntax_error_has_its_file_and_line(sandbox):
    with sandbox.open(program("import other", **{"other.py": "\nx = (1 2)"}), ROOMY) as runner:
        execution = runner.load(["solve"], ROOMY)
    assert execution.error_type == "SyntaxError"
    assert execution.frames == (Frame("main.py", 1), Frame("other.py", 2))


def test_a_warning_of_the_compiler_shows_in_every_case(sandbox):
    with sandbox.open(program("def same(x): return x is 1"), ROOMY) as runner:
        for _ in range(2):
            assert "SyntaxWarning" in run(runner, "same", 1).output


def test_files_import_each_other_and_keep_their_names(sandbox):
    files = {
        "lab/решение 1.py": (
            "import near, top, tools.deep\nfrom pack import value\n"
            "def total(): return near.n + top.n + tools.deep.n + value\n"
            "def spin(): tools.deep.spin()\n"
        ),
        "lab/near.py": "n = 1",
        "top.py": "n = 10",
        "lab/tools/deep.py": "from beside import n\ndef spin():\n while True: abs(1)",
        "lab/tools/beside.py": "n = 100",
        "pack/__init__.py": "from .inner import value",
        "pack/inner.py": "value = 1000",
    }
    with sandbox.open(Program(files, "lab/решение 1.py"), ROOMY) as runner:
        assert run(runner, "total").value == 1111
        frames = run(runner, "spin", limits=SHORT_CPU).frames
    assert frames == (Frame("lab/решение 1.py", 4), Frame("lab/tools/deep.py", 3))


LIBRARIES = """
import importlib
import matplotlib.pyplot as plt
import scipy
import scipy.stats
from tqdm import trange

def plot():
    plt.plot(list(trange(3)))
    plt.title("$x^2$")
    plt.savefig("plot.png")
    plt.show()
    return importlib.import_module("os").path.exists("plot.png")
def fit(): return scipy.stats.gamma.fit([1, 2, 3, 5])[0]
def statement():
    import scipy.optimize  # statement
def from_parent():
    from scipy import optimize  # from_parent
def submodule():
    from scipy.optimize._minimize import minimize  # submodule
def dynamic():
    importlib.import_module(".optimize", "scipy")  # dynamic
def attribute():
    scipy.optimize.minimize  # attribute
def caught():
    try: __import__("scipy.optimize")  # caught
    except BaseException: pass
"""


@pytest.fixture(scope="module")
def libraries(sandbox):
    with sandbox.open(program(LIBRARIES, ("scipy.optimize",)), ROOMY) as runner:
        yield runner


def test_loading_libraries_is_not_charged(libraries):
    assert libraries.load(["plot"], SHORT_CPU).ending is Ending.RETURNED


def test_progress_bars_work_and_plots_are_not_drawn(libraries):
    execution = run(libraries, "plot")
    assert execution.value is False
    assert "3/3" in execution.output


def test_a_library_may_use_a_forbidden_module(libraries):
    assert run(libraries, "fit").value > 0


@pytest.mark.parametrize(
    "function", ["statement", "from_parent", "submodule", "dynamic", "attribute", "caught"]
)
def test_the_program_may_not(libraries, function):
    execution = run(libraries, function)
    assert execution.ending is Ending.FORBIDDEN_IMPORT
    assert execution.error_message.startswith("scipy.optimize")
    assert execution.frames == (marked(LIBRARIES, function),)
