"""An own task as it is stored and exported. It is JSON, so fields may only be added."""

import base64
import binascii
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictFloat,
    StrictInt,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from reference.formulas.own_functions import OwnFunction
from reference.interfaces import Interface
from reference.theory import Measure

PREFIX = "own-"
MAX_CODE_BYTES = 1_000_000
MAX_FORMULAS = 20
MAX_PARAMETERS = 10
MAX_SOLUTIONS = 8
_STORED = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

Name = Annotated[str, Field(max_length=60)]
Constant = (
    Annotated[StrictInt, Field(ge=-(10**9), le=10**9)]
    | Annotated[StrictFloat, Field(ge=-1e12, le=1e12)]
)


class UploadedCode(BaseModel):
    """Whatever a student could hand in: text as `source`, and any other file as `base64`."""

    model_config = _STORED

    name: Annotated[str, Field(min_length=1, max_length=200)] = "solution.py"
    source: Annotated[str, Field(max_length=MAX_CODE_BYTES)] = ""
    base64: Annotated[str, Field(max_length=2 * MAX_CODE_BYTES)] = ""

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if bool(self.source) == bool(self.base64):
            raise ValueError("give either `source` or `base64`")
        try:
            size = len(self.content)
        except binascii.Error:
            raise ValueError("`base64` is not Base64") from None
        if size > MAX_CODE_BYTES:
            raise ValueError(f"a file may have at most {MAX_CODE_BYTES} bytes")
        return self

    @property
    def content(self) -> bytes:
        return self.source.encode() or base64.b64decode(self.base64, validate=True)


def code_fields(name: str, content: bytes) -> dict[str, str]:
    """For `UploadedCode`. No byte changes, since only the intake knows how to read them."""
    try:
        if b"\0" not in content:
            return {"name": name, "source": content.decode()}
    except UnicodeDecodeError:
        pass
    return {"name": name, "base64": base64.b64encode(content).decode()}


class FurtherSolution(UploadedCode):
    """One that the trial grades as a student's, to show whether the task tells right from wrong."""

    expected: Literal["right", "wrong"] = "right"


class TaskParameter(BaseModel):
    """`value` is a number, or [low, high] to draw from. Whole numbers arrive as int."""

    model_config = _STORED

    name: Name
    value: Constant | tuple[Constant, Constant]

    @field_validator("value", mode="wrap")
    @classmethod
    def _with_one_reason(cls, given: Any, read: ValidatorFunctionWrapHandler) -> Any:
        try:
            return read(given)
        except ValidationError:
            raise ValueError("give a number, or two for a range, of ordinary size") from None

    @property
    def ends(self) -> tuple[float, float]:
        return self.value if isinstance(self.value, tuple) else (self.value, self.value)


class TaskFormula(OwnFunction):
    """Semicolons part the residuals of least squares, or a function from its constraints c ≤ 0."""

    formula: Annotated[str, Field(max_length=20_000)]


class TaskDefinition(BaseModel):
    """The student writes `function(*oracles, a, b or x0, eps, *parameters)`."""

    model_config = ConfigDict(**_STORED, use_attribute_docstrings=True)

    title: Annotated[str, Field(min_length=1, max_length=200)]
    function: Name
    interface: Interface = Interface.UNCONSTRAINED
    oracles: Annotated[tuple[Name, ...], Field(max_length=10)] = ()
    """Which of the interface's functions are given. By default, only those that it needs."""
    parameters: Annotated[tuple[TaskParameter, ...], Field(max_length=MAX_PARAMETERS)] = ()
    """Further arguments, in order. An object of values by name is taken too."""
    eps: Annotated[float, Field(ge=1e-12, le=1)] = 1e-5
    eps_means: Measure = Measure.DISTANCE
    statements: dict[Literal["en", "ru", "uk"], Annotated[str, Field(max_length=50_000)]]
    """Markdown by language, with TeX between dollar signs."""
    families: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """Of the interface's problem families."""
    formulas: Annotated[tuple[TaskFormula, ...], Field(max_length=MAX_FORMULAS)] = ()
    solver: UploadedCode
    require_calls: bool = False
    """Mark the method by the solver's sequence of calls. The statement must fix every constant."""
    margin: Annotated[float, Field(ge=1.2, le=100)] = 3.0
    """How many times the solver's steps and calls are allowed."""
    calls: Annotated[int, Field(ge=100, le=300_000)] = 30_000
    """The limit for one case. The limits on time grow with it."""

    @field_validator("parameters", mode="before")
    @classmethod
    def _in_order(cls, given: Any) -> Any:
        """They are kept as a list, since tools that rewrite JSON may sort an object's keys."""
        if isinstance(given, dict):
            return [{"name": name, "value": value} for name, value in given.items()]
        return given


class Package(BaseModel):
    """All that an instructor gives."""

    model_config = _STORED

    definition: TaskDefinition
    solutions: Annotated[tuple[FurtherSolution, ...], Field(max_length=MAX_SOLUTIONS)] = ()


def slug_for(definition: TaskDefinition) -> str:
    return PREFIX + (definition.function.lower().replace("_", "-").strip("-") or "task")
