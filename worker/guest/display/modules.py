"""The modules, and a notebook's built-in names, that are stand-ins."""

import builtins
import sys
from collections.abc import Callable, Sequence
from importlib._abc import Loader  # Through `importlib.abc` it takes 5 ms longer.
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np

from .unseen import Unseen, passed_through

LIBRARIES = frozenset(
    {"matplotlib", "mpl_toolkits", "pylab", "seaborn", "plotly", "bokeh", "altair", "scienceplots"}
    | {"matplotlib_inline", "celluloid", "imageio", "PIL", "graphviz", "pandas", "openpyxl"}
    | {"xlsxwriter", "tabulate", "prettytable", "texttable", "beautifultable", "terminaltables"}
    | {"rich", "colorama", "termcolor", "loguru", "alive_progress", "progressbar", "progress"}
    | {"IPython", "ipywidgets", "google", "import_ipynb", "nbimporter", "importnb", "ipynb"}
)
PROGRESS_BARS = ("notebook", "_tqdm_notebook", "autonotebook", "auto", "gui", "tk", "rich")
"""The parts of tqdm that need a screen, or look for one."""
# What `from matplotlib.pyplot import *` and its like are used for.
_PLOTTING = (
    *("annotate", "arrow", "axhline", "axis", "axvline", "bar", "clabel", "clf", "close"),
    *("colorbar", "contour", "contourf", "draw", "figure", "gca", "gcf", "grid", "hist", "imshow"),
    *("ion", "legend", "loglog", "pause", "plot", "quiver", "rcParams", "savefig", "scatter"),
    *("semilogx", "semilogy", "show", "subplot", "subplots", "text", "tight_layout", "title"),
    *("xlabel", "xlim", "xscale", "xticks", "ylabel", "ylim", "yscale", "yticks"),
)
# pylab gives these back to Python after taking all of NumPy's names.
_KEPT = ("abs", "bool", "max", "min", "pow", "round")


def _subplots(
    nrows: int = 1, ncols: int = 1, *, squeeze: bool = True, **_: Any
) -> tuple[Unseen, Any]:
    axes = np.empty((nrows, ncols), dtype=object)
    axes.fill(figure := Unseen("matplotlib"))
    if not squeeze:
        return figure, axes
    return figure, figure if axes.size == 1 else axes.squeeze()


class _Shell:
    """Unlike a stand-in it can be tested, as code that asks where it runs does."""

    config: dict[str, object] = {}

    def __getattr__(self, name: str) -> Unseen:
        return Unseen("IPython")


def _show(*things: Any, **options: Any) -> Unseen:
    return Unseen("IPython")


class _Finder(Loader):
    def __init__(self, load_file: Callable[..., ModuleType]) -> None:
        self._load_file = load_file

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        top, _, rest = fullname.partition(".")
        # These two hold the student's notebooks and other libraries: neither may be made up.
        if top == "ipynb" or (top == "google" and rest and not rest.startswith("colab")):
            return None
        # A student's own package of such a name has a path to search.
        if top not in LIBRARIES or path:
            return None
        return ModuleSpec(fullname, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        names, library = vars(module), module.__name__.partition(".")[0]
        if library == "pylab":
            names.update({name: getattr(np, name) for name in ("linalg", "random")})
            names.update({k: v for k, v in vars(np).items() if k in np.__all__ and k not in _KEPT})
        plotting = _PLOTTING if library in ("pylab", "matplotlib") else ()
        names["__all__"] = [*plotting, *(name for name in names if not name.startswith("_"))]
        anything = Unseen(library)
        names.update(__getattr__=anything.__getattr__, __stand_in__=True, __version__=anything)
        names.update(self._real_parts(library))

    def _real_parts(self, library: str) -> dict[str, Any]:
        match library:
            case "matplotlib" | "pylab":
                return {"subplots": _subplots}
            case "IPython":
                return {"get_ipython": _Shell}
            case "rich":
                return {"print": print}
            case "alive_progress" | "progressbar":
                return {"alive_it": passed_through, "progressbar": passed_through}
            case "importnb":
                vars(notebook := Unseen(library)).update(load_file=self._load_file)
                return {"Notebook": notebook}
        return {}


def _plain_progress_bars(tqdm: ModuleType) -> None:
    def bar(*arguments: Any, display: bool = True, **options: Any) -> None:
        plain.__init__(*arguments, **options)

    plain = tqdm.std.tqdm
    flavour = type("tqdm", (plain,), {"__init__": bar, "container": Unseen("tqdm")})

    def counted(*arguments: int, **options: Any) -> Any:
        return flavour(range(*arguments), **options)

    bars = dict.fromkeys(("tqdm_notebook", "tqdm_gui", "tqdm_tk", "tqdm_rich"), flavour)
    ranges = dict.fromkeys(("tnrange", "tgrange", "ttkrange", "trrange"), counted)
    module = ModuleType("tqdm.notebook")
    vars(module).update(bars, **ranges, tqdm=flavour, trange=counted)
    vars(tqdm).update(bars, **ranges, **dict.fromkeys(PROGRESS_BARS, module))
    sys.modules.update({f"tqdm.{name}": module for name in PROGRESS_BARS})


def stand_in(load_file: Callable[..., ModuleType]) -> None:
    """For the rest of the process's life. `load_file` imports one of the program's files."""
    sys.meta_path.insert(0, _Finder(load_file))
    vars(builtins).update(display=_show, get_ipython=_Shell)
    if tqdm := sys.modules.get("tqdm"):
        _plain_progress_bars(tqdm)
