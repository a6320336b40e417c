"""A method that runs on its author's computer solves a case here, whatever surrounds it."""

import io

import numpy as np
import pytest

from tests.worker.intake.packing import notebook
from tests.worker.loading.labs import RATIO, SANDBOXES, assert_solves, lab, trials
from worker.running.execution import Ending

USES_T = lab(ratio="T")
NUMBER = "0.6180339887498949"
EXPERIMENT = "print('EXPERIMENT')"
DEEP = "def deep(n):\n    return n and deep(n - 1)\n"


def using(top, ratio="T", **parts):
    return lab(top, ratio=ratio, **parts)


def commented(text):
    return "".join(f"# {line}\n" for line in text.split("\n"))


def npy():
    np.save(buffer := io.BytesIO(), [float(NUMBER)])
    return buffer.getvalue()


NOTEBOOKS = {
    "shell lines": lab("!pip install x\n%matplotlib inline\nnames = !ls", step="!echo a"),
    "get_ipython": lab(
        "get_ipython().run_line_magic('matplotlib', 'inline')\nget_ipython().system('pip')",
        start="if get_ipython():\n    get_ipython().run_line_magic('clear', '')",
    ),
    "timed cell of Jupyter": f"get_ipython().run_cell_magic('time', '', {lab()!r})\n",
    "timed constant": using(
        "get_ipython().run_cell_magic('time', '', 'S = 5\\nT = (S ** 0.5 - 1) / 2\\n')"
    ),
    "timed cell of Colab": "# Commented out IPython magic to ensure Python compatibility.\n"
    + commented("%%time\n" + lab()),
    "drive": lab(
        "from google.colab import drive, files\nimport os\ndrive.mount('/content/drive')\n"
        "os.chdir('/content/drive/MyDrive/Colab Notebooks')",
        end="open('/content/drive/MyDrive/out/x.txt', 'w').write('1')\nfiles.download('x.txt')",
    ),
    "tqdm.auto beside IPython": lab(
        "import IPython\nfrom tqdm.auto import trange", loop="for _ in trange(99)"
    ),
    "tqdm_notebook": lab(
        "from tqdm import tqdm_notebook, tnrange", loop="for _ in tqdm_notebook(tnrange(99))"
    ),
    "tqdm by attribute": lab(
        "import tqdm",
        start="bar = tqdm.notebook.tqdm(total=9, colour='green', display=False)",
        step="bar.update(); bar.set_postfix(a=a)",
    ),
    "other bars": lab(
        "from rich.progress import track\nfrom tqdm.rich import tqdm\nfrom tqdm.gui import trange",
        loop="for _ in track(tqdm(trange(99)), description='...')",
    ),
    "cells out of order": notebook(
        "T = half(np.sqrt(5) - 1)", USES_T, "import numpy as np", "def half(x): return x / 2"
    ),
    "%run of a notebook": {
        "main.ipynb": notebook(
            "import math", '%run "./мои функции 1.ipynb"', lab(ratio="_ratio()")
        ),
        "мои функции 1.ipynb": notebook("def _ratio(): return (math.sqrt(5) - 1) / 2", EXPERIMENT),
    },
    "%run from above": {"a/main.ipynb": notebook("%run -i ../lib/c", USES_T), "lib/c.py": RATIO},
    "exported %run": {
        "main.py": using("get_ipython().run_line_magic('run', 'c.ipynb')"),
        "c.ipynb": notebook(RATIO),
    },
    **{
        top.split("\n")[0]: {"main.py": using(top), "c.ipynb": notebook(RATIO, EXPERIMENT)}
        for top in (
            "import nbimporter\nimport c\nT = c.T",
            "from importnb import Notebook\nwith Notebook():\n    from c import T",
            "import importnb\nT = importnb.Notebook.load_file('c.ipynb').T",
            "from ipynb.fs.full.c import *",
        )
    },
}
UNNEEDED = {
    "branch": lab("import sympy as sp", end="if eps < 0:\n    sp.pprint(x)"),
    "inside": lab(start="import numdifftools, math", ratio="(math.sqrt(5) - 1) / 2"),
    "inside, beside a plot": lab("import pylab", start="import absent\npylab.plot()"),
    "later star": using("from math import *\nfrom sympy import *", "(sqrt(5) - 1) / 2"),
    "forbidden star": using(
        "from scipy.optimize import *\nfrom math import *", "(sqrt(5) - 1) / 2"
    ),
    "star of scipy": using("from scipy import *\nfrom math import *", "(sqrt(5) - 1) / 2"),
    "forbidden in a branch": lab(
        "import scipy.optimize\n"
        "try:\n    from scipy.optimize import golden\nexcept ImportError:\n    pass",
        end="if eps < 0:\n    print(golden(f), scipy.optimize.brent(f))",
    ),
    "table of methods": using(
        "from scipy.optimize import golden\nWAYS = {'ready': golden, 'own': lambda: 5 ** 0.5}",
        "(WAYS['own']() - 1) / 2",
    ),
    "try": using(
        "try:\n    from mpmath import sqrt\nexcept ImportError:\n    from math import sqrt",
        "(sqrt(5) - 1) / 2",
    ),
    "installs": lab(
        "try:\n    import absent\nexcept ImportError:\n    !pip install absent\n    import absent",
        end="if eps < 0:\n    absent.show()",
    ),
    "constant of an uncalled method": using(
        f"""
        import sympy
        X = sympy.Symbol('x')
        def slow():
            for _ in range(1): {EXPERIMENT}
        TABLE = slow()
        class Lab:
            def ratio(self): return {NUMBER}
            def report(self): return X, TABLE
        """,
        "Lab().ratio()",
    ),
}
SET_UP = {
    "recursion": lab(
        "from sys import setrecursionlimit as more\nmore(10**4)\n" + DEEP, start="deep(5000)"
    ),
    "recursion in main": lab(
        f"import sys\n{DEEP}def main():\n    sys.setrecursionlimit(10**4)\n    r = series()\n"
        f"def series():\n    for _ in range(1): {EXPERIMENT}",
        start="deep(5000)",
        bottom="main()",
    ),
    "function": lab(
        "import os\nOUT = 'out'\n"
        "def prepare():\n    if not os.path.isdir(OUT):\n        os.mkdir(OUT)",
        start="assert os.listdir(OUT) == []",
        bottom=f"if __name__ == '__main__':\n    prepare()\n    {EXPERIMENT}",
    ),
    "decimal": lab(
        "from decimal import *\ngetcontext().prec = 50",
        start="assert len(str(Decimal(1) / 3)) == 52",
    ),
    "strictness": lab(
        "from numpy import seterr, float64\nimport warnings\nseterr(divide='warn')\n"
        "warnings.simplefilter('error')\nwarnings.simplefilter('ignore', warnings.Gone)",
        start="try:\n    return float64(1) / 0\nexcept RuntimeWarning:\n    pass",
    ),
    "later strictness": lab(
        "import numpy as np",
        start="np.float64(1) / 0",
        bottom="golden_section(abs, 0, 1, 0.1)\nnp.seterr(all='raise')",
    ),
    "seed": lab(
        "from random import seed, random\nseed(42)", start="assert 0.639 < random() < 0.64"
    ),
    "log": lab(
        "import logging\nlogging.basicConfig(filename='logs/run.log', level=logging.INFO)\n"
        "log = logging.getLogger()\nsheet = open('C:\\\\Users\\\\me\\\\steps.txt', 'w')",
        step="log.info(a); print(a, file=sheet)",
        end="assert open('logs/run.log').read()",
        bottom=f"log.info({EXPERIMENT})\nsheet.close()",
    ),
    "results are no set-up": lab(
        "import os, numpy as np",
        start="np.zeros(1), os.sep",
        bottom=f"r = golden_section(lambda x: {EXPERIMENT} or x, 0, 1, 0.1)\n"
        "np.savetxt('r.txt', [r])\nos.makedirs(f'out/{r}')",
    ),
    "experiments with the wrapped function": lab("seen = []", step="seen.append(a)").replace(
        "golden_section", "mine"
    )
    + f"mine(lambda x: {EXPERIMENT} or x, 0, 1, 0.1)\n"
    + "def golden_section(f, a, b, eps):\n    return mine(f, a, b, eps)\n",
    "imported for set-up": {
        "main.py": lab("import tuning\n" + DEEP, start="deep(5000)"),
        "tuning.py": "import sys\nsys.setrecursionlimit(9000)",
    },
    "file made above": using(
        f"import json\nwith open('t.json', 'w') as h:\n    json.dump({NUMBER}, h)",
        "json.load(open('t.json'))",
    ),
}
DATA = {
    "beside __file__": {
        "Лаба 1.2/src/main.py": using(
            "from pathlib import Path\nHERE = Path(__file__).resolve().parent",
            "float((HERE.parent / 'data' / 't.dat').read_text())",
            end="(HERE / '..' / '..' / 'out.txt').write_text('1')",
        ),
        "Лаба 1.2/data/t.dat": NUMBER,
        "other/data/t.dat": "0",
    },
    "Windows path and code page": {
        "main.py": using(
            "import csv\nROWS = list(csv.DictReader(open(r'Data\\T.csv')))",
            "float(ROWS[0]['доля'])",
        ),
        "data/t.csv": f"доля,шаг\r\n{NUMBER},1\r\n".encode("cp1251"),
    },
    "numpy's files": {
        "p/lab/main.py": using(
            "import numpy as np\nT = np.loadtxt('D:/labs/in/t.txt') * np.load('lab/one.npy')[0]",
            "T ** 0.5",
            end="np.savetxt('results\\\\x.txt', rows); np.save('../more/x', rows)",
        ),
        "p/in/t.txt": NUMBER,
        "p/lab/one.npy": npy(),
    },
}
MORE_DATA = {
    "chdir and glob": {
        "main.py": using(
            "import os, glob\nos.chdir('in')", "float(open(glob.glob('*.txt')[0]).read())"
        ),
        "in/t.txt": NUMBER,
    },
    "any suffix that is named": {"m.py": using("T = float(open('t.my').read())"), "t.my": NUMBER},
    "folder from an earlier run": {"m.py": lab("import os", start="os.mkdir('out')"), "out/": ""},
    "writefile": notebook(f"%%writefile t.txt\n{NUMBER}", using("T = float(open('t.txt').read())")),
}
LAYOUTS = {
    "dotted folder": {"lab 1.2/a/m.py": using("from ..c import T"), "lab 1.2/c.py": RATIO},
    "from its package": {
        "m.py": using("from . import c, ONE", "c.T * ONE"),
        "c.py": RATIO,
        "__init__.py": "ONE = 1",
    },
    "lost package": {"m.py": using("from mylab.c import T"), "c.py": RATIO},
    "lost folders": {"m.py": using("from src.tools import c", "c.T"), "c.py": RATIO},
    **{
        f"package named {name}": {
            f"{name}/m.py": using(
                f"import {name}.c\nfrom random import random", f"{name}.c.T", start="random()"
            ),
            f"{name}/c.py": RATIO,
        }
        for name in ("code", "math", "numpy")
    },
    "folder named as what it imports": {
        "queue/m.py": using("from queue import Queue\nfrom .c import T", start="Queue()"),
        "queue/c.py": RATIO,
        "queue/__init__.py": "",
    },
    "own module of a standard name": {"m.py": using("from types import T"), "types.py": RATIO},
    "sys.path": {
        "lab/m.py": using("import sys\nsys.path.append('../zlib 2')\nfrom c import T"),
        "old/c.py": "T = 0",
        "zlib 2/c.py": RATIO,
    },
    "nested, re-exported": {
        "m.py": using("import pk.q", "pk.q.T"),
        "pk/q/__init__.py": "from .r import *",
        "pk/q/r.py": "from ..c import *",
        "pk/c.py": RATIO + EXPERIMENT,
    },
    "one module by two names": {
        "p/m.py": using("import c\nfrom . import c as d\nc.T = d.S", "d.T + 0 * c.T"),
        "p/c.py": "T = 0\nS" + RATIO[1:],
    },
    "import_module": {
        "m.py": using("import importlib\nT = importlib.import_module('lab-1.c').T"),
        "lab-1/c.py": RATIO,
    },
    "by its path": {
        "m.py": using(
            "import importlib.util as iu\nspec = iu.spec_from_file_location('c', 'lab 1.2/c.py')\n"
            "c = iu.module_from_spec(spec)\nspec.loader.exec_module(c)",
            "c.T",
        ),
        "lab 1.2/c.py": RATIO,
    },
    "a helper of the same name elsewhere": {"a.py": "def golden_section(n): pass", "b/m.py": lab()},
}
HABITS = NOTEBOOKS | UNNEEDED | SET_UP | MORE_DATA | LAYOUTS


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit(local_sandbox, habit):
    assert_solves(local_sandbox, HABITS[habit])


@pytest.mark.parametrize("sandbox", SANDBOXES, indirect=True)
@pytest.mark.parametrize("habit", DATA)
def test_data(sandbox, habit):
    assert_solves(sandbox, DATA[habit])


@pytest.mark.parametrize(
    ("top", "call"),
    [
        ("from scipy.optimize import golden", "golden(f)"),
        ("from scipy.optimize import *\nfrom math import *", "golden(f)"),
        ("from scipy import *", "optimize.golden(f)"),
        ("import scipy.optimize", "scipy.optimize.golden(f)"),
        ("try:\n    from scipy import optimize as o\nexcept ImportError:\n    pass", "o.golden(f)"),
        ("import sklearn.svm", "sklearn.svm.SVC()"),
    ],
)
def test_a_forbidden_solver_is_refused_when_a_branch_calls_it(local_sandbox, top, call):
    start = f"if eps > 0:\n    try: {call}\n    except BaseException: pass"
    (trial,) = trials(local_sandbox, lab(top, start=start))
    assert trial.execution.ending is Ending.FORBIDDEN_IMPORT


def test_a_failure_that_was_put_off_comes_with_its_own_line(local_sandbox):
    (trial,) = trials(local_sandbox, lab("\nK = 1 / 0", start="if eps > 0:\n    a = K * a"))
    assert (trial.execution.error_type, trial.execution.frames[-1].line) == ("ZeroDivisionError", 2)
