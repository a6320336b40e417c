"""What students' names mean, in English, Russian and Ukrainian, in either alphabet."""

import re
from collections.abc import Collection
from functools import lru_cache

LATIN = str.maketrans(
    "аеорсухіјѕԁһӏкгпьтмАВЕКМНОРСТХУІЈЅονιρκαΑΒΕΖΗΙΚΜΝΟΡΤΥΧ",
    "aeopcyxijsdhlkrnbtmABEKMHOPCTXYIJSovipkaABEZHIKMNOPTYX",
)
"""Letters that only look Latin."""
_CYRILLIC = "абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя"
_SOUNDS = "a,b,v,g,g,d,e,e,e,zh,z,i,i,i,i,k,l,m,n,o,p,r,s,t,u,f,h,c,ch,sh,sch,,y,,e,yu,ya"
_GREEK = {"ε": "eps", "δ": "delta", "α": "alpha", "β": "beta", "λ": "lambda", "μ": "mu"}
_SPELLING = str.maketrans(dict(zip(_CYRILLIC, _SOUNDS.split(","), strict=True)) | _GREEK)
_MAX_NAME = 80

FUNCTIONS = frozenset(
    {"f", "grad", "hess", "residual", "jac", "cons", "cons_jac", "matvec", "project", "energy"}
    | {"batch_grad", "hessvec", "subgrad", "prox", "lmo", "df"}
)
"""The tasks' parameters that are functions."""
NUMBERS = frozenset({"a", "b", "x", "x0", "x1", "x2", "x3", "d", "eps", "L", "mu", "steps"})
"""Some that certainly are not."""
_OF_TASK = {
    **{"energy": "f", "batch_grad": "grad", "x": "x0", "v0": "x0", "x1": "a", "x3": "b"},
    **{"alpha0": "step", "alpha": "step", "beta": "shrink", "steps": "count", "k": "count"},
    **{"n": "count", "x2": "middle", "subgrad": "grad", "df": "grad"},
}

_TOLERANCE = r"eps\w*|\w*eps(ilon)?|\w*tol(erance)?\d?|\w*(accura|precis|toch?nost|toch?nist)\w*"
_START = (
    r"[xwpv]0|x?(start|init|initial|nach|poch)\w*|(\w*guess)|(point|theta|params?)0"
    r"|\w+(init|start|initial)"
)
_LEFT = r"left\w*|lo|low|lower\w*|lev\w*|liv\w*"
_RIGHT = r"right\w*|hi|high|upper\w*|prav\w*"
_DATA = {
    "flag": r"(verbose|debug|show|plot|print|log|draw|trace|silent|quiet|visual|disp|save)\w*",
    "count": r"[nk]|\w*(iter|steps|epoch|count|kol|kilk)\w*|max[nk]\w*|[nk]max|maxits?|num\w*"
    r"|\w*limit",
    "eps": rf"{_TOLERANCE}|e\d?|err\w*|acc|prec|threshold|pogr\w*|poh[iy]b\w*|pokh[iy]b\w*",
    "gap": r"delta\w*|dlt|sigma|offset|shift|gap",
    "interval": r"(interval|bounds|segment|otrez|vidriz|bracket|limits|borders|range|ab)\w*",
    "a": rf"a0?|{_LEFT}|xl|lb|xmin|minx|begin|xleft|astart|ainit",
    "b": rf"b0?|{_RIGHT}|r|x[ru]|ub|xmax|maxx|end|stop|finish|kon\w*|kin\w*|xright|xend|binit",
    "x0": rf"{_START}|x|xk|xcur\w*|xprev|xold|point|toch?ka|current\w*|theta|w|params?",
    "beta1": r"b1|beta1",
    "beta2": r"b2|beta2",
    "step": r"(alpha|alfa|step|shag|krok|lam|learning)\w*|lr|rate|eta|gamma|[ht]0?",
    "shrink": r"beta|betta|rho|tau|q|(shrink|factor|reduc|decay|split)\w*",
    "c1": r"c1?|m1",
    "c2": r"c2|m2",
    "d": r"[dps]k?|dir\w*|napr\w*",
    "radius": r"rad\w*",
    "centre": r"cent\w*",
    "batch": r"batch\w*",
    "L": r"lip\w*",
}
_GRADIENT = r"\w*(grad|deriv|proi[zs]v|poh[iy]d|pokh[iy]d|nabla|prime)\w*|df(unc|un|dx)?|diff?f?"
_HESSIAN = r"\w*([hg]ess|[hg]es[ei]|second|doubleprime|prime2|vtor)\w*|(d2|dd)f\w*|df2|fpp"
_SECOND_PARTIAL = r"(d?f|h|d)(d?[xyz]){2}|(d?f|h)(d?x\d){2}|[hf]\d\d"
_OBJECTIVE = r"(my|test|target|obj)?(f|fn|fun|func|funct\w*|funk\w*)|fx|(objective|cost|loss)\w*"
_CALLED = {
    "helper": r"\w*(descent|spusk|method|metod|search|poisk|poshuk|step|norm|anti|inv|plot|draw"
    r"|print|show|check|callback|update|fib|dot|dist|minim|solve|optim|golden|round)\w*",
    "cons_jac": r"(cons\w*|g)(jac|grad)\w*|(grad|jac|d)(cons\w*|g)",
    "hessvec": r"hess(ian)?(vec\w*|prod\w*|p|v)|hvp",
    "hess": rf"{_HESSIAN}|{_SECOND_PARTIAL}|h|hf",
    "jac": r"\w*(jac|[yj]akob)\w*|j",
    "grad": rf"{_GRADIENT}|df\w{{1,3}}|d[xy]\d?|partial\w*|g|gr|gf|fp|f[yz]|fx\d",
    "residual": r"res|resid\w*|r|model\w*|predict\w*|nev[yj]?az\w*",
    "cons": r"(cons|ogran|obme[zj]|ineq)\w*",
    "project": r"pro[jy]?e[ck]\w*|proj",
    "matvec": r"a|matvec|mv|apply\w*|operator",
    "f": rf"{_OBJECTIVE}|f\d|\w*(func|function|funk[ct]\w*)\d?|target|obj|energy|[cz]elev\w*",
}
_PLAIN = {
    "eps": r"eps|epsilon|tol|tolerance|accuracy|precision|toch?nost|toch?nist",
    "x0": r"x0|x(start|init)|(start|initial|init)(point|x|guess)",
    "a": _LEFT,
    "b": _RIGHT,
    "hess": r"hess|hessian|hessf|d2f|ddf",
    "grad": r"grad|gradient|gradf|df",
    "f": r"func|fun|function|objective",
}
SHOWING = re.compile(r"plot|draw|show|print|test|demo|table|compar|visual|experim|menu")
"""In the name of a function that only reports on a method."""
COORDINATE = re.compile(r"[xyzuv]_?(\d\d?|k|cur\w*|new|min|opt|start)?")

# By a word of a task's function: what such a method is called.
METHODS = {
    "golden": r"gold|zolot|z[lł]ot|aure|sechen|pereriz|peret[iy]n|gss",
    "dichotomy": r"d[iy](ch|h|kh|x|c)ot|bise[ck]|half|halv|polov[iy]n|popolam|navpil|d[ei]len",
    "fibonacci": r"fib",
    "parabolic": r"parab|quadratic|kvadrat|powell|interpol",
    "uniform": r"uniform|grid|brute|pass?[iy]v|pereb[oi]r|r[ai]vnom|scan",
    "newton": r"newton|n[iyj]*uton|ra(ph|f)son",
    "steepest": r"steep|fastest|quickest|na[iyj]+s[kh]|skor|shv[iy]d|cauchy|koshi",
    "coordinate": r"[ck]oord|[sz]e[iyj]del",
    "cg": r"conj|sopr|spr[iyj]*a[zj]|fletcher|reeves|polak|cg",
    "constant": r"[ck]onst|fixed|posto[yj]|post[iy]|stal",
    "splitting": r"split|drob|halving|backtrack",
    "armijo": r"armi[jh]|backtrack",
    "wolfe": r"wolf|vol[fj]|vulf",
    "goldstein": r"golds",
    "ball": r"ball|heavy|momentum|t[yj]*a[zj]h?[eo]l|va[zj]h?k|shar",
    "penalty": r"penal|sh?traf",
    "barrier": r"barr?[iyj]*er|interior",
    "annealing": r"anneal|ot[zj]h?ig|vidpal",
    "marquardt": r"mar[qk]|levenb|lm",
    "random": r"random|sluch?a|v[iy]pad",
    "damped": r"damp|dempf|ra(ph|f)son|modif",
    "dfp": r"dfp|d[ae]v[iy]don",
    "bfgs": r"bfg(s|sh)|bro[iyj]den",
    "l": r"lbfgs|limited",
    "truncated": r"trunc|inexact|hessianfree|usech",
    "nesterov": r"nesterov|accel|uskor|pr[iy]skor|fastgrad|^nag|fgm",
    "sgd": r"sgd|sto[ck]?has",
    "secant": r"se[ck]ant|hord|se[ck]ush|sich?n|falsi",
    "nelder": r"neld|simple[xk]|amoeba|deform|mnogogran",
    "hooke": r"hook|[hx]uk|pattern|[ck]onfigur",
}
KINDS = {
    "descent": r"descent|spusk|grad|gd",
    "gradient": r"descent|spusk|grad|gd",
    "conjugate": METHODS["cg"],
}
"""Words that fit a whole family of methods."""


@lru_cache(4096)
def spelt(text: str) -> str:
    """In small Latin letters, with no underscores."""
    return text.casefold().translate(_SPELLING).replace("_", "")


def own_patterns(method: str) -> list[str]:
    """What students call the method whose function the task calls `method`."""
    words = (each for each in method.split("_") if each not in KINDS and each != "section")
    return [METHODS.get(word, word) for word in words]


def is_named_after(text: str, method: str) -> bool:
    return any(re.search(each, spelt(text[:200])) for each in own_patterns(method))


def skeleton(name: str) -> str:
    return name[:_MAX_NAME].translate(LATIN).casefold().replace("_", "")


def _first(patterns: dict[str, str], name: str) -> str | None:
    word = spelt(name[:_MAX_NAME])
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, word)), None)


def meaning(name: str) -> str | None:
    """Of a number or a vector."""
    return _first(_DATA, name)


def function_meaning(name: str) -> str | None:
    return _first(_CALLED, name)


def axis(name: str) -> str:
    """The variable at the end of a partial derivative's name."""
    found = re.search(r"(?:x_?\d|[xyz]|\d)$", name)
    return found[0] if found else ""


def task_meaning(parameter: str) -> str:
    return _OF_TASK.get(parameter, parameter)


def plain_synonym(name: str, beside: Collection[str]) -> str | None:
    """The task's parameter that the name can only mean, unless that is `beside` it."""
    found = _first(_PLAIN, name)
    return None if found in beside else found
