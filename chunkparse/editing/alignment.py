"""Says which phrase of an old analysis each phrase of a corrected one is.

That decides who keeps a function tag, an index or an empty element.
"""

from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from chunkparse.trees.span import Span, parents


class TokenAlignment(NamedTuple):
    """How the old tokens became the new ones."""

    boundaries: list[int]
    """For each position before or after an old token, that position among the new ones."""
    counterparts: dict[int, int]
    """The new position of each old token that was neither split, joined nor removed."""


def align_tokens(old: Sequence[str], new: Sequence[str]) -> TokenAlignment:
    boundaries = []
    counterparts = {}
    runs = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    for _, old_start, old_end, new_start, new_end in runs:
        for offset in range(old_end - old_start):
            boundaries.append(min(new_start + offset, new_end))
            # A run that keeps its length has the same words, perhaps in another spelling.
            if old_end - old_start == new_end - new_start:
                counterparts[old_start + offset] = new_start + offset
    return TokenAlignment([*boundaries, len(new)], counterparts)


def align_phrases(old: Sequence[Span], new: Sequence[Span]) -> dict[int, int]:
    """Return the index of the old phrase for each new one that has such a counterpart.

    Both lists are in written order, and count positions in the same tokens.

    >>> old = [Span("VP", 0, 4), Span("NP", 1, 4), Span("PP", 2, 4)]
    >>> align_phrases(old, [Span("VP", 0, 4), Span("NP", 1, 2), Span("ADVP", 2, 4)])
    {0: 0, 2: 2, 1: 1}
    """
    pairs: dict[int, int] = {}

    def pair_up(likeness: Callable[[Span, Span], float]) -> None:
        """Pair the phrases that are left, the most alike first, and outer before inner."""
        taken = set(pairs.values())
        free = [was for was in range(len(old)) if was not in taken]
        candidates = [
            (-score, now, was)
            for now in range(len(new))
            if now not in pairs
            for was in free
            if (score := likeness(old[was], new[now]))
        ]
        for _, now, was in sorted(candidates):
            if now not in pairs and was not in taken:
                pairs[now] = was
                taken.add(was)

    pair_up(lambda was, now: was == now)
    pair_up(lambda was, now: (was.start, was.end) == (now.start, now.end))
    pair_up(lambda was, now: _overlap(was, now) if was.label == now.label else 0)
    _follow_adjunction(old, new, pairs)
    return pairs


def _overlap(one: Span, other: Span) -> float:
    """The share of their words that both have."""
    shared = min(one.end, other.end) - max(one.start, other.start)
    together = max(one.end, other.end) - min(one.start, other.start)
    return shared / together if shared > 0 else 0


def _follow_adjunction(old: Sequence[Span], new: Sequence[Span], pairs: dict[int, int]) -> None:
    """In `(NP-SBJ (NP ...) (PP ...))` the outer phrase is the subject, however far it reaches.

    So where such an outer phrase has come or gone, the outermost ones are paired.
    """
    old_parents = parents(old)
    new_parents = parents(new)
    # Inner phrases come first, so that a pair can climb several steps.
    for now in reversed(range(len(new))):
        if now not in pairs or old[pairs[now]].label != new[now].label:
            continue
        label = new[now].label
        above = old_parents[pairs[now]]
        while above >= 0 and old[above].label == label and above not in pairs.values():
            if old[pairs[now]].function_tags:
                break
            pairs[now] = above
            above = old_parents[above]
        outer = new_parents[now]
        is_added = outer >= 0 and new[outer].label == label and outer not in pairs
        if is_added and _is_first_with_label(new, new_parents, now):
            pairs[outer] = pairs.pop(now)


def _is_first_with_label(spans: Sequence[Span], above: list[int], index: int) -> bool:
    earlier = range(above[index] + 1, index)
    return not any(
        above[i] == above[index] and spans[i].label == spans[index].label for i in earlier
    )
