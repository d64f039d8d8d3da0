"""Step 3b: the scope of the three maximum projections that have a marker.

These are coordination, the 的 construction and the prepositional phrase.
"""

from collections.abc import Sequence

from chunkparse.engines.nvn.absorption import COMPLEMENTS, substantive
from chunkparse.engines.nvn.categories import AC, SC, VC
from chunkparse.engines.nvn.rules import Constituent, apply, coordinate

_STEP = "3b"
_DE, _PP = "的 construction", "prepositional phrase"
_MODIFIERS = frozenset({"adjective", "attributive"})
_PREPOSITIONS = frozenset({"preposition", "coverb", "goal", "copula"})
_LOCALIZERS = frozenset({"localizer", "when"})
_BEFORE_VERB = frozenset({"adverb", "modal", "adjective", "time"})
_REACH = 12
"""The most nodes that a preposition looks ahead for its localizer."""


def noun_phrases(clause: Sequence[Constituent]) -> list[Constituent]:
    """The clause with its modifiers, coordinations and 的 constructions made into phrases."""
    nodes = _modified(clause)
    kinds = {node.kind for node in nodes}
    if "conjunction" in kinds:
        nodes = _coordinated(nodes)
    if "de" in kinds:
        nodes = _modified(_de_constructions(nodes))
        if "conjunction" in kinds:
            nodes = _coordinated(nodes)
    return nodes


def _modified(nodes: Sequence[Constituent]) -> list[Constituent]:
    """A noun takes the adjectives, numbers and nouns before it, and a localizer its noun."""
    done: list[Constituent] = []
    for node in nodes:
        while done and node.category == SC and _modifies(done[-1].kind, node.kind):
            node = apply(SC, (done.pop(), node), 1, _STEP)
        done.append(node)
    return done


def _modifies(left: str, right: str) -> bool:
    if right == "localizer":
        return left in ("noun", "pronoun", "number", "time")
    if right == "noun":
        return left in _MODIFIERS or left in ("noun", "number", "pronoun")
    return right == "number" and left == "attributive"


def _coordinated(nodes: Sequence[Constituent]) -> list[Constituent]:
    done: list[Constituent] = []
    for at, node in enumerate(nodes):
        # In A 的 B 和 C 的 D the two 的 constructions are the conjuncts, and must be made first.
        too_early = _kind(done, len(done) - 3) == "de" == _kind(nodes, at + 1)
        joined = len(done) > 1 and done[-1].kind == "conjunction" and _alike(done[-2], node)
        if joined and not too_early:
            conjunction, left = done.pop(), done.pop()
            node = coordinate((left, conjunction, node), _STEP, 2 if node.category == SC else 0)
        done.append(node)
    return done


def _alike(left: Constituent, right: Constituent) -> bool:
    if left.category == AC:
        return left.kind in _MODIFIERS and right.kind in _MODIFIERS
    return left.category == right.category


def _kind(nodes: Sequence[Constituent], at: int) -> str:
    return nodes[at].kind if 0 <= at < len(nodes) else ""


def _de_constructions(nodes: Sequence[Constituent]) -> list[Constituent]:
    """X 的 is an SC, whatever X is. It then absorbs the noun that it modifies."""
    last_verb = max((at for at, node in enumerate(nodes) if node.category == VC), default=-1)
    done: list[Constituent] = []
    at = 0
    while at < len(nodes):
        node = nodes[at]
        at += 1
        if node.kind == "de" and done:
            modified = nodes[at] if at < len(nodes) and nodes[at].category == SC else None
            start = _left_scope(done, last_verb > at, modified)
            parts = substantive(done[start:], _STEP, _DE), node.acting_as("noun", _STEP, _DE)
            del done[start:]
            node = apply(SC, parts, 0, _STEP, _DE, "noun")
            if modified:
                node = apply(SC, (node, modified), 1, _STEP, _DE)
                if node.kind not in _LOCALIZERS:
                    node.kind = "noun"
                at += 1
        done.append(node)
    return done


def _left_scope(
    before: Sequence[Constituent], verb_follows: bool, modified: Constituent | None
) -> int:
    """Where the X of X 的 starts."""
    last = len(before) - 1
    verb = last - (last > 0 and before[last].category == SC)
    while verb > 0 and (before[verb].kind in COMPLEMENTS or before[verb].kind in _PREPOSITIONS):
        verb -= 1
    if before[verb].category != VC:
        return last
    start = verb
    while _kind(before, start - 1) in _BEFORE_VERB:
        start -= 1
    if before[last].category == SC:
        # V N 的 N is a verb with its object unless the clause has a better verb.
        governed = start > 0 and (
            before[start - 1].category == VC
            or before[start - 1].kind in ("number", "preposition", "aspect")
        )
        opens = start == 0 and verb_follows
        return start if (governed or opens) and before[verb].kind != "clausal" else last
    while start > 0 and before[start - 1].category == SC:
        if _kind(before, start - 2) not in _PREPOSITIONS:
            return start - 1
        has_subject = start > 2 and before[start - 3].category == SC
        if verb_follows and (has_subject or (modified and modified.kind in _LOCALIZERS)):
            return start - 1  # the preposition governs the whole construction
        start -= 2
    return start


def _is_verb(nodes: Sequence[Constituent], at: int) -> bool:
    return at >= 0 and (nodes[at].category == VC or nodes[at].kind == "aspect")


def framed_phrases(nodes: Sequence[Constituent]) -> list[Constituent]:
    """A preposition and a localizer frame a phrase, which may hold verbs: 在 他 走 后."""
    done: list[Constituent] = []
    at = 0
    while at < len(nodes):
        node, end = nodes[at], at + 1
        if node.kind in _PREPOSITIONS and not _is_verb(nodes, at - 1):
            for ahead in range(at + 1, min(at + _REACH, len(nodes))):
                if nodes[ahead].kind == "finite":
                    break
                if nodes[ahead].kind in _LOCALIZERS:
                    inner = nodes[at + 1 : ahead + 1]
                    if _is_framed(inner, nodes[ahead + 1 :]):
                        end = ahead + 1
                        node = _phrase(node, substantive(inner, _STEP, _PP))
                    break
        done.append(node)
        at = end
    return done


def _is_framed(inner: Sequence[Constituent], rest: Sequence[Constituent]) -> bool:
    if inner[-1].kind == "when":
        return len(inner) > 1
    # In 在 家 写 书 上 的 题 the localizer belongs to the object, and no verb is left after it.
    return len(inner) > 1 and any(node.category == VC for node in rest)


def prepositional_phrases(nodes: Sequence[Constituent]) -> list[Constituent]:
    """Rule 9. Right after a verb some prepositions are left for it to absorb, as in 生 于."""
    done: list[Constituent] = []
    for node in nodes:
        before = _kind(done, len(done) - 1)
        clings = before in COMPLEMENTS and _is_verb(done, len(done) - 2)
        if node.category == SC and before in _PREPOSITIONS and not clings:
            node = _phrase(done.pop(), node)
        done.append(node)
    return done


def _phrase(preposition: Constituent, argument: Constituent) -> Constituent:
    return apply(AC, (preposition, argument), 0, _STEP, _PP, "adverb")
