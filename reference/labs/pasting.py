"""Variants as a lecturer pastes or types them into a form, and back."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from reference.formulas.notation import spelled_out, visible
from reference.formulas.parsing import MAX_LENGTH, MAX_VARIABLES, Node, dimension, parse
from reference.formulas.writing import numeral
from reference.labs.numbers import quoted, read_number
from reference.labs.parameters import MAX_VARIANTS, NUMBER_NAMES, Parameter, check_parameter
from reference.labs.variants import (
    LARGEST_COORDINATE,
    MAX_PARAMETERS,
    ListedFunction,
    Variant,
    Variants,
    concrete,
    require_same_domain,
)
from reference.refusal import Refusal
from reference.text import say

# A formula, with room for its number and its start.
LONGEST_LINE = 2 * MAX_LENGTH
# A table's row: a dozen characters for each variant.
LONGEST_TABLE = 24 * MAX_VARIANTS
_HEAD = r"[A-Za-z]\w{0,3} ?(?:\(([^()]*)\))? ?="
_NUMBERED = re.compile(
    r"(?:(?:variant|вар[иі]ант|вар\.?|no\.?|№)[ №]*([0-9]{1,4}) *[.):–—]?"
    rf"|(?:\((?=[0-9]+\)\s))?([0-9]{{1,4}}) *(?:[):;\t]|\.(?![0-9])|(?={_HEAD})))[ ;\t]*",
    re.IGNORECASE,
)
_BARE_NUMBER = re.compile(r"([0-9]{1,4}) +(?![-−–+] |[*/^·])")
_AIM = re.compile(r"(?:→|->|\\to|\\rightarrow) *\\?min\b")
# Where the formula ends: at a separator, or at a comma before a bracket or a name for the place.
_END = re.compile(r"[;\t]|, +|,(?=[\[(])")
_PLACE_NAME = re.compile(r"^[^=∈]*[=∈]|^(?:x *\\?in|start|interval)\b:?")
_RANGE = re.compile(r"(.+?)(?:\.\.\.?|…)(.+?)(?: step (.+?))?(?: (even|random))?")


def read_list(text: str, place: str = "") -> Variants:
    """One variant a line. `place` is the start or the interval of the lines that have none."""
    lines = _lines(text, LONGEST_LINE)
    if not 0 < len(lines) <= MAX_VARIANTS:
        refusal = say("Give from 1 to {count} variants, one on each line.", count=MAX_VARIANTS)
        raise Refusal(refusal, "variants")
    variants: dict[int, Variant] = {}
    for (line, _), (number, rest) in zip(lines, _numbered(lines), strict=True):
        with _about_line(line):
            variants[number] = variant = _variant(number, rest, place)
            require_same_domain(next(iter(variants.values())), variant)
    return Variants(
        functions=tuple(
            ListedFunction(formula=each.formula, start=each.start, interval=each.interval)
            for _, each in sorted(variants.items())
        )
    )


def write_list(variants: Variants) -> str:
    return "\n".join(
        f"{each.number}. {each.formula}; {_bracketed(each.start, each.interval)}"
        for each in variants.resolved()
    )


def read_formula(formula: str, parameters: str, place: str, count: int, seed: int = 0) -> Variants:
    """`parameters` has one a line: `a = 1, 2, 5`, `b = n + 1` or `c = 1 .. 5 step 0.5 even`."""
    if not 0 < count <= MAX_VARIANTS:
        raise Refusal(say("There may be from 1 to {count} variants.", count=MAX_VARIANTS), "count")
    given: dict[str, Parameter] = {}
    for line, text in _lines(parameters, LONGEST_TABLE):
        with _about_line(line, "parameters"):
            name, parameter = _parameter(text)
            check_parameter(name, parameter, count)
            if name in given or len(given) == MAX_PARAMETERS:
                refusal = say("Give up to {count} parameters, each once.", count=MAX_PARAMETERS)
                raise Refusal(refusal)
        given[name] = parameter
    _require_short(formula + place, LONGEST_LINE)
    source, tree = _function(_cleaned(formula), [*given, *NUMBER_NAMES])
    start, interval = (tuple(map(_coordinate, each)) for each in _place(place, dimension(tree)))
    variants = Variants(
        formula=source,
        count=count,
        parameters=given,
        seed=seed,
        start=start or None,
        interval=(interval[0], interval[1]) if interval else None,
    )
    variants.resolved()
    return variants


def write_parameters(variants: Variants) -> str:
    return "\n".join(f"{name} = {_written(each)}" for name, each in variants.parameters.items())


def write_place(variants: Variants) -> str:
    return _bracketed(variants.start, variants.interval)


@contextmanager
def _about_line(line: int, field: str = "variants") -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise Refusal(say("Line {line}: {reason}", line=line, reason=refusal.text), field) from None


def _lines(text: str, longest: int) -> list[tuple[int, str]]:
    """Numbered as an editor shows them, without the empty ones and the comments."""
    lines = []
    for number, line in enumerate(text.replace("\r\r\n", "\n").splitlines(), start=1):
        with _about_line(number):
            _require_short(line, longest)
        if (line := _cleaned(line)) and not line.startswith("#"):
            lines.append((number, line))
    return lines


def _require_short(text: str, longest: int) -> None:
    if len(text) > longest:
        raise Refusal(say("There are more than {length} characters.", length=longest))


def _cleaned(line: str) -> str:
    line = re.sub(r"[^\S\t]+", " ", visible(line).replace("$", "").replace("\x1a", ""))
    if '"' in line and "\0" not in line:
        delimiter = next((each for each in "\t;" if re.search(f'"{each}|{each}"', line)), ",")
        line = ";".join(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    return line.strip(" \t;,")


def _numbered(lines: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
    """Each line's variant number, and the rest of it."""
    found = [_NUMBERED.match(text) for _, text in lines]
    bare = [_BARE_NUMBER.match(text) for _, text in lines]
    if [each and each[1] for each in bare[:2]] == ["1", "2"]:
        found = [a or b for a, b in zip(found, bare, strict=True)]
    if not any(found):
        # 1.2x, 2.3x, … may be coefficients, or numbers with no space after them.
        if len(lines) > 1 and all(t.startswith(f"{k}.") for k, (_, t) in enumerate(lines, 1)):
            with _about_line(lines[0][0]):
                raise Refusal(say("Put a space after the variant's number."))
        return [(number, text) for number, (_, text) in enumerate(lines, start=1)]
    numbered: dict[int, str] = {}
    for (line, text), match in zip(lines, found, strict=True):
        with _about_line(line):
            if match is None:
                raise Refusal(say("This line has no variant's number, and others have."))
            number = int(match[1] or match[2])
            if number in numbered or not 0 < number <= len(lines):
                refusal = say(
                    "The number {number} does not fit: use each of 1 to {last} once.",
                    number=number,
                    last=len(lines),
                )
                raise Refusal(refusal)
        numbered[number] = text[match.end() :]
    return list(numbered.items())


def _variant(number: int, text: str, usual_place: str) -> Variant:
    head = re.match(_HEAD, text)
    end = _END.search(text, head.end() if head else 0)
    formula, place = (text[: end.start()], text[end.end() :]) if end else (text, usual_place)
    source, tree = _function(formula, ())
    start, interval = (list(map(read_number, each)) for each in _place(place, dimension(tree)))
    return concrete(number, source, {}, start, interval)


def _function(text: str, parameters: Sequence[str]) -> tuple[str, Node]:
    """Without `f(x) =` and `→ min`, and with variables such as x and y renamed x1 and x2."""
    head = re.match(_HEAD, text)
    body = _AIM.sub("", text[head.end() :] if head else text).rstrip(" .")
    listed = [spelled_out(each) for each in re.split("[,;]", head[1] or "")] if head else []
    if len(listed) < 2 or not all(re.fullmatch(r"[A-Za-z]\w*", each) for each in listed):
        listed = []
    others = [each for each in listed or "yz" if each not in parameters]
    source = spelled_out(body, [*parameters, *others])
    if not listed and set(re.findall(r"[A-Za-z]\w*", source)) & set(others):
        # Beside x1 and x2, a y is a slip.
        listed = [] if re.search(r"\bx_?[0-9]", source) else ["x", *others]
    renamed = {name: f"x{index}" for index, name in enumerate(listed, start=1)}
    source = re.sub(r"\b[A-Za-z]\w*", lambda found: renamed.get(found[0], found[0]), source)
    return source, parse(source, parameters)


def _place(text: str, variables: int) -> tuple[list[str], list[str]]:
    """The start's coordinates and the interval's ends, of which one is empty."""
    _require_short(text, LONGEST_LINE)
    inner = _PLACE_NAME.sub("", _cleaned(text)).strip(" \t;")
    inner = re.sub(r"(?<=[)\]])(?:\^?\{?T\}?|ᵀ)?\.?$", "", inner)
    if enclosed := re.fullmatch(r"\[(.*)\]|\(((?:[^()]|\([^()]*\))*)\)", inner):
        inner = (enclosed[1] or enclosed[2] or "").strip()
    if not inner:
        raise Refusal(
            say("A starting point such as (0, 0), or an interval such as [0, 1], is missing.")
        )
    if not variables:
        raise Refusal(say("The formula has no variable."))
    parts = _items(inner)
    if len(parts) == 1 and "," in inner:
        if variables == 1 and not enclosed:
            refusal = say(
                "“{text}” may be one number or two. Use a decimal point, or brackets for an "
                "interval.",
                text=quoted(inner),
            )
            raise Refusal(refusal)
        parts = inner.split(",")
    if variables == 1 and len(parts) == 2:
        return [], parts
    if len(parts) != variables or variables > MAX_VARIABLES:
        refusal = say(
            "“{text}” does not fit the formula, whose number of variables is {count}.",
            text=quoted(text),
            count=variables,
        )
        raise Refusal(refusal)
    return parts, []


def _items(text: str) -> list[str]:
    """A comma with no space after it is a decimal one, unless a sign or a name is beside it."""
    if re.search("[;\t]", text):
        return [each.strip() for each in re.split("[;\t]", text)]
    if len(parts := re.split(r", +|,(?![0-9])|(?<![0-9]),", text)) > 1:
        return [each.strip() for each in parts]
    words = text.split()
    plain = all(re.fullmatch(r"[-−–]?[0-9][0-9.,/]*", each) for each in words)
    return words if plain else [text]


def _coordinate(text: str) -> float | str:
    try:
        return _bounded(text)
    except Refusal:
        _require_short(text, MAX_LENGTH)
        return text


def _bounded(text: str) -> float:
    if abs(value := read_number(text)) > LARGEST_COORDINATE:
        raise Refusal(say("The number “{text}” is too large.", text=quoted(text)))
    return value


def _parameter(line: str) -> tuple[str, Parameter]:
    found = re.fullmatch(r"([^=:;\t]+)[=:;\t]\s*(.+)", line)
    if found is None:
        raise Refusal(say("Write a parameter as a = 1, 2, 5 or a = n + 1 or a = 1 .. 5."))
    name, text = found[1].strip(), found[2]
    if len(text) <= MAX_LENGTH and (ends := _RANGE.fullmatch(text)):
        step = _bounded(ends[3]) if ends[3] else None
        if step is not None and step < 1 / LARGEST_COORDINATE:
            raise Refusal(say("The step must be positive."))
        low, high, evenly = _bounded(ends[1]), _bounded(ends[2]), ends[4] == "even"
        return name, Parameter(low=low, high=high, step=step, spread="even" if evenly else "random")
    items = _items(text)
    if len(items) == 1 and text.count(",") > 1 and not re.search("[A-Za-z]", text):
        items = text.split(",")
    if len(items) > 1:
        return name, Parameter(values=tuple(map(_bounded, items[:MAX_VARIANTS])))
    _require_short(text, MAX_LENGTH)
    return name, Parameter(expression=text)


def _written(parameter: Parameter) -> str:
    if parameter.low is None or parameter.high is None:
        return parameter.expression or ", ".join(map(numeral, parameter.values))
    step = f" step {numeral(parameter.step)}" if parameter.step else ""
    spread = " even" if parameter.spread == "even" else ""
    return f"{numeral(parameter.low)} .. {numeral(parameter.high)}{step}{spread}"


def _bracketed(start: Sequence[float | str] | None, interval: Sequence[float | str] | None) -> str:
    items = ", ".join(x if isinstance(x, str) else numeral(x) for x in start or interval or ())
    return f"({items})" if start else f"[{items}]" if interval else ""
