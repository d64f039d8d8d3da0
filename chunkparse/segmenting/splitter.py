"""Splits prose into sentences as it arrives."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count, pairwise, repeat
from operator import is_, itemgetter
from typing import Any, Self

import regex

from chunkparse.segmenting.boundaries import is_face, past_marks, starts_unmarked
from chunkparse.segmenting.line_breaks import (
    BULLETS,
    ends_at_line_break,
    is_scene_break,
    list_marker,
    starts_inline_item,
)
from chunkparse.segmenting.marks import DIRECTION_MARKS, STOP_CHARACTERS, SURE_STOPS
from chunkparse.segmenting.quoted_mail import before_open_marks, without_marks
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.stanzas import is_verse
from chunkparse.segmenting.token_window import LOOKAHEAD, Gap, TokenWindow
from chunkparse.segmenting.tokeniser import ENGLISH, MOST_HELD
from chunkparse.support.limits import MAX_LINE, MAX_RUN_ON
from chunkparse.support.text import LINE_END
from chunkparse.trees.tree import Place, Sentence

_PARAGRAPH_BREAK = regex.compile(r"(?>\r{0,2}\n|\r)[^\r\n]*+[\r\n]|[\u2029\f]")
_FILLER = regex.compile(r"[^\r\n\u2029\f]{3,}")
_REPEATED_BREAKS = 12
_FULL = 60  # characters in a line of mail
_NO_GAP = DIRECTION_MARKS + "_"  # underscores that mark italics are no tokens
_GAPS = tuple(Gap)
_PLAIN_GAPS = {"": Gap.NONE, " ": Gap.SPACE}


def split_text(text: str, segmenter: Segmenter = ENGLISH) -> Iterator[Sentence]:
    """The sentences of a whole text.

    >>> [" ".join(sentence.tokens) for sentence in split_text("We chose plan B. It failed.")]
    ['We chose plan B .', 'It failed .']
    """
    splitter = SentenceSplitter(segmenter)
    yield from splitter.feed(text, 0)
    yield from splitter.flush()


@dataclass
class SentenceSplitter:
    """Finds the sentences of prose that comes in parts, each cut after a space or a 。.

    The sentences do not depend on the cuts. Two splitters that are equal, and have the same list
    item in their windows, split all further text alike.
    """

    segmenter: Segmenter = field(default=ENGLISH, compare=False)
    window: TokenWindow = field(default_factory=TokenWindow)
    _at: int = 0  # the first token that may yet turn out to end the sentence
    _sure: int = 0  # the tokens before this one need no more text to be split
    _numbered: bool = False  # whether the sentence starts with a list's number and full stop
    _answers: bool = False  # whether it follows a question: "How many? 42. That is all."
    _gap: str = "\n\n"  # what has followed the last token
    _last: str = ""
    _quoting: int = 0  # the marks of quoted mail before the last token's line
    _held: str = ""  # text whose tokens are undecided
    _joined: bool = False  # whether the held text, or the next, follows a 。 with no space

    @classmethod
    def on_line(cls, line: int, line_starts: Sequence[int], segmenter: Segmenter) -> Self:
        """One for text that starts on this line, which is the last of `line_starts`."""
        lines_before = line - len(line_starts)
        return cls(segmenter, TokenWindow(line_starts=[*line_starts], lines_before=lines_before))

    def copy(self, segmenter: Segmenter = ENGLISH) -> Self:
        """With the default `segmenter` it can go to another process, whatever the engine."""
        return replace(self, segmenter=segmenter, window=self.window.copy())

    def state(self) -> list[Any]:
        """Return all that it remembers, as JSON values."""
        own = {name: value for name, value in vars(self).items() if name.startswith("_")}
        return [own, vars(self.window.copy())]

    def restore(self, state: list[Any]) -> None:
        """Take on a `state`, which may have been through JSON."""
        own, window = state
        places, gaps = map(tuple, window["places"]), map(_GAPS.__getitem__, window["gaps"])
        vars(self).update(own)
        vars(self.window).update(window, places=list(places), gaps=list(gaps))

    @staticmethod
    def first_characters(text: str, places: list[Place]) -> list[int]:
        """Where each sentence starts, in a whole text that another tokeniser has split."""
        starts = {sentence.offsets[0][0] for sentence in split_text(text) if sentence.offsets}
        return [start for at, (start, _) in enumerate(places) if not at or start in starts]

    def feed(self, text: str, first_char: int) -> Iterator[Sentence]:
        """The sentences that this part is sure to complete."""
        window = self.window
        window.line_starts += [first_char + end.end() for end in LINE_END.finditer(text)]
        window.text_end, text = first_char + len(text), self._held + text
        until = self.segmenter.settled_length(text)
        self._read(text, before_open_marks(text, until) if ">" in text else until)
        if self._gap_kind(self._gap, self._last) >= Gap.END and self._has_line_end(self._gap):
            self._sure = len(window.tokens)
        return self._sentences(max(self._sure, len(window.tokens) - LOOKAHEAD))

    def flush(self) -> Iterator[Sentence]:
        """What is left, now that no more text is coming."""
        self._read(self._held, len(self._held))
        return self._sentences(len(self.window.tokens))

    def _read(self, text: str, until: int) -> None:
        """Add the tokens of `text[:until]` to the window, and hold the rest."""
        # Tokens such as :-) and #tag need a space before them, so the cut must not look like one.
        lead = int(self._joined)
        text, until = "。" * lead + text, lead + until
        window = self.window
        origin = window.text_end - len(text)
        places = self.segmenter.token_places(text)
        if until < len(text):
            until = _before_open_token(text, places, until, lead)
            # Text that is held is read again, which must not go on for ever.
            until = until if len(text) - until <= MOST_HELD else len(text)
        if lead or until < len(text):
            places = [(a or lead, b) for a, b in places if lead < b <= until]
        if ">" in text:
            places = without_marks(text, places, self._last + self._gap, self._quoting)
        tokens = self.segmenter.tokens_at(text, places)
        # What stands before each token, and then what follows the last.
        between = [
            text[end:start] for (_, end), (start, _) in pairwise([(0, lead), *places, (until, 0)])
        ]
        between[0] = self._gap + between[0]
        gap = _FILLER.sub("  ", between.pop())
        if origin:
            places = [(origin + start, origin + end) for start, end in places]
        self._add_gaps(between, tokens, places)
        window.tokens += tokens
        window.places += places
        self._gap = "\n\n" if len(gap) > _REPEATED_BREAKS else gap
        self._last = tokens[-1] if tokens else self._last
        self._held = text[until:]
        self._joined = text.endswith("。", 0, until)

    def _add_gaps(self, between: list[str], tokens: list[str], places: list[Place]) -> None:
        """Add to the window the kind of what stands before each new token."""
        gaps = self.window.gaps
        first = len(gaps)
        # Nearly every gap is one space or nothing.
        gaps += map(_PLAIN_GAPS.get, between, repeat(Gap.LINE))
        for at in compress(count(), map(is_, gaps[first:], repeat(Gap.LINE))):
            gap = between[at]
            kind = self._gap_kind(gap, tokens[at - 1] if at else self._last)
            if kind >= Gap.LINE:
                kind = self._after_quoting(kind, gap, tokens[at], places[at][0])
            gaps[first + at] = kind
            if kind >= Gap.END and self._has_line_end(gap):
                self._sure = first + at

    def _after_quoting(self, kind: Gap, gap: str, token: str, offset: int) -> Gap:
        """Return the kind of a gap with a line end. Another depth of quoting is another writer."""
        if (quoting := LINE_END.split(gap)[-1].count(">")) == self._quoting:
            return kind
        # A mailer that wraps a long quoted line again leaves the rest of it with fewer marks.
        above = self.window.line_length(bisect(self.window.line_starts, offset) - 2)
        if kind is Gap.LINE and quoting < self._quoting and token[0].islower() and above > _FULL:
            return kind
        self._quoting = quoting
        return Gap.PARAGRAPH

    @staticmethod
    def _has_line_end(gap: str) -> bool:
        return "\n" in gap or "\r" in gap

    @classmethod
    def _gap_kind(cls, gap: str, last: str) -> Gap:
        if not gap.strip(_NO_GAP):
            return Gap.NONE
        if _PARAGRAPH_BREAK.search(gap):
            return Gap.PARAGRAPH
        if cls._has_line_end(gap):
            # After a stop the sentence is over, so its answer need not wait for the next line.
            return Gap.END if last in (".", "?") or SURE_STOPS[last[:1]] else Gap.LINE
        return Gap.SPACE

    def _sentences(self, until: int) -> Iterator[Sentence]:
        """Those that end at or before a position."""
        window, found = self.window, []
        while self._at < until:
            if self._at == window.first:
                self._start_sentence()
            if self._advance(until):
                sentence = self._sentence()
                if not (self.segmenter.is_english and is_scene_break(sentence.tokens)):
                    found.append(sentence)
        dropped = window.drop_finished()
        self._at, self._sure = self._at - dropped, max(self._sure - dropped, 0)
        held_start = window.text_end - len(self._held)
        window.drop_lines_before(window.places[0][0] if window.places else held_start)
        return iter(found)

    def _start_sentence(self) -> None:
        """Step over a list item's marker, so that its full stop ends nothing."""
        window, self._numbered = self.window, False
        if window.gap(self._at) is Gap.PARAGRAPH:
            window.item = ""
        if not (marker := list_marker(window, self._at)):
            return
        may_be_answer = self._answers and window.gap(self._at) < Gap.LINE
        if not may_be_answer or marker.may_start_list or marker.follows(window.item):
            window.item = marker.name
            self._numbered = marker.size == 2 and window.tokens[self._at + 1] == "."
            self._at += marker.size * (marker.size > 1)

    def _advance(self, until: int) -> bool:
        """Move to the end of the sentence and return True, or else to `until`."""
        window = self.window
        tokens = window.tokens
        gaps = window.gaps
        space = Gap.SPACE
        # What is sure to start no sentence after a space.
        is_quiet = str.islower if self.segmenter.capitals_start_sentences else str.isalpha
        # A sentence that has not ended by its last token is cut there.
        last_char = window.places[window.first][0] + MAX_LINE
        last = min(window.first + MAX_RUN_ON, len(tokens)) - 1
        if window.places[last][1] > last_char:
            last = bisect(window.places, last_char, window.first, last, key=itemgetter(1))
        plain_until = min(until, last)
        at = self._at
        ends = False
        while at < until and not ends:
            # Most tokens need no rule: a word or a comma, before a quiet word or a mark.
            while at < plain_until and (tokens[at].isalnum() or tokens[at] == ","):
                gap = gaps[at + 1]
                if gap and not (gap is space and is_quiet(tokens[at + 1])):
                    break
                at += 1
            if at == until:
                break
            token = tokens[at]
            end = at + 1
            if not token.isalnum() and (STOP_CHARACTERS[token[-1]] or is_face(token)):
                end = past_marks(window, at)
                ends = window.gap(end) >= Gap.END or self.segmenter.ends_sentence(window, at, end)
            is_too_long = end >= window.first + MAX_RUN_ON or window.places[at][1] > last_char
            ends = ends or is_too_long or self._starts(end)
            at = end
        self._at = at
        return ends

    def _starts(self, at: int) -> bool:
        """Whether a sentence starts here for another reason than the punctuation before it."""
        window = self.window
        if (gap := window.gap(at)) >= Gap.END:
            return True
        token = window.tokens[at]
        if token in BULLETS and gap is not Gap.NONE:
            return True
        if gap is Gap.NONE:
            return False
        if gap is Gap.LINE:
            words = self.segmenter.words
            starts = ends_at_line_break(window, at, words) or self._starts_inside_line(token, at)
            return starts and not is_verse(window, at, words)
        return self._starts_inside_line(token, at)

    def _starts_inside_line(self, token: str, at: int) -> bool:
        window = self.window
        if token[0].isupper():
            return self.segmenter.capitals_start_sentences and starts_unmarked(window, at)
        return token.isdigit() and starts_inline_item(window, at)

    def _sentence(self) -> Sentence:
        window = self.window
        tokens = window.tokens[window.first : self._at]
        places = window.places[window.first : self._at]
        line = window.lines_before + window.line_of(window.first) + 1
        window.first, self._answers = self._at, tokens[-1] == "?"
        self.segmenter.settle(tokens, places, self._numbered)
        return Sentence(tuple(tokens), offsets=tuple(places), line=line)


def _before_open_token(text: str, places: list[Place], until: int, least: int) -> int:
    """Move a position back to just after a space that is inside no token, as a formula's are."""
    for start, end in reversed(places):
        if end <= until and (text[end - 1] == "。" or any(map(str.isspace, text[end:until]))):
            break
        until = min(until, start)
    else:
        return least
    while text[until - 1] != "。" and not text[until - 1].isspace():
        until -= 1
    return max(until, least)
