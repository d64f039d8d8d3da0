"""What a transcript's reader gives, and the sentences in it."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.trees.metadata import SPEAKER, TIME
from chunkparse.trees.tree import Sentence
from chunkparse.trees.typed_text import spaces_of

SOUND = re.compile(
    r"\b(?:laugh|chuckl|giggl|cough|sigh|sniff|sneez|gasp|groan|grunt|sob|cries|crying|scream|"
    r"whisper|mumbl|clears?\b|clearing|applau|cheer|music|noise|ring(?:s|ing)|silence|pause|"
    r"inaudible|indistinct|unintelligible|unclear|cross-?talk|overlap|interrupt|phonetic|nod|sic\b)",
    re.IGNORECASE,
)
"""A word by which a transcriber's note in brackets is known."""


class Landmark(NamedTuple):
    """The line of the file, and the time in the recording, from an offset in a turn's text on."""

    offset: int
    line: int | None
    time: str | None


@dataclass
class Turn:
    """Speech of one speaker, which no sentence runs out of.

    Attributes:
        other_names: What else `--speaker` may call the speaker, such as a role.
        first_char: The text's offset in the file, if each character has kept its place there.
        is_utterance: Whether the text is one sentence, whatever its punctuation.
    """

    speaker: str | None
    text: str = ""
    landmarks: list[Landmark] = field(default_factory=list)
    other_names: tuple[str, ...] = ()
    first_char: int | None = None
    is_utterance: bool = False

    def add(self, text: str, line: int | None, time: str | None) -> None:
        self.landmarks.append(Landmark(len(self.text), line, time))
        self.text += text


def sentences_of(whole: bool, turns: Iterable[Turn], segmenter: Segmenter) -> Iterator[Sentence]:
    """Yield each sentence with its speaker and its time. With `whole`, a turn is one sentence."""
    for turn in turns:
        is_one = whole or turn.is_utterance
        found = [raw_sentence(turn.text, segmenter)] if is_one else split_text(turn.text, segmenter)
        for sentence in found:
            if not (offsets := sentence.offsets):
                continue
            at = bisect(turn.landmarks, offsets[0][0], key=lambda landmark: landmark.offset)
            _, line, time = turn.landmarks[at - 1]
            sentence = replace(sentence, line=line, metadata={SPEAKER: turn.speaker, TIME: time})
            if (start := turn.first_char) is None:
                yield replace(sentence, offsets=None, spaces=spaces_of(offsets))
            else:
                yield replace(sentence, offsets=tuple((start + a, start + b) for a, b in offsets))


def clock_time(milliseconds: int) -> str:
    """Spell a time as WebVTT does.

    >>> clock_time(3_723_040)
    '01:02:03.040'
    """
    seconds, rest = divmod(milliseconds, 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{rest:03}"
