"""Step 2, and the absorption by which any run of nodes becomes one SC (steps 4b and 4c)."""

from collections.abc import Sequence

from chunkparse.engines.nvn.categories import AC, SC, VC
from chunkparse.engines.nvn.rules import Constituent, apply

# Times and localizers end a phrase, lest a subject that follows them be swallowed.
_NEIGHBOURS = {
    ("noun", "noun"): "noun",
    ("noun", "date"): "noun",
    ("pronoun", "noun"): "noun",
    ("pronoun", "pronoun"): "pronoun",
    ("pronoun", "number"): "number",
    ("pronoun", "date"): "time",
    ("number", "number"): "number",
    ("number", "date"): "time",
    ("date", "date"): "time",
    ("time", "date"): "time",
    ("time", "time"): "time",
    ("adverb", "adverb"): "adverb",
    ("adverb", "adjective"): "adjective",
}
COMPLEMENTS = frozenset({"aspect", "result", "goal", "copula"})
"""The classes that a verb absorbs when they follow it."""


def larger_components(clause: Sequence[Constituent]) -> list[Constituent]:
    """Rules 1 and 2: an AC absorbs the AC next to it, and an SC the SC."""
    done: list[Constituent] = []
    for at, node in enumerate(clause, 1):
        marked = at < len(clause) and clause[at].kind == "aspect"  # a verb that jieba calls a noun
        while done and not marked and (kind := _NEIGHBOURS.get((done[-1].kind, node.kind))):
            node = apply(node.category, (done.pop(), node), 1, "2", kind=kind)
        done.append(node)
    return done


def substantive(nodes: Sequence[Constituent], step: str, why: str = "") -> Constituent:
    """One SC for a run of nodes: a noun phrase with verbs inside it, or a clause in a clause."""
    if len(nodes) == 1 and nodes[0].category == SC:
        return nodes[0]
    parts = _without_auxiliaries(nodes, step)
    whole = parts.pop()
    if whole.category == VC:
        if parts and parts[-1].category == SC:
            whole = apply(SC, (parts.pop(), whole), 1, step, why)
        else:
            whole = apply(SC, (whole,), 0, step, why)
    while parts:
        part = parts.pop()
        if part.category == SC:
            whole = apply(SC, (part, whole), 1, step, why)
        elif parts and parts[-1].category == SC:
            whole = apply(SC, (parts.pop(), part, whole), 1, step, why)
        else:
            whole = apply(SC, (part, whole), 0, step, why)
    return whole


def _without_auxiliaries(nodes: Sequence[Constituent], step: str) -> list[Constituent]:
    """Rules 6 to 8. An AC joins what follows it; a complement or a last AC joins its verb."""
    parts: list[Constituent] = []
    waiting: list[Constituent] = []
    for node in nodes:
        if node.kind in COMPLEMENTS and not waiting and parts and parts[-1].category == VC:
            parts[-1] = apply(VC, (parts[-1], node), 0, step)
        elif node.category == AC:
            waiting.append(node)
        else:
            while waiting:
                node = apply(node.category, (waiting.pop(), node), 1, step)
            parts.append(node)
    for node in waiting:
        if parts and parts[-1].category == VC:
            parts[-1] = apply(VC, (parts[-1], node), 0, step)
        else:
            parts.append(apply(SC, (node,), 0, step))
    return parts
