"""Stand-ins for libraries that only show things.

Nobody sees a figure drawn in a sandbox, and a real one in each iteration would cost an honest
student the time limit. So these modules accept any call and do nothing.
"""

import sys
from collections.abc import Iterator, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NoReturn

import numpy as np

LIBRARIES = frozenset(
    {"matplotlib", "mpl_toolkits", "pylab", "seaborn", "plotly", "IPython"}
    | {"pandas", "tabulate", "prettytable", "rich", "colorama", "termcolor"}
)
# What `from matplotlib.pyplot import *` and `from pylab import *` are used for.
_STAR = (
    *("annotate", "arrow", "axhline", "axis", "axvline", "bar", "clabel", "clf", "close"),
    *("colorbar", "contour", "contourf", "draw", "figure", "gca", "gcf", "grid", "hist", "imshow"),
    *("ion", "legend", "loglog", "pause", "plot", "quiver", "rcParams", "savefig", "scatter"),
    *("semilogx", "semilogy", "show", "subplot", "subplots", "text", "tight_layout", "title"),
    *("xlabel", "xlim", "xscale", "xticks", "ylabel", "ylim", "yscale", "yticks"),
)


class Unseen:
    """Takes any use but one as a number, which would put made-up values into the method."""

    def __init__(self, library: str) -> None:
        self.__library = library

    def __getattr__(self, name: str) -> "Unseen":
        if name.startswith("_"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self

    __getitem__ = __setitem__ = __enter__ = __call__

    def __exit__(self, *error: object) -> None:
        return None

    def __iter__(self) -> Iterator["Unseen"]:
        """One item, for `line, = plot(...)`."""
        yield self

    def __len__(self) -> int:
        return 1

    def __repr__(self) -> str:
        return ""

    def __format__(self, spec: str) -> str:
        return ""

    def __add__(self, other: object) -> object:
        return other if isinstance(other, str) else self._refuse()

    __radd__ = __add__

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(f"{self.__library} only displays here; compute with NumPy instead")

    __float__ = __index__ = __array__ = __lt__ = __le__ = __gt__ = __ge__ = __neg__ = _refuse
    __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __abs__ = _refuse


def _subplots(
    nrows: int = 1, ncols: int = 1, *, squeeze: bool = True, **_: Any
) -> tuple[Unseen, Any]:
    axes = np.empty((nrows, ncols), dtype=object)
    axes.fill(figure := Unseen("matplotlib"))
    if not squeeze:
        return figure, axes
    return figure, figure if axes.size == 1 else axes.squeeze()


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        top = fullname.partition(".")[0]
        # A student's own package of such a name has a path to search.
        return (
            ModuleSpec(fullname, self, is_package=True) if top in LIBRARIES and not path else None
        )

    def exec_module(self, module: ModuleType) -> None:
        names = vars(module)
        if module.__name__ == "pylab":
            names.update({name: getattr(np, name) for name in ("linalg", "random")})
            names.update({k: v for k, v in vars(np).items() if k in np.__all__ and k not in _KEPT})
        names["__all__"] = [*_STAR, *(name for name in names if not name.startswith("_"))]
        names["__getattr__"] = Unseen(module.__name__.partition(".")[0]).__getattr__
        names["subplots"] = _subplots


# pylab gives these back to Python after taking all of NumPy's names.
_KEPT = ("abs", "bool", "max", "min", "pow", "round")


def stand_in() -> None:
    """For the rest of the process's life."""
    sys.meta_path.insert(0, _Finder())
