"""The nearest neighbours of a word, and their votes for an edit.

Words are alike by the number of first letters that they share, so in a sorted list a word's
neighbours stand round its own place. To compare endings, give the words backwards.
"""

from bisect import bisect_left
from collections.abc import Iterable
from operator import itemgetter

from chunkparse.annotators.lemmas.changes import NO_EDIT, LetterEdit, shared_letters

_AFTER_ALL = "\U0010ffff"
_PRIOR_VOTES = 1.0
"""All the words that share a letter less count as so many neighbours."""
_MOST_EDITS = 12
_MOST_LETTERS = 30


class SimilarWords:
    """Stored words, each with the edit at the end from which it is compared."""

    def __init__(self, examples: Iterable[tuple[str, LetterEdit]]) -> None:
        ordered = sorted(examples, key=itemgetter(0))
        self._words = [word for word, _ in ordered]
        self._edits = [edit for _, edit in ordered]
        # It holds only starts of stored words, so no text can make it grow past the memory.
        self._shares: dict[str, dict[LetterEdit, float]] = {}

    def vote(self, word: str) -> dict[LetterEdit, float]:
        """Return the edits that fit a word, each with its share of the votes, largest first."""
        place = bisect_left(self._words, word)
        nearest = self._words[max(place - 1, 0) : place + 1]
        shared = max([shared_letters(word, stored) for stored in nearest], default=0)
        return self._shares_for(word[: min(shared, _MOST_LETTERS)])

    def _shares_for(self, start: str) -> dict[LetterEdit, float]:
        if start not in self._shares:
            wider = self._shares_for(start[:-1]) if start else {NO_EDIT: 1.0}
            self._shares[start] = self._with_votes(start, wider)
        return self._shares[start]

    def _with_votes(self, start: str, wider: dict[LetterEdit, float]) -> dict[LetterEdit, float]:
        """Add the votes of the words with this start to the shares of those a letter less alike."""
        first = bisect_left(self._words, start)
        end = bisect_left(self._words, start + _AFTER_ALL, first)
        # An edit that cuts more than the shared letters need not fit the word that is asked about.
        votes: dict[LetterEdit, float] = {}
        for edit in self._edits[first:end]:
            if len(edit.cut) <= len(start):
                votes[edit] = votes.get(edit, 0) + 1
        total = sum(votes.values()) + _PRIOR_VOTES
        for edit, share in wider.items():
            votes[edit] = votes.get(edit, 0) + _PRIOR_VOTES * share
        best = sorted(votes.items(), key=itemgetter(1), reverse=True)[:_MOST_EDITS]
        return {edit: count / total for edit, count in best}
