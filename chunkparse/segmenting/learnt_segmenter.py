"""A segmenter that has learnt the tokens and the abbreviations of one treebank."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import ClassVar, Self

import regex

from chunkparse.segmenting.hyphenation import BREAK, HYPHENS, LINE_BREAK
from chunkparse.segmenting.known_marks import KnownMarks
from chunkparse.segmenting.learnt import stops
from chunkparse.segmenting.learnt.chunker import CharacterChunker
from chunkparse.segmenting.learnt.lexicon import TreebankWords, spelling_of
from chunkparse.segmenting.learnt.runs import RUN, as_seen, parts_of_run
from chunkparse.segmenting.segmenter import Segmenter, join_tokens
from chunkparse.segmenting.token_window import TokenWindow
from chunkparse.support.state import State, StateReader
from chunkparse.trees.tree import Place

_MOST_REMEMBERED = 300_000
"""The characters of all the runs that are remembered. That is about 40,000 words."""
_MOST_HELD = 1000
_HYPHEN_AT_LINE_END = regex.compile(rf"[{HYPHENS}][ \t]{{0,3}}[\r\n]")
_OPEN_BREAK = regex.compile(
    rf"(?r)(?:[^\s。]+[{HYPHENS}]{LINE_BREAK})*[^\s。]+[{HYPHENS}](?:{LINE_BREAK}|[ \t]{{0,3}})"
)


class LearntSegmenter(Segmenter):
    """Finds tokens like those of a treebank, in text as people type it."""

    saved_as: ClassVar[str] = "learnt_segmenter"
    # A treebank is too small to show which words are never capitalised in a title or a name.
    capitals_start_sentences: ClassVar[bool] = False
    marks: KnownMarks

    def __init__(
        self, lexicon: TreebankWords, chunker: CharacterChunker, marks: KnownMarks
    ) -> None:
        self.lexicon = lexicon
        self.chunker = chunker
        self.marks = marks
        # The tokens of the runs that were seen lately, as places in the run. None is the whole run.
        self._remembered: dict[str, Sequence[Place] | None] = {}
        self._remembered_size = 0

    @property
    def words(self) -> TreebankWords:
        return self.lexicon

    def token_places(self, text: str) -> list[Place]:
        runs = RUN.findall(text)
        spans = map(re.Match.span, RUN.finditer(text))
        places = []
        for span, own in zip(spans, self._tokens_of(runs), strict=True):
            if own is None:
                places.append(span)
            else:
                origin = span[0]
                for start, end in own:
                    places.append((origin + start, origin + end))
        if ("\n" in text or "\r" in text) and _HYPHEN_AT_LINE_END.search(text):
            return self._with_broken_words(text, places)
        return places

    def _tokens_of(self, runs: list[str]) -> Iterator[Sequence[Place] | None]:
        """Return the places of the tokens in each run, or None for a run that is one token."""
        # Another thread may start the memory anew, so this call keeps the one that it began with.
        if self._remembered_size > _MOST_REMEMBERED:
            self._remembered = {}
            self._remembered_size = 0
        remembered = self._remembered
        doubts = self.chunker.doubts
        difficult = []
        for run in {run for run in runs if run not in remembered}:
            self._remembered_size += len(run)
            if doubts.is_whole(run):
                remembered[run] = None
            elif (
                run[-1] in doubts.plain_endings and run[:-1].isalpha() and doubts.is_whole(run[:-1])
            ):
                last = len(run) - 1
                remembered[run] = self._with_stops(run, [(0, last), (last, last + 1)])
            else:
                difficult.append(run)
        if difficult:
            remembered.update(self._cut(difficult))
        return map(remembered.__getitem__, runs)

    def _cut(self, runs: list[str]) -> dict[str, list[Place]]:
        """Return the places of the tokens in each run. The chunker is called once for all."""
        found: dict[str, list[Place]] = {run: [] for run in runs}
        texts = []
        waiting = []
        for run in runs:
            for start, end, is_token in parts_of_run(run):
                if is_token:
                    found[run].append((start, end))
                else:
                    text, origins = as_seen(run[start:end])
                    texts.append(text)
                    waiting.append((run, start, end, origins))
        cuts = self.chunker.token_starts(texts)
        for (run, start, end, origins), inner in zip(waiting, cuts, strict=True):
            if origins:
                inner = sorted({origins[at] for at in inner} - {0})
            if start:
                inner = [start + at for at in inner]
            found[run] += pairwise([start, *inner, end])
        return {run: self._with_stops(run, sorted(places)) for run, places in found.items()}

    def _with_stops(self, run: str, places: list[Place]) -> list[Place]:
        """Give each likely abbreviation its full stop, lest a line end after it end a sentence."""
        if "." not in run:
            return places
        for at in range(len(places) - 1, 0, -1):
            start, stop = places[at - 1]
            is_stop = places[at] == (stop, stop + 1) and run[stop] == "."
            if is_stop and stops.may_keep_stop(run[start:stop], self.lexicon):
                places[at - 1 : at + 1] = [(start, stop + 1)]
        return places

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
        lexicon = TreebankWords.from_state(reader.part("lexicon"))
        chunker = CharacterChunker.from_state(reader.part("chunker"), lexicon.kinds)
        return cls(lexicon, chunker, KnownMarks.from_state(reader.part("marks")))


def load_part(reader: StateReader, phrase_width: int | None) -> LearntSegmenter:
    """Return the segmenter that a model's file holds."""
    return LearntSegmenter.from_state(reader)
