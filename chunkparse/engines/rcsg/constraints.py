"""Arguments and constraints: how they are written, and what they mean."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from chunkparse.engines.rcsg.rules import (
    Constraint,
    Equality,
    Formula,
    Junction,
    Term,
    Value,
    Variable,
)
from chunkparse.engines.rcsg.scanner import QUOTED, Scanner

_ATOM = re.compile(r"[\w+-]+")
_RELATION = re.compile(r"≠|!=|\\==?|==?")
_NEXT_CONSTRAINT = re.compile(r",(?>(?:\s|#.*)*)<")
_DEEPEST = 40


def read_term(scanner: Scanner, known: Collection[Term] | None = None) -> Term:
    """As in Prolog, a variable starts with a capital or `_`. It must be `known`, if any are."""
    if quoted := scanner.read(QUOTED):
        return quoted[1:-1]
    at, name = scanner.at, scanner.need(_ATOM, "a value or a Variable")
    if name == "_":
        return None
    if not (name[0].isupper() or name[0] == "_"):
        return name
    if known is not None and Variable(name) not in known:
        raise scanner.error(
            f"{name} has no value here. Make it an argument of an earlier element, "
            f"as in x({name}), or quote it if it is a value.",
            at,
        )
    return Variable(name)


def read_labels(scanner: Scanner) -> tuple[str, ...]:
    """`<n1, n2>`."""
    scanner.need("<", "a position label such as <n1>")
    labels = [scanner.need(_ATOM, "a position label")]
    while scanner.skip(","):
        labels.append(scanner.need(_ATOM, "a position label"))
    scanner.need(">", "> after the position label")
    return tuple(labels)


def read_constraints(scanner: Scanner, known: Collection[Term]) -> tuple[Constraint, ...]:
    """Any number of `{...}`, which may speak of the `known` variables."""
    found = []
    while scanner.skip("{"):
        while True:
            labels: tuple[str, ...] = ()
            if scanner.next == "<":
                labels = read_labels(scanner)
                scanner.need(":", "a colon, then the constraint")
            found.append(Constraint(labels, _formula(scanner, known, True, 0)))
            if not scanner.skip(","):
                break
        scanner.need("}", "} to close the constraint")
    return tuple(found)


def _formula(scanner: Scanner, known: Collection[Term], positive: bool, depth: int) -> Formula:
    choices: list[Formula] = []
    while not choices or scanner.skip(";") or scanner.skip("|"):
        parts = [_operand(scanner, known, positive, depth)]
        while not scanner.sees(_NEXT_CONSTRAINT) and scanner.skip(","):
            parts.append(_operand(scanner, known, positive, depth))
        choices.append(Junction(positive, tuple(parts)) if parts[1:] else parts[0])
    return Junction(not positive, tuple(choices)) if choices[1:] else choices[0]


def _operand(scanner: Scanner, known: Collection[Term], positive: bool, depth: int) -> Formula:
    while scanner.skip("~"):
        positive = not positive
    if scanner.skip("("):
        if depth == _DEEPEST:
            raise scanner.error(f"brackets nest over {_DEEPEST} deep. Simplify the constraint.")
        inner = _formula(scanner, known, positive, depth + 1)
        scanner.need(")", "a closing bracket")
        return inner
    left = read_term(scanner, known)
    equal = scanner.need(_RELATION, "= or !=")[0] == "="
    return Equality(left, equal == positive, read_term(scanner, known))


def terms_of(formula: Formula) -> Iterator[Term]:
    if isinstance(formula, Equality):
        yield from (formula.left, formula.right)
    else:
        for part in formula.parts:
            yield from terms_of(part)


def value_of(term: Term, bindings: Mapping[str, str]) -> Value:
    return bindings.get(term.name) if isinstance(term, Variable) else term


def values_of(terms: Sequence[Term], bindings: Mapping[str, str]) -> tuple[Value, ...]:
    return tuple(value_of(term, bindings) for term in terms)


def bind(terms: Sequence[Term], values: Sequence[Term], bindings: dict[str, str]) -> bool:
    """Give variables their values, and tell if all agree. Either list may be left out."""
    for term, value in zip(terms, values, strict=False):
        if isinstance(value, str) and term is not None:
            held = bindings.setdefault(term.name, value) if isinstance(term, Variable) else term
            if held != value:
                return False
    return True


def holds(formula: Formula, bindings: Mapping[str, str]) -> bool:
    """A comparison with an unspecified value holds, whichever way it asks."""
    if isinstance(formula, Junction):
        return (all if formula.conjunctive else any)(holds(p, bindings) for p in formula.parts)
    left, right = value_of(formula.left, bindings), value_of(formula.right, bindings)
    return left is None or right is None or (left == right) == formula.equal
