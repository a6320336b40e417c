"""What two programs can have in common, each with the lines that hold it."""

import ast
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from reference.task import Signature
from worker.similarity.entry import likeliest_entry
from worker.similarity.facts import Fact, facts_of, names_bound
from worker.similarity.result import Line
from worker.similarity.symbolic import Choice, choices_of
from worker.similarity.terms import CONSTANT, VARIABLE, Reader, Term, operation
from worker.similarity.unused import drop_unused

Places = dict[int, set[Line]]
"""By a feature's hash, which holds within one process."""

# A chain of temporaries can double a term at each link.
LARGEST_INLINED = 60
MOST_FACTS = 1_500
_COMMENT = re.compile(r"""(?:#|^\s*(?:\"\"\"|'''))(.{12,})""")


class Bag(NamedTuple):
    own: dict[int, tuple[Line, ...]]
    further: frozenset[int] = frozenset()
    """These match another program's features, but the other need not have them."""

    def held(self) -> set[int]:
        return self.own.keys() | self.further


class Features(NamedTuple):
    choices: Bag
    """What is asked, tested and returned, however the code is arranged."""
    formulas: Bag
    """What is computed on the way."""
    structure: Bag
    """Syntax, blind to names, comments and order."""
    wording: Bag
    """Names and comments."""


def features_of(
    files: Mapping[str, str],
    written: Mapping[str, str],
    entry: str,
    signatures: Sequence[Signature],
) -> Features:
    """`files` are the code that runs, and `written` the same lines with their comments.

    `entry` is the file with the functions of `signatures`, or "" if none has them.
    """
    structure: Places = defaultdict(set)
    wording: Places = defaultdict(set)
    trees = {path: ast.parse(text) for path, text in files.items()}
    own = {name for tree in trees.values() for name in names_bound(tree)}
    read = Reader(own)
    for path, tree in trees.items():
        facts = list(facts_of(tree, read))[:MOST_FACTS]
        for fact, feature in _structure(facts):
            structure[hash(feature)].update((path, line) for line in fact.lines)
        for fact in facts:
            if fact.variable:
                wording[hash(f"name {fact.variable}")].add((path, fact.lines[0]))
            spelt = f"{fact.variable}={_spell(fact.value, lambda name: name, [])}"
            wording[hash(spelt)].update((path, line) for line in fact.lines)
        for number, line in enumerate(written.get(path, "").split("\n")[:MOST_FACTS], start=1):
            if comment := _COMMENT.search(line):
                wording[hash(" ".join(comment[1].casefold().split()))].add((path, number))
    drop_unused(trees.values(), own)
    if not entry:
        entry, signatures = likeliest_entry(trees, signatures[0])
    met: dict[bool, list[Choice]] = {False: [], True: []}
    for choice in choices_of(trees, entry, signatures):
        met[choice.text.startswith("formula")].append(choice)
    return Features(_gathered(met[False]), _gathered(met[True]), _bag(structure), _bag(wording))


def _gathered(choices: Iterable[Choice]) -> Bag:
    own: Places = defaultdict(set)
    further = set()
    for choice in choices:
        if choice.first:
            own[hash(choice.text)].add(choice.line)
        else:
            further.add(hash(choice.text))
    return _bag(own, further)


def _bag(own: Places, further: Iterable[int] = ()) -> Bag:
    """A class's sets would be a million objects for the garbage collector to walk."""
    return Bag({feature: tuple(lines) for feature, lines in own.items()}, frozenset(further))


def _structure(facts: Sequence[Fact]) -> Iterator[tuple[Fact, str]]:
    """Each subtree as written, with temporaries put back, and with variables known by role."""
    inlined = _without_temporaries(facts)
    roles: dict[tuple[str, str], set[str]] = defaultdict(set)
    subtrees: list[list[str]] = [[] for _ in facts]
    for fact, found in zip(inlined, subtrees, strict=True):
        shape = _spell(fact.value, lambda name: "v", found)
        roles[fact.scope, fact.variable].add(shape)
        found.append(f"{fact.kind} {shape}")
    labels = {key: f"{hash(' '.join(sorted(each))):x}" for key, each in roles.items()}
    counts: Counter[str] = Counter()

    def role(scope: str, name: str) -> str:
        return labels.get((scope, name), "v")

    for fact, whole, found in zip(facts, inlined, subtrees, strict=True):
        _spell(fact.value, lambda name: "v", found)
        _spell(whole.value, partial(role, fact.scope), found)
        for feature in set(found):
            counts[feature] += 1
            yield fact, f"{feature} {min(counts[feature], 3)}"


def _without_temporaries(facts: Sequence[Fact]) -> list[Fact]:
    """Replaces each variable that is assigned once by its value."""
    assigned = Counter((fact.scope, fact.variable) for fact in facts)
    values: dict[tuple[str, str], Term] = {}

    def filled(term: Term, scope: str) -> Term:
        if term.head == VARIABLE:
            local = (scope, term.name) in assigned
            return values.get((scope if local else "", term.name), term)
        if not term.parts:
            return term
        return operation(term.head, *(filled(part, scope) for part in term.parts))

    result = []
    for fact in facts:
        value, key = filled(fact.value, fact.scope), (fact.scope, fact.variable)
        if fact.kind == "set" and assigned[key] == 1 and _size(value) <= LARGEST_INLINED:
            values[key] = value
        result.append(fact._replace(value=value))
    return result


def _spell(term: Term, name_of: Callable[[str], str], subtrees: list[str]) -> str:
    if term.head == VARIABLE:
        return name_of(term.name)
    text = term.name if term.head == CONSTANT else term.head
    if term.parts:
        parts = [_spell(part, name_of, subtrees) for part in term.parts]
        text += f"({','.join(sorted(parts) if term.unordered else parts)})"
    subtrees.append(text)
    return text


def _size(term: Term) -> int:
    return sum(1 for _ in term.walk())
