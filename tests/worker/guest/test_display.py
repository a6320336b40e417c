"""Plots and tables inside a method, through the real sandboxes."""

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Ending, Invocation
from worker.running.oracle import LoggingOracle

SOURCE = """
import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
from colorama import Fore
from IPython.display import clear_output, display
from mpl_toolkits.mplot3d import Axes3D
from pylab import *
from tabulate import tabulate

matplotlib.use("TkAgg")

def draws():
    table = pd.DataFrame(columns=["k"])
    for k in range(2000):
        fig, (left, right) = plt.subplots(1, 2, figsize=(8, 4))
        (line,) = left.plot([k])
        _, grid_of_axes = subplots(2, 2)
        grid_of_axes[1, 0].contour([[k]])
        plt.rcParams["font.size"] = 9
        with plt.style.context("ggplot"):
            plt.pause(1)
        table.loc[len(table)] = [k]
        clear_output(wait=True)
        show()
    print(Fore.RED + "done", tabulate([[1]]), f"{table}")
    return sqrt(max(4, 9))

def computes():
    return pd.Series([1, 2]).mean() * 2
"""


def run(sandbox, function, files=None):
    with sandbox.open(Program({"lab.py": SOURCE} | (files or {}), "lab.py"), Limits()) as runner:
        return runner.run(Invocation(function, (), Limits()), LoggingOracle({}, 0))


def test_drawing_in_a_loop_is_harmless(sandbox):
    execution = run(sandbox, "draws")
    assert (execution.ending, execution.value) == (Ending.RETURNED, 3), execution


def test_computing_with_a_stand_in_says_so(local_sandbox):
    assert "pandas only displays here" in run(local_sandbox, "computes").error_message


def test_a_students_own_module_of_that_name_wins(local_sandbox):
    files = {"lab.py": "from rich import K\ndef m(): return K", "rich.py": "K = 5"}
    assert run(local_sandbox, "m", files).value == 5
