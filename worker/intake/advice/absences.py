"""What to write in place of something that the grader does not have."""

from reference.text import Text, say
from worker.intake.libraries import SYMBOLIC

_NUMPY_REMOVED = {
    **{name: name for name in ("float", "int", "complex", "object", "str")},
    **{"float_": "float", "complex_": "complex", "NINF": "-np.inf", "NaN": "np.nan"},
    **dict.fromkeys(("Inf", "Infinity", "infty", "PINF"), "np.inf"),
    **{"mat": "np.asmatrix", "asfarray": "np.asarray(..., dtype=float)", "asscalar": "x.item()"},
    **{"product": "np.prod", "alltrue": "np.all", "sometrue": "np.any", "round_": "np.round"},
    **{"trapz": "np.trapezoid", "math": "math", "longfloat": "np.longdouble", "NAN": "np.nan"},
}
_SCIPY_REMOVED = {
    "misc.derivative": "(f(x + h) - f(x - h)) / (2 * h)",
    **{f"misc.{name}": f"scipy.special.{name}" for name in ("factorial", "comb", "logsumexp")},
    **{f"linalg.{name}": f"np.{name}" for name in ("tril", "triu", "tri", "kron")},
    "linalg.pinv2": "scipy.linalg.pinv",
    "integrate.simps": "scipy.integrate.simpson",
    "integrate.trapz": "scipy.integrate.trapezoid",
    "integrate.cumtrapz": "scipy.integrate.cumulative_trapezoid",
    **{name: f"np.random.{name}" for name in ("rand", "randn")},
    **{
        name: f"np.{name}"
        for name in (
            *("array", "asarray", "zeros", "ones", "eye", "identity", "diag", "dot", "outer"),
            *("matrix", "linspace", "arange", "sqrt", "exp", "log", "sin", "cos", "tan", "pi"),
            *("e", "inf", "absolute", "sum", "mean", "copy", "transpose", "sign", "random"),
        )
    },
}
_PYTHON_2 = {"xrange": "range", "unicode": "str", "basestring": "str"}

INPUT = say(
    "Nobody can answer input() while the method is graded. "
    "Take every value from the function's parameters."
)
SYMBOLS = say(
    "The given functions take real numbers only and have no formula to read, so symbols cannot "
    "be passed to them and SymPy is not available. Call them at numeric points, and use the "
    "derivatives that the task gives."
)
NO_SYMPY = say("SymPy is not available, so nothing of it may stay on these lines.")
LINE_SEARCH = say(
    "Write a function that finds the step t with the least f(x + t * d), where d is your "
    "direction: double a small t until that value rises, then narrow [0, t] by the golden section."
)
PROCESSES = say(
    "The method cannot use other processes, so multiprocessing and its pools do not work here. "
    "Call the function in a plain loop, or with list(map(f, points))."
)
SYMPY_NAMES = ("Symbol", "symbols", "diff", "lambdify", "sympify", "Matrix", "hessian", "solve")
PARALLEL = ("multiprocessing", "concurrent.futures.ProcessPoolExecutor", "joblib")


def absent_module(module: str) -> Text:
    if module in SYMBOLIC:
        return SYMBOLS
    if module in PARALLEL:
        return PROCESSES
    if module == "numba":
        return say("The grader has no Numba. Delete its decorators, and write range for prange.")
    return say(
        "The method needs {module}, which the grader does not have. If it is your own file, "
        "upload it too. Otherwise use NumPy, SciPy or the standard library.",
        module=module,
    )


def removed_name(dotted: str) -> Text | None:
    """For a full name, such as `numpy.float`."""
    library, _, rest = dotted.partition(".")
    if library == "numpy" and (name := rest.partition(".")[0]) in _NUMPY_REMOVED:
        new = _NUMPY_REMOVED[name]
        return say("NumPy has removed np.{old}. Write {new} in its place.", old=name, new=new)
    old = next((each for each in _SCIPY_REMOVED if f"{rest}.".startswith(f"{each}.")), None)
    if library != "scipy" or old is None:
        return None
    return say(
        "SciPy has removed scipy.{old}. Write {new} in its place.", old=old, new=_SCIPY_REMOVED[old]
    )


def python_2(name: str) -> Text | None:
    if name == "raw_input":
        return say("{problem} {advice}", problem=say("raw_input() is Python 2."), advice=INPUT)
    return python_2_form(name, _PYTHON_2[name]) if name in _PYTHON_2 else None


def python_2_form(old: str, new: str) -> Text:
    return say(
        "This is Python 2, and the grader runs Python 3. Write {new} in place of {old} here.",
        old=old,
        new=new,
    )


def borrowed_search(module: str) -> Text:
    text = say(
        "This task does not allow {module}. Only the line search is taken from it: keep your "
        "method, and replace this call.",
        module=module,
    )
    return say("{problem} {advice}", problem=text, advice=LINE_SEARCH)


def forbidden_module(module: str) -> Text:
    return say(
        "This task does not allow {module}: write yourself what you take from it. "
        "NumPy and linear algebra are allowed.",
        module=module,
    )
