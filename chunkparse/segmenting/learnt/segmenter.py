"""A segmenter that has learnt the tokens and the abbreviations of one treebank."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

import regex

from chunkparse.segmenting.hyphenation import BREAK, HYPHENS, LINE_BREAK
from chunkparse.segmenting.learnt import stops
from chunkparse.segmenting.learnt.chunker import CharacterChunker
from chunkparse.segmenting.learnt.known_marks import KnownMarks
from chunkparse.segmenting.learnt.lexicon import Lexicon, spelling_of
from chunkparse.segmenting.learnt.runs import RUN, as_seen, stretches_of
from chunkparse.segmenting.segmenter import Segmenter, join_tokens
from chunkparse.segmenting.token_window import TokenWindow
from chunkparse.support.state import State, StateReader
from chunkparse.trees.tree import Place

_MOST_REMEMBERED = 50_000
_LONGEST_REMEMBERED = 30
_MOST_HELD = 1000
_HYPHEN_AT_LINE_END = regex.compile(rf"[{HYPHENS}][ \t]{{0,3}}[\r\n]")
_OPEN_BREAK = regex.compile(
    rf"(?r)(?:[^\s。]+[{HYPHENS}]{LINE_BREAK})*[^\s。]+[{HYPHENS}](?:{LINE_BREAK}|[ \t]{{0,3}})"
)


class LearntSegmenter(Segmenter):
    """Finds tokens like those of a treebank, in text as people type it."""

    def __init__(self, lexicon: Lexicon, chunker: CharacterChunker, marks: KnownMarks) -> None:
        self.lexicon = lexicon
        self.chunker = chunker
        self.marks = marks
        # The tokens of the runs that were seen lately, as places in the run. None is the whole run.
        self._remembered: dict[str, Sequence[Place] | None] = {}

    @property
    def words(self) -> Lexicon:
        return self.lexicon

    def token_places(self, text: str) -> list[Place]:
        runs = list(RUN.finditer(text))
        # Another thread may start the memory anew, so this call keeps the one that it began with.
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered = {}
        remembered = self._remembered
        long_runs = self._cut_new([run[0] for run in runs if run[0] not in remembered], remembered)
        places = []
        for run in runs:
            own = remembered[run[0]] if run[0] in remembered else long_runs[run[0]]
            if own is None:
                places.append(run.span())
            else:
                origin = run.start()
                places += [(origin + start, origin + end) for start, end in own]
        if ("\n" in text or "\r" in text) and _HYPHEN_AT_LINE_END.search(text):
            return self._with_broken_words(text, places)
        return places

    def _cut_new(
        self, runs: list[str], remembered: dict[str, Sequence[Place] | None]
    ) -> dict[str, list[Place]]:
        """Find the tokens of new runs. Remember the short runs, and return the others."""
        is_whole = self.chunker.doubts.is_whole
        found: dict[str, list[Place]] = {}
        texts = []
        waiting = []
        for run in runs:
            if len(run) <= _LONGEST_REMEMBERED and is_whole(run):
                remembered[run] = None
                continue
            if run in found:
                continue
            found[run] = []
            for start, end, is_token in stretches_of(run):
                if is_token:
                    found[run].append((start, end))
                else:
                    text, origins = as_seen(run[start:end])
                    texts.append(text)
                    waiting.append((run, start, origins or range(len(text) + 1)))
        if texts:
            cuts = self.chunker.token_starts(texts)
            for (run, start, origins), inner in zip(waiting, cuts, strict=True):
                edges = [start + origins[at] for at in (0, *inner, -1)]
                found[run] += [(a, b) for a, b in pairwise(edges) if a < b]
        for run, places in found.items():
            places.sort()
            if "." in run:
                self._keep_stops(run, places)
            if len(run) <= _LONGEST_REMEMBERED:
                remembered[run] = places
        return found

    def _keep_stops(self, run: str, places: list[Place]) -> None:
        """Give each likely abbreviation its full stop, lest a line end after it end a sentence."""
        for at in range(len(places) - 1, 0, -1):
            start, stop = places[at - 1]
            is_stop = places[at] == (stop, stop + 1) and run[stop] == "."
            if is_stop and stops.may_keep_stop(run[start:stop], self.lexicon):
                places[at - 1 : at + 1] = [(start, stop + 1)]

    def _with_broken_words(self, text: str, places: list[Place]) -> list[Place]:
        """Make one token of the two parts of each word that a hyphen breaks at a line end."""
        # In "Industrie- und Handelskammer" the hyphen stands for a word that is left out.
        breaks = [
            found.span()
            for found in BREAK.finditer(text)
            if not self._is_conjunction(found) and text[found.end()].isalpha()
        ]
        joined: list[Place] = []
        upcoming = iter(breaks)
        hyphen, after = next(upcoming, (len(text), len(text)))
        for start, end in places:
            while start > after:
                hyphen, after = next(upcoming, (len(text), len(text)))
            if joined and hyphen <= start <= after and joined[-1][1] >= hyphen:
                joined[-1] = (joined[-1][0], end)
            else:
                joined.append((start, end))
        return joined

    def _is_conjunction(self, found: regex.Match[str]) -> bool:
        left, right = found["left"], found["right"]
        is_word = self.lexicon.kind(left + right) or self.lexicon.kind(f"{left}-{right}")
        return right in self.lexicon.function_words and not is_word and found[0][0] != "\u00ad"

    def rejoined(self, token: str) -> str:
        return BREAK.sub(self._joint, token)

    def _joint(self, found: regex.Match[str]) -> str:
        """Return what stands for a hyphen and a line break in the whole word."""
        left, right = found["left"], found["right"]
        if found[0][0] == "\u00ad":
            return ""
        is_compound = spelling_of(f"{left}-{right}") in self.lexicon.kinds
        same_case = left[-1].isalpha() and left[-1].isupper() == right[0].isupper()
        return "" if same_case and not is_compound else found[0][0]

    def settled_length(self, text: str) -> int:
        found = _OPEN_BREAK.match(text, max(len(text) - _MOST_HELD, 0))
        return found.start() if found and len(found[0]) < _MOST_HELD else len(text)

    def ends_sentence(self, window: TokenWindow, at: int, end: int) -> bool:
        return stops.ends_sentence(window, at, end, self.lexicon)

    def starts_unmarked(self, window: TokenWindow, at: int) -> bool:
        # A treebank is too small to show which words are never capitalised in a title or a name.
        return False

    def settle(self, tokens: list[str], places: list[Place], numbered: bool) -> None:
        if numbered:
            join_tokens(tokens, places, 0)
        stops.settle_stops(tokens, places, self.lexicon)

    def state(self) -> State:
        return {
            "lexicon": self.lexicon.state(),
            "chunker": self.chunker.state(),
            "marks": self.marks.state(),
        }

    @classmethod
    def from_state(cls, reader: StateReader) -> Self:
        lexicon = Lexicon.from_state(reader.part("lexicon"))
        chunker = CharacterChunker.from_state(reader.part("chunker"), lexicon.kinds)
        return cls(lexicon, chunker, KnownMarks.from_state(reader.part("marks")))
