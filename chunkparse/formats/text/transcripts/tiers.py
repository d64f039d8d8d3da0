"""Annotations in tiers along a recording, as Praat and ELAN have them. Which of them are speech?

A file may have a tier for each speaker, and beside those the same speech as words and as sounds,
its translation, and notes. Each is told by its name, or else by the lengths and times of its
annotations.
"""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from chunkparse.formats.text.transcripts.turns import SOUND, Turn, clock_time
from chunkparse.segmenting.boundaries import ends_in_stop
from chunkparse.segmenting.word_list import word_set
from chunkparse.support.text import listed

_NO_SPEECH = re.compile(
    r"phones?|phon(?:e[mt]|o).*|phon|ipa|sampa|segments?|syll.*|vowels?|tones?|tobi|prosody|"
    r"pos|ps|tags?|lemmas?|morph.*|mb|ge|gls|gloss.*|ft[a-z]?|transla.*|ref|segnum|"
    r"comments?|notes?|nt|noises?|events?|gestures?|gaze|silences?|mau|kan|mas"
)
_WORDS = word_set("word words wrd wd token tokens mot mots wort")
_PAUSE_LABELS = word_set("sp sil spn silence silent sounding pause xxx")
_NOTE = re.compile(
    r"\[[^\[\]]*\]|<[^<>]*>|\{[^{}]*\}|\(\([^()]*\)\)|\((?:\.{1,3}|\d*\.\d+)\)"
    r"|(?P<round>\([^()]{1,30}\))"
)
_SPEAKER_IN_NAME = re.compile(r".*@(.+)|(.+?) ?[-_] ?(?i:words?|utterances?|transcript\w*)")
_LONGEST_SOUND = 0.13  # seconds that a phone takes at most, in the median
_PAUSE = 0.5  # seconds between two words that end an utterance
_FEWEST = 5  # annotations from which their lengths tell anything


class Annotation(NamedTuple):
    """Its times are in seconds."""

    start: float
    end: float
    text: str
    line: int | None


@dataclass
class Tier:
    name: str
    participant: str = ""
    annotations: list[Annotation] = field(default_factory=list)

    @property
    def speaker(self) -> str | None:
        """The participant, or else the name without what it says of the kind of tier."""
        found = _SPEAKER_IN_NAME.fullmatch(self.name)
        return self.participant or (found[1] or found[2] if found else self.name) or None

    @property
    def name_parts(self) -> list[str]:
        return re.findall(r"[^\W\d_]+", self.name.partition("@")[0].lower())


def turns_of(
    tiers: Sequence[Tier], wanted: Sequence[str], file: str, notify: Callable[[str], None]
) -> list[Turn]:
    """Return the speech in the order of its times. A tier whose name is `wanted` is always read."""
    spoken = [Tier(tier.name, tier.participant, list(_spoken(tier))) for tier in tiers]
    spoken = [tier for tier in spoken if tier.annotations]
    names = {name.casefold() for name in wanted}
    read: list[Tier] = []
    # Tiers of utterances come first, since a tier of words may only repeat one of those.
    for tier in sorted(spoken, key=_has_single_words):
        is_speech = not _is_analysis(tier) and not any(_repeats(tier, other) for other in read)
        if is_speech or tier.name.casefold() in names:
            read.append(tier)
    left_out = [tier.name for tier in spoken if not any(tier is other for other in read)]
    if left_out and not wanted:
        notify(
            f"Left out of {file}, as no tiers of speech: {listed(left_out)}. To read one, name it "
            "with --speaker."
        )
    timed = [pair for tier in read for pair in _turns(tier)]
    return [turn for _, turn in sorted(timed, key=lambda pair: pair[0])]


def _spoken(tier: Tier) -> Iterator[Annotation]:
    """Yield the annotations that have words, without the transcriber's notes."""
    for annotation in sorted(tier.annotations, key=lambda annotation: annotation.start):
        text = " ".join(_NOTE.sub(_kept_of_note, annotation.text).split())
        if any(map(str.isalnum, text)) and text.lower() not in _PAUSE_LABELS:
            yield annotation._replace(text=text)


def _kept_of_note(note: re.Match[str]) -> str:
    return note[0] if note["round"] and not SOUND.search(note[0]) else " "


def _is_single(tier: Tier) -> bool:
    """Whether nearly every annotation is one item."""
    return sum(" " in each.text for each in tier.annotations) <= len(tier.annotations) / 10


def _is_analysis(tier: Tier) -> bool:
    is_initials = len(tier.name) < 4 and tier.name.isupper() and not _is_single(tier)
    if not is_initials and any(map(_NO_SPEECH.fullmatch, tier.name_parts)):
        return True
    lengths = [each.end - each.start for each in tier.annotations]
    is_sounds = len(lengths) >= _FEWEST and 0 < median(lengths) < _LONGEST_SOUND
    return is_sounds and _is_single(tier) and _WORDS.isdisjoint(tier.name_parts)


def _has_single_words(tier: Tier) -> bool:
    """Whether the tier has running speech word by word, as a forced aligner writes it."""
    if not _is_single(tier):
        return False
    if not _WORDS.isdisjoint(tier.name_parts):
        return True
    gaps = [after.start - before.end for before, after in pairwise(tier.annotations)]
    lengths = [each.end - each.start for each in tier.annotations]
    return len(gaps) >= _FEWEST - 1 and median(gaps) < 0.05 and median(lengths) < 1


def _repeats(tier: Tier, other: Tier) -> bool:
    """Whether most of a tier is the words of the other's annotations, or has their very times."""
    starts = [each.start for each in other.annotations]
    is_words = _has_single_words(tier)
    repeated = 0
    for each in tier.annotations:
        beside = other.annotations[max(bisect(starts, (each.start + each.end) / 2) - 1, 0)]
        is_inside = beside.start <= each.start and each.end <= beside.end
        if is_words:
            repeated += is_inside and each.text.casefold() in beside.text.casefold()
        else:
            repeated += (each.start, each.end) == (beside.start, beside.end)
    are_two_people = bool(tier.participant and other.participant) and tier.speaker != other.speaker
    return repeated > 0.7 * len(tier.annotations) and not are_two_people


def _turns(tier: Tier) -> list[tuple[float, Turn]]:
    """Return each turn after its start. Single words are joined, up to a pause or a full stop."""
    joins = _has_single_words(tier)
    turns: list[tuple[float, Turn]] = []
    before: Annotation | None = None
    for each in tier.annotations:
        if not (joins and before) or each.start - before.end >= _PAUSE or ends_in_stop(before.text):
            turns.append((each.start, Turn(tier.speaker, other_names=(tier.name,))))
        turns[-1][1].add(f"{each.text} ", each.line, clock_time(max(round(1000 * each.start), 0)))
        before = each
    return turns
