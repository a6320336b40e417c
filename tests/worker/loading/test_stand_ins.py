"""Tables and plots may be used in any way for show, and in none for the method."""

import pytest

from tests.worker.loading.labs import TASK, assert_solves, lab, trials, upload
from worker.grading import grade

TOP = """
import json, math
import numpy as np
import pandas as pd
import matplotlib.pyplot as plt
from matplotlib.patches import Patch
from tabulate import tabulate
COLOURS = list(plt.cm.tab10.colors)
class Marker(Patch): pass
def show(table):
    if table.empty:
        return
    table["length"] = table.b - table.a
    for i, row in table.iterrows():
        line(i, row)
def line(i, row):
    print(f"{i:3d} {row.a:.3f}")
def size(table):
    return table.shape[0]
def move(point):
    point[0] += 1
def longer(table, n):
    if len(table) > n:
        return True
    return False
class Box: pass
"""
TABLE = "df = pd.DataFrame(rows, columns=['a', 'b'])\n"
SHOWN = [
    "df['c'] = (df.b - df.a) ** 2 / 2 % 3; df.index += 1; df = df[(df.a > 0) & ~(df.b == 1)]",
    "n, m = df.shape; first, *rest = df.columns; (c, d), e = df.iloc[0], 2; print(n * m, -c)",
    "print('%d %.3f' % (len(df), df.a.min()), f'{df.a.mean():.2e}', '{:5}'.format(df.a[0]))",
    "print(round(df.a.iloc[-1], 3), int(df.size), math.log(df.b.max()), np.log10(df.b), sum(df.a))",
    "if df.a.iloc[-1] > 0 and 'a' in df:\n    print('moved')\nelse:\n    note = 'no'",
    "for k in range(len(df)):\n    df.loc[k, 'z'] = k\n    plt.plot(k, color=COLOURS[k])",
    "lines = []\nfor _, row in df.iterrows():\n    lines += [str(row.a)]\n' '.join(lines)",
    "show(df); print(size(df) + 1); assert len(df) > 0; print(longer(df, 3))",
    "with open('t', 'w') as h:\n    h.write(tabulate(rows) + '\\n'); json.dump(df.to_dict(), h)",
    "fig, ax = plt.subplots(); lo, hi = ax.get_ylim(); ax.set_ylim(lo - 1, 1.1 * max(hi, 2))",
    "for c, point in zip(plt.cm.viridis([0, 1]), (a, b)):\n    plt.plot(point, f(point), c)",
    "xs = np.linspace(*plt.xlim(), 9); xs = np.array([df.a[0], 1.0]) * 2; plt.plot(xs, Marker())",
    "df.loc[len(df)] = [a, b]; rows.append((len(df), float(df.a[0]))); df = df._append({})",
    "box = Box(); box.notes = []; box.notes.append(f'{df.a[0]}'); display(df.style.bar())",
    "fig, axes = plt.subplots(2, 2)\nfor ax, name in zip(axes.flat, df.columns):\n    ax.clear()",
]
DECIDING = [
    "x = (df.a.iloc[-1] + df.b.iloc[-1]) / 2",
    "x = [float(df.a.iloc[-1])]",
    "x += 0 * len(df)",
    "x = np.array([df.a[0], 1.0])",
    "x = float('0' + f'{df.a[0]}')",
    "f(df.a.min())",
    "try:\n    f([df.a.min()])\nexcept Exception:\n    pass",
    "if df.a.min() == 0:\n    x = a",
    "if len(df) > 3:\n    return a",
    "if df.empty:\n    f(a)",
    "for _ in df.a:\n    x += 1",
    "for k in range(size(df)):\n    f(a)",
    "x = a if longer(df, 3) else b",
    "while True:\n    f(a)\n    if df.b.max() < eps:\n        break",
    "try:\n    if df.empty:\n        return a\nexcept:\n    pass",
    "try:\n    x = math.sqrt(df.a[0])\nexcept Exception:\n    x = a",
    "point = [x]\nif df.empty:\n    move(point)\nx = point[0]",
    "point = same = np.array([x]); point += df.a[0]; x = same[0]",
    "point = np.array([x]); point[0] = df.a[0]; x = point[0]",
    "box = Box(); box.x = x\nif df.empty:\n    box.x = a\nx = box.x",
    "x = a if df.a[0] in {1.0} or isinstance(df.a[0], float) else b",
]


@pytest.mark.parametrize("code", SHOWN)
def test_what_is_only_shown_costs_nothing(local_sandbox, code):
    assert_solves(local_sandbox, lab(TOP, end=TABLE + code, result="x, len(df), df"))


@pytest.mark.parametrize("code", DECIDING)
def test_what_would_decide_is_refused(local_sandbox, code):
    (trial,) = trials(local_sandbox, lab(TOP, end=TABLE + code))
    assert "pandas only displays here" in trial.execution.error_message
    assert trial.execution.frames


def test_the_report_points_at_the_table_that_reached_the_answer(local_sandbox):
    work = upload(lab("import pandas as pd", end=TABLE, result="df.a.iloc[-1]"))
    first = grade(TASK, work, seed=1, sandbox=local_sandbox).findings[0]
    assert "must be computed without it" in first.message
    assert first.location.source == TABLE.strip()
