"""Junctions between characters: which a general rule cuts, and which the classifier is asked about.

A junction's context is the shapes of the two characters on each side of it. The rule knows only
that. Training notes each kind of junction at which the treebank often disagrees with the rule,
such as after the apostrophe in French, or between any two Han characters. Only those are put to
the classifier. So a segmenter is fast where there is no doubt, and it cuts sensibly what its
treebank never showed it.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Self

import regex

from chunkparse.segmenting.characters import LETTERS, UNSPACED, WORDLIKE, folded, shapes_of
from chunkparse.segmenting.marks import SURE_STOPS
from chunkparse.support.memo import Memo
from chunkparse.support.state import State, StateReader

JOIN, CUT, ASK = range(3)

_INSIDE_WORDS = frozenset("-'./&_@·")
_INSIDE_NUMBERS = frozenset(",:．，")
_REPEATED = frozenset(".-,'*=#~_…―—")
_SPACED = LETTERS | {"9"}
_LONGEST_AFFIX = 6
_MOST_AFFIXES = 60
_LETTER_RUN = regex.compile(r"[\p{L}\p{M}]+")


class Cut(NamedTuple):
    """A run of characters with no space, and the positions in it at which tokens start."""

    run: str
    starts: frozenset[int]


def contexts_of(run: str) -> list[str]:
    """Return the context of the junction before each character but the first."""
    shapes = f" {shapes_of(run)} "
    return [shapes[at : at + 4] for at in range(len(run) - 1)]


def rule_cuts(context: str) -> bool:
    """Return whether a token would end at a junction in most languages.

    >>> [rule_cuts(context) for context in ("aa-a", "aa, ", "9,99", "HHhh")]
    [False, True, False, True]
    """
    before, left, right, after = tuple(context)
    if right in "mt":
        return False
    if left in WORDLIKE and right in WORDLIKE:
        same_script = left.replace("t", "T") == right
        return not (same_script or (left in _SPACED and right in _SPACED))
    if left == "A" and right == "$":  # US$
        return False
    if left in WORDLIKE:
        return not _is_inner(left, right, after)
    if right in WORDLIKE:
        is_sign = before in " (" and (left in "#@" or (left == "-" and right == "9"))
        return not (is_sign or _is_inner(before, left, right))
    return not ((left == right and left in _REPEATED) or (left in "?!" and right in "?!"))


def _is_inner(left: str, mark: str, right: str) -> bool:
    """Return whether a mark between two shapes is part of a word or a number."""
    if left == right == "9" and mark in _INSIDE_NUMBERS:
        return True
    is_run_on = mark == "." and left != "A" and right == "A"  # a space was left out
    return left in _SPACED and right in _SPACED and mark in _INSIDE_WORDS and not is_run_on


def kind_of(context: str) -> str | None:
    """Return what a junction has in common with others of its kind, or None if the rule decides.

    Case does not count, nor does an outer character unless the inner one beside it is a mark.
    """
    before, left, right, after = tuple(context.replace("A", "a"))
    if right in "mt" or SURE_STOPS[left] or SURE_STOPS[right]:
        return None
    if right == "." and left in WORDLIKE and after not in WORDLIKE:  # see stops.py
        return None
    if left in LETTERS and right in LETTERS:  # see `Doubts.suffixes`
        return None
    before = before if left not in WORDLIKE and before in WORDLIKE else " "
    after = after if right not in WORDLIKE and after in WORDLIKE else " "
    return before + left + right + after


def _verdict(doubtful: frozenset[str], context: str) -> int:
    if kind_of(context) in doubtful:
        return ASK
    return CUT if rule_cuts(context) else JOIN


@dataclass(frozen=True)
class Doubts:
    """The junctions that the classifier decides.

    Attributes:
        kinds: As `kind_of` gives them.
        suffixes: Between two letters, only the junction before one of these is in doubt,
        prefixes: or the junction after one of these.
    """

    kinds: frozenset[str]
    suffixes: tuple[str, ...]
    prefixes: tuple[str, ...]

    @cached_property
    def _verdicts(self) -> Memo[int]:
        return Memo(partial(_verdict, self.kinds))

    @cached_property
    def plain_endings(self) -> frozenset[str]:
        """The commonest marks after a word, as far as the rule always cuts them from it."""
        return frozenset(mark for mark in ".,;:?!)" if _verdict(self.kinds, f"aa{mark} ") == CUT)

    @classmethod
    def of(cls, cuts: Iterable[tuple[Cut, int]]) -> Self:
        """Find where the rule fails. Each run comes with the number of times that it was seen."""
        seen: Counter[str] = Counter()
        wrong: Counter[str] = Counter()
        suffixes: Counter[str] = Counter()
        prefixes: Counter[str] = Counter()
        for (run, starts), count in cuts:
            for at, context in enumerate(contexts_of(run), 1):
                seen[context] += count
                if (at in starts) == _RULE_CUTS[context]:
                    continue
                wrong[context] += count
                if context[1] in LETTERS and context[2] in "aA":
                    left = folded(run[max((s for s in starts if s < at), default=0) : at])
                    right = folded(run[at : min((s for s in starts if s > at), default=len(run))])
                    suffixes[right] += count
                    prefixes[left] += count
        seen = _by_kind(seen)
        kinds = {kind for kind, n in _by_kind(wrong).items() if _is_often(kind, n, seen[kind])}
        # Each cut is put down to the end or to the start of a word, whichever has fewer spellings.
        if len(suffixes) <= len(prefixes):
            return cls(frozenset(kinds), _affixes(suffixes), ())
        return cls(frozenset(kinds), (), _affixes(prefixes))

    def verdicts(self, run: str) -> list[int]:
        """Return `JOIN`, `CUT` or `ASK` for the junction before each character of a run."""
        contexts = contexts_of(run)
        verdicts = [JOIN, *map(self._verdicts.__getitem__, contexts)]
        if self.suffixes or self.prefixes:
            for at in self._affix_junctions(folded(run)):
                if 0 < at < len(run) and contexts[at - 1][1] in LETTERS:
                    verdicts[at] = ASK if contexts[at - 1][2] in "aA" else verdicts[at]
        return verdicts

    def is_whole(self, word: str) -> bool:
        """Return whether a run is plainly one token. False means only that it may not be."""
        if not word.isalnum() or not (word.isascii() or _SPACED.issuperset(shapes_of(word))):
            return False
        if not word.isalpha():
            return word.isdecimal() and " 99 " not in self.kinds
        if not self.suffixes and not self.prefixes:
            return True
        spelling = word.lower() if word.isascii() else folded(word)
        return not spelling.endswith(self.suffixes) and not spelling.startswith(self.prefixes)

    def _affix_junctions(self, spelling: str) -> list[int]:
        """Return the junctions before each suffix and after each prefix, of which two may stack."""
        found = []
        for word in _LETTER_RUN.finditer(spelling):
            for size in self._affix_sizes(word[0], self.suffixes, at_end=True):
                found.append(word.end() - size)
            for size in self._affix_sizes(word[0], self.prefixes, at_end=False):
                found.append(word.start() + size)
        return found

    @staticmethod
    def _affix_sizes(word: str, affixes: tuple[str, ...], at_end: bool) -> list[int]:
        has = str.endswith if at_end else str.startswith
        if not has(word, affixes):
            return []
        sizes = []
        for outer in (affix for affix in affixes if has(word, affix)):
            rest = word.removesuffix(outer) if at_end else word.removeprefix(outer)
            sizes.append(len(outer))
            sizes += [len(outer) + len(inner) for inner in affixes if has(rest, inner)]
        return sizes

    def state(self) -> State:
        return {
            "kinds": sorted(self.kinds),
            "suffixes": list(self.suffixes),
            "prefixes": list(self.prefixes),
        }

    @classmethod
    def from_state(cls, reader: StateReader) -> Self:
        return cls(
            frozenset(reader.strings("kinds")),
            tuple(reader.strings("suffixes")),
            tuple(reader.strings("prefixes")),
        )


_RULE_CUTS = Memo(rule_cuts)


def _is_often(kind: str, wrong: int, seen: int) -> bool:
    """Return whether the rule fails so often at a kind of junction that learning should do better.

    With spaces to go by, a few failures are annotators' slips, from which nothing can be learnt.
    """
    if UNSPACED.isdisjoint(kind):
        return wrong >= 3 and 20 * wrong >= seen
    return 100 * wrong >= seen


def _by_kind(contexts: Counter[str]) -> Counter[str]:
    kinds: Counter[str] = Counter()
    for context, count in contexts.items():
        if kind := kind_of(context):
            kinds[kind] += count
    return kinds


def _affixes(counts: Counter[str]) -> tuple[str, ...]:
    common = (affix for affix, count in counts.most_common(_MOST_AFFIXES) if count > 2)
    return tuple(sorted(a for a in common if a.isalpha() and len(a) <= _LONGEST_AFFIX))
