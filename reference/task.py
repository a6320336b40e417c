"""A task as data: signature, cases, the checks behind each criterion, weights and limits."""

import ast
import importlib
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reference.bundling import bundle
from reference.cases import Callback, Case, Family
from reference.limits import Limits
from reference.text import Text
from reference.theory import Theory

if TYPE_CHECKING:
    from reference.contests.rules import Contest

DEFAULT_WEIGHTS = {"accuracy": 40.0, "evaluations": 20.0, "convergence": 20.0, "method": 20.0}
# How the slugs of tasks outside the catalogue begin.
AUTHORED_PREFIXES = ("own-", "contest-")
READY_SOLVERS = (
    "scipy.optimize",
    "casadi",
    "cvxopt",
    "cvxpy",
    "jaxopt",
    "lmfit",
    "nlopt",
    "optax",
    "sklearn",
    "torch.optim",
)


@dataclass(frozen=True)
class Signature:
    name: str
    parameters: tuple[str, ...]
    summary: str


@dataclass(frozen=True)
class Check:
    """A function of `reference.checks` with its options. `reference.checks.check` makes one."""

    function: Callable[..., Any]
    options: Mapping[str, Any]
    implied: Mapping[str, Any] = field(default_factory=dict)
    """Fields of the task's `Theory`. Only a check that was named by a string holds any."""


@dataclass(frozen=True)
class Mistake:
    """A known wrong formula, and what to tell a student whose work matches it."""

    code: str
    text: Text
    formula: Callable[..., Any]
    """Called like the right formula of the check that it is given to."""


@dataclass(frozen=True)
class Authored:
    """What a catalogue task keeps in its folder, for a task that an instructor made."""

    slug: str
    signatures: tuple[Signature, ...]
    statements: Mapping[str, str]
    """Markdown by language; at least one."""


@dataclass(frozen=True)
class Task:
    package: str
    """The task's folder, as an import path; its last part gives the slug. Empty if `authored`."""
    title: str
    position: int
    """Its place in the course."""
    public: tuple[Case, ...]
    hidden: tuple[Family, ...]
    criteria: Mapping[str, tuple[Check, ...]]
    weighting: Mapping[str, float] = field(default_factory=DEFAULT_WEIGHTS.copy)
    limits: Limits = field(default_factory=Limits)
    forbidden_imports: tuple[str, ...] = READY_SOLVERS
    forms: Mapping[str, Text] = field(default_factory=dict)
    """The ways of writing the method that the checks tell apart, with their names for people."""
    refused_forms: frozenset[str] = frozenset()
    theory: Theory = field(default_factory=Theory)
    contest: "Contest | None" = None
    """Its rules then stand in for `hidden` and the checks."""
    authored: Authored | None = None

    def __post_init__(self) -> None:
        checks = [each for group in self.criteria.values() for each in group]
        if implied := ChainMap(*(dict(each.implied) for each in checks)):
            object.__setattr__(self, "theory", replace(self.theory, **implied))

    @property
    def function(self) -> str:
        return self.signatures[0].name

    @property
    def slug(self) -> str:
        if self.authored:
            return self.authored.slug
        return self.package.rpartition(".")[2].replace("_", "-")

    @property
    def folder(self) -> Path:
        return Path(importlib.import_module(self.package).__path__[0])

    @property
    def weights(self) -> dict[str, float]:
        """Points out of 100 for each criterion that the task uses."""
        used = {name: weight for name, weight in self.weighting.items() if name in self.criteria}
        return {name: 100 * weight / sum(used.values()) for name, weight in used.items()}

    @property
    def makes_calls(self) -> bool:
        return any(isinstance(each, Callback) for each in self.public[0].arguments.values())

    @cached_property
    def signatures(self) -> tuple[Signature, ...]:
        """What the student writes: the public functions of the reference solver."""
        return self.authored.signatures if self.authored else _signatures(self.folder / "solver.py")

    def signature_for(self, case: Case) -> Signature:
        name = case.function or self.function
        return next(signature for signature in self.signatures if signature.name == name)

    def solver(self, function: str) -> Callable[..., Any]:
        return getattr(importlib.import_module(f"{self.package}.solver"), function)

    def statement(self, language: str = "en") -> str:
        """Markdown; in English where the task has none in that language."""
        if self.authored:
            texts = self.authored.statements
            return texts.get(language) or texts.get("en") or next(iter(texts.values()))
        written = {path.suffixes[0][1:]: path for path in self.folder.glob("statement.*.md")}
        return written.get(language, written["en"]).read_text(encoding="utf-8")

    def starter(self) -> str:
        stubs = (
            f"def {signature.name}({', '.join(signature.parameters)}):\n"
            f'    """{signature.summary}"""\n'
            f'    raise NotImplementedError("write {signature.name} here")\n'
            for signature in self.signatures
        )
        return "\n\n".join([f'"""{self.title}."""\n\nimport numpy as np\n', *stubs])

    def reference_source(self) -> str:
        """The reference solver as one file that can be uploaded."""
        return bundle(self.folder / "solver.py")


@cache
def _signatures(solver: Path) -> tuple[Signature, ...]:
    return tuple(
        Signature(
            node.name,
            tuple(argument.arg for argument in node.args.args),
            (ast.get_docstring(node) or "").partition("\n")[0],
        )
        for node in ast.parse(solver.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
    )
