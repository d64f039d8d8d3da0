"""Reads operations in Tsurgeon's notation."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from chunkparse.editing.rewriting.operations import (
    AuxiliaryNode,
    CapturedGroup,
    CreateSubtree,
    Delete,
    Excise,
    LabelOf,
    MoveNode,
    Operation,
    Relabel,
    VariableText,
)
from chunkparse.support.errors import UsageError, excerpt, nearest
from chunkparse.trees.tregex.labels import compile_expression

_FORMS = {
    "relabel": "relabel NAME LABEL, relabel NAME /LABEL/ or relabel NAME /REGEX/REPLACEMENT/",
    "excise": "excise TOP BOTTOM, or excise NAME NAME for one bracket",
    "prune": "prune NAME...",
    "delete": "delete NAME...",
    "createSubtree": "createSubtree LABEL FIRST, or createSubtree LABEL FIRST LAST",
    "move": "move NAME PLACE, where PLACE is $+ NAME, $- NAME, >1 NAME or >-1 NAME",
}
_REFUSED = ("insert", "replace", "adjoin", "adjoinH", "adjoinF", "coindex", "moveprune", "if")

_SLASHED = r"(?:\\.|[^\\/])*"
_RELABEL = re.compile(
    rf"(?P<name>\S+)\s+(?:(?P<plain>[^\s/()][^\s()]*)"
    rf"|/(?P<first>{_SLASHED})/(?:(?P<second>{_SLASHED})/)?)"
)
_REPLACEMENT = re.compile(
    r"\\(?P<escaped>.)|\$(?P<digits>\d+)|\$\{(?P<group>\w+)\}"
    r"|=\{(?P<node>[^{}]+)\}|%\{(?P<variable>[^{}]+)\}|.",
    re.DOTALL,
)
_MOVE = re.compile(r"(?P<name>\S+)\s+(?:(?P<side>\$[+-])\s*|>(?P<number>-?\d{1,9})\s+)(?P<to>\S+)")
_CREATE = re.compile(r"(?P<tree>\(.*\)|[^\s()]+)\s+(?P<first>[^\s()]+)(?:\s+(?P<last>[^\s()]+))?")
_TREE_PIECE = re.compile(r"(?P<open>\(\s*)?(?P<label>[^\s()]+)|[()]")
# After = a number is an index, as in NP=2, and anything else names the new node.
_TREE_LABEL = re.compile(
    r"(?P<label>(?:\\.|[^\\])+?)(?P<foot>@)?(?:=(?P<name>[^\W\d]\w*)(?P<late_foot>@)?)?"
)
_BRACKETED = re.compile(r"(?<=\])\s*(?=\[\s*[A-Za-z]+\s)")


class _FormError(Exception):
    """An operation's arguments are wrong. The message, if there is one, says how."""


def is_operation(text: str) -> bool:
    """Whether the text starts as one of Tsurgeon's operations does."""
    words = text.split()
    return len(words) > 1 and words[0] in (*_FORMS, *_REFUSED)


def parse_operations(text: str) -> Iterator[tuple[str, Operation]]:
    """Yield each operation with its text. Several stand on a line each, or each in `[ ]`."""
    for line in filter(None, map(str.strip, text.splitlines())):
        written = [line]
        if line.startswith("[") and line.endswith("]"):
            written = [each[1:-1].strip() for each in _BRACKETED.split(line)]
        for each in written:
            yield from ((each, operation) for operation in _parse(each))


def _parse(text: str) -> list[Operation]:
    verb, *rest = text.split(maxsplit=1) or [""]
    if verb in _REFUSED:
        name = "if exists" if verb == "if" else verb
        raise UsageError(
            f"Tsurgeon's operation {name!r} is not supported. Use one of: {', '.join(_FORMS)}."
        )
    if verb not in _FORMS:
        raise UsageError(f"unknown operation {excerpt(verb)}. {nearest(verb, _FORMS)}")
    try:
        return _READERS[verb]("".join(rest))
    except _FormError as error:
        remedy = str(error) or f"Write {_FORMS[verb]}."
        raise UsageError(f"the operation {excerpt(text, 80)} cannot be read. {remedy}") from None


def _whole(form: re.Pattern[str], text: str) -> re.Match[str]:
    if (found := form.fullmatch(text)) is None:
        raise _FormError
    return found


def _delete(arguments: str, prunes: bool = False) -> list[Operation]:
    if not arguments:
        raise _FormError
    return [Delete(name, prunes) for name in arguments.split()]


def _excise(arguments: str) -> list[Operation]:
    if len(arguments.split()) != 2:
        raise _FormError
    return [Excise(*arguments.split())]


def _move(arguments: str) -> list[Operation]:
    found = _whole(_MOVE, arguments)
    return [MoveNode(found["name"], found["side"] or ">", found["to"], int(found["number"] or 0))]


def _relabel(arguments: str) -> list[Operation]:
    found = _whole(_RELABEL, arguments)
    if found["second"] is None:
        return [Relabel(found["name"], [found["plain"] or _unescaped(found["first"])])]
    try:
        expression = compile_expression(found["first"])
    except ValueError as error:
        raise _FormError(f"Mend its regular expression: {error}.") from None
    return [Relabel(found["name"], list(_replacement(found["second"], expression)), expression)]


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def _replacement(
    text: str, expression: Any
) -> Iterator[str | CapturedGroup | LabelOf | VariableText]:
    """Yield the parts of a replacement, which is written as for Java's `replaceAll`."""
    for piece in _REPLACEMENT.finditer(text):
        if digits := piece["digits"]:
            # As in Java, $12 is group 1 and then a 2, unless there are twelve groups.
            length = 2 if len(digits) > 1 and int(digits[:2]) <= expression.groups else 1
            if int(digits[:length]) > expression.groups:
                raise _FormError(f"Its regular expression has no group {digits[0]}. Add one.")
            yield CapturedGroup(int(digits[:length]))
            yield digits[length:]
        elif group := piece["group"]:
            if group not in expression.groupindex:
                raise _FormError(f"Its regular expression has no group {group!r}. Add one.")
            yield CapturedGroup(group)
        elif piece["node"]:
            yield LabelOf(piece["node"])
        elif piece["variable"]:
            yield VariableText(piece["variable"])
        else:
            yield piece["escaped"] or piece[0]


def _create_subtree(arguments: str) -> list[Operation]:
    found = _whole(_CREATE, arguments)
    if found["tree"].startswith("("):
        auxiliary = _auxiliary_tree(found["tree"])
    else:
        auxiliary = [_part(found["tree"], -1, is_bare=False)._replace(is_foot=True)]
    return [CreateSubtree(auxiliary, found["first"], found["last"] or found["first"])]


def _part(written: str, parent: int, is_bare: bool) -> AuxiliaryNode:
    found = _whole(_TREE_LABEL, written)
    is_foot = bool(found["foot"] or found["late_foot"])
    is_word = is_bare and not is_foot
    return AuxiliaryNode(_unescaped(found["label"]), parent, is_word, is_foot, found["name"])


def _auxiliary_tree(text: str) -> list[AuxiliaryNode]:
    parts: list[AuxiliaryNode] = []
    enclosing: list[int] = []
    malformed = _FormError("Its tree needs a label after each '(', and brackets that pair up.")
    for piece in _TREE_PIECE.finditer(text):
        if piece[0] == "(" or (parts and not enclosing):
            raise malformed
        if piece[0] == ")":
            enclosing.pop()
            continue
        parent = enclosing[-1] if enclosing else -1
        if piece["open"]:
            enclosing.append(len(parts))
        parts.append(_part(piece["label"], parent, is_bare=not piece["open"]))
    if enclosing:
        raise malformed
    feet = [index for index, part in enumerate(parts) if part.is_foot]
    if len(feet) != 1 or any(part.parent in feet for part in parts):
        raise _FormError("Mark one leaf of its tree with @ as the foot, as in (NP (DT the) NX@).")
    return parts


_READERS: dict[str, Callable[[str], list[Operation]]] = {
    "relabel": _relabel,
    "excise": _excise,
    "prune": lambda arguments: _delete(arguments, prunes=True),
    "delete": _delete,
    "createSubtree": _create_subtree,
    "move": _move,
}
