import ast
from pathlib import Path

import pytest

import reference
from worker.intake.selection.choice import BrokenSource, Selection

METHOD = "def m():\n    return K\n"


def select(files, cells=None, names=("m",)):
    selection = Selection(files, cells or {}, names, lambda text: (ast.parse(text), text))
    return selection.cut(selection.candidates()[0])


def result(text, cells=None):
    scope = {"__name__": "lab"}
    cut = select({"a": text}, cells and {"a": cells})["a"]
    assert cut.count("\n") == text.count("\n")
    exec(cut, scope)
    return scope["m"]()


@pytest.mark.parametrize(
    "text",
    [
        "K = 3\n" + METHOD + "K = float(input())\nprint(1 /\n 0); exit()",
        "K = 3\n" + METHOD + "for K in (1, 2):\n    1 / 0",
        "import math, absent\nK = math.floor(3.5)\n" + METHOD,
        "from absent import *\ndef m():\n    return abs(-3)",
        "F = [1, 1]\nfor i in range(2):\n    F.append(F[-1] + F[-2])\nK = F[-1]\n" + METHOD,
        "K = 3\nif __name__ == '__main__':\n    m = lambda: K\n    K = 1 / 0",
        "x = 1 / 0\n@print\ndef g(): pass\ndef m(x=3):\n    return x",
        "K = 0\ndef setup():\n    global K\n    K = 3\nsetup()\n" + METHOD,
        "F = []\ndef fill():\n    F.append(3)\nfill()\ndef m():\n    return F[0]",
        "F = []\ndef fill(t):\n    t.append(3)\nfill(F)\ndef m():\n    return F[0]",
        "F = [3]\ndef show(t):\n    1 / 0\nshow(F)\ndef m():\n    return F[0]",
        "K = 3\n" + METHOD + "def demo():\n    global K\n    K = m() / 0\ndemo()",
        "H = [3]\ndef m():\n    return H[-1]\nfor i in (1,):\n    H.append(m() / 0)",
    ],
)
def test_only_what_is_needed_runs(text):
    assert result(text) == 3


def test_siblings_are_cut_too():
    files = {"a.py": "import b\ndef m(): return b.K", "b.py": "K = 3\ninput()", "c.py": "("}
    assert select(files) == {"a.py": files["a.py"], "b.py": "K = 3\n()"}


def test_notebook_rules():
    cells = [(1, 1, 5), (2, 2, 4)]
    assert result("def m(): return 3\ndef m(): return 4", cells) == 3
    assert result("def m(): return 3\nprint(", cells) == 3
    with pytest.raises(BrokenSource):
        result("def m(): return 3\ndef m(: return 4", cells)


def test_catalogue_functions_keep_every_name_they_read():
    paths = list(Path(reference.__file__).parent.glob("catalogue/*/examples/*.py"))
    assert paths
    for path in paths:
        text = path.read_text(encoding="utf-8")
        body = ast.parse(text).body
        names = [node.name for node in body if isinstance(node, ast.FunctionDef)]
        if names:
            cut = ast.parse(select({"a.py": text}, names=names)["a.py"])
            read = {n.id for n in ast.walk(cut) if isinstance(n, ast.Name)}
            assert not (bound(body) - bound(cut.body)) & read, path


def bound(body):
    names = set()
    for node in body:
        names.add(getattr(node, "name", None))
        names.update(a.asname or a.name for a in getattr(node, "names", []))
        names.update(getattr(target, "id", None) for target in getattr(node, "targets", []))
    return names
