"""Steps 4b to 4d: generating U round a clause's predicate."""

from collections.abc import Sequence
from typing import NamedTuple

from chunkparse.engines.nvn.absorption import COMPLEMENTS, substantive
from chunkparse.engines.nvn.categories import AC, SC, VC, U
from chunkparse.engines.nvn.rules import Constituent, apply

Place = tuple[int, int]

_ADVERBIAL = frozenset({"time", "date", "when"})


class Utterance(NamedTuple):
    """A U, and the tokens of its three chunks without their accessories."""

    node: Constituent
    subject: Place | None
    predicate: Place
    object: Place | None


def generate(
    fronted: Sequence[Constituent],
    clause: Sequence[Constituent],
    at: int,
    trailing: Sequence[Constituent],
) -> Utterance:
    """The U of a clause whose predicate is `clause[at]`.

    `fronted` and `trailing` are what is left of the clauses without a predicate on either side.
    """
    verb = clause[at]
    predicate = verb.head, verb.head + 1
    verb, rest = _with_complements(verb, clause[at + 1 :])
    right = [substantive(rest, "4c")] if rest else []
    found = (right[0].start, right[0].end) if right else None
    if trailing:
        right = [substantive([*right, *trailing], "4c", "clause without a predicate")]

    left = [*fronted, *clause[:at]]
    while left and left[-1].category == AC:
        verb = apply(VC, (left.pop(), verb), 1, "4b")
    subject = None
    own = _subject(left, len(fronted), len(left), place=clause[at].kind == "finite")
    if chosen := own or _subject(left, 0, len(fronted), place=False):
        core = substantive(left[chosen], "4c")
        left[chosen], subject = [core], (core.start, core.end)
    parts = (*([substantive(left, "4b")] if left else []), verb, *right)
    whole = apply(U, parts, int(bool(left)), "4d")
    return Utterance(whole, subject, predicate, found)


def _with_complements(
    verb: Constituent, after: Sequence[Constituent]
) -> tuple[Constituent, Sequence[Constituent]]:
    """Rules 5 and 8: the verb with all that clings to it, and what is left for its object."""
    at = 0
    while at < len(after):
        node = after[at]
        following = after[at + 1] if at + 1 < len(after) else None
        if node.kind == "linker" and following and following.category == VC:
            verb = apply(VC, (verb, node, following), 0, "4b")
            at += 2
        elif node.kind in COMPLEMENTS:
            verb = apply(VC, (verb, node), 0, "4b")
            at += 1
        else:
            break
    rest = after[at:]
    if all(node.category == AC for node in rest):
        for node in rest:
            verb = apply(VC, (verb, node), 0, "4b")
        return verb, ()
    return verb, rest


def _subject(nodes: Sequence[Constituent], start: int, end: int, place: bool) -> slice | None:
    """The first run of SCs between `start` and `end` that tells no time.

    A place is the subject only if `place` allows it and there is no other: 墙 上 有 画.
    """
    places = range(start, min(end, len(nodes)))
    fit = [at for at in places if nodes[at].category == SC and nodes[at].kind not in _ADVERBIAL]
    runs: list[list[int]] = []
    for at in fit:
        if runs and nodes[runs[-1][-1]].end == nodes[at].start:
            runs[-1].append(at)
        else:
            runs.append([at])
    for run in runs:
        if things := [at for at in run if nodes[at].kind != "localizer"]:
            return slice(run[0], things[-1] + 1)
    return slice(runs[0][0], runs[0][-1] + 1) if place and runs else None
