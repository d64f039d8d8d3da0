"""Compares labels with the literals and regular expressions of a pattern."""

import math
import re
from typing import Any

import regex

from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.limits import MAX_REGEX_REPEATS, MAX_REGEX_SECONDS
from chunkparse.trees.tregex.conditions import HasLabel

ROOT_NAMES = ("ROOT", "TOP")

_BASIC = re.compile(r"(?:-[^-]*-|.)?[^-=|#^~_\[]*", re.DOTALL)
_ESCAPE = re.compile(r"\\Q(.*?)(?:\\E|\Z)|\\[pP]\{Punct\}|\\.", re.DOTALL)
# Java's class is ASCII's, with the symbols of Penn's `` and $. The library's is Unicode's, without.
_JAVA_CLASSES = {r"\p{Punct}": r"[!-/:-@\[-`{-~]", r"\P{Punct}": r"[^!-/:-@\[-`{-~]"}
_NAMES_BRACKET = re.compile(r"[LR.\])]RB")
_REPEATS = re.compile(r"\{\s*(\d+)")


class WorkLimitError(InputError):
    """A pattern took too long on one tree."""


def basic_category(label: str) -> str:
    """What `@` compares.

    >>> basic_category("NP-SBJ=2"), basic_category("-NONE-"), basic_category("VP^S")
    ('NP', '-NONE-', 'VP')
    """
    found = _BASIC.match(label)
    return found[0] if found else label


def compile_expression(source: str) -> Any:
    """A regular expression in Java's syntax. A faulty one raises `ValueError`, with the cause."""
    source = _ESCAPE.sub(_translated, source)
    # The library writes counted repeats out as it compiles, and nested ones multiply.
    if math.prod(max(1, int(n[:12])) for n in _REPEATS.findall(source)) > MAX_REGEX_REPEATS:
        raise ValueError(f"its counted repeats multiply to over {MAX_REGEX_REPEATS:,}")
    try:
        return regex.compile(source, regex.VERSION1)
    except regex.error as error:
        raise ValueError(error.msg) from None
    except (RecursionError, OverflowError, KeyError):  # the last is for flags that conflict
        raise ValueError("it cannot be compiled") from None


def _translated(escape: re.Match[str]) -> str:
    if escape[1] is not None:
        return str(regex.escape(escape[1]))
    return _JAVA_CLASSES.get(escape[0], escape[0])


def find(expression: Any, label: str) -> Any:
    try:
        return expression.search(label, timeout=MAX_REGEX_SECONDS)
    except (TimeoutError, MemoryError):
        raise WorkLimitError(
            f"the regular expression {excerpt(expression.pattern)} took over {MAX_REGEX_SECONDS} s "
            f"on {excerpt(label)}, which is the limit. Avoid a repeat inside a repeat."
        ) from None


def accepts(description: HasLabel, label: str) -> bool:
    label = basic_category(label) if description.basic else label
    if label in description.literals or any(find(e, label) for e in description.expressions):
        return True
    if "(" not in label and ")" not in label:
        return False
    # A pattern may also ask for a parenthesis by its name in bracket notation.
    spelled = label.replace("(", "-LRB-").replace(")", "-RRB-")
    return spelled in description.literals or any(
        _NAMES_BRACKET.search(e.pattern) and find(e, spelled) for e in description.expressions
    )


def names_root(description: HasLabel) -> bool:
    """True if it asks for ROOT or TOP by name, as `/P$/` does not."""
    return any(
        name in description.literals
        or any(name in e.pattern and find(e, name) for e in description.expressions)
        for name in ROOT_NAMES
    )
