"""Interviews in plain text, where a line starts with the speaker's name, and perhaps the time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import regex

from chunkparse.formats.text.transcripts.names import NAME, is_name, is_no_name, is_role
from chunkparse.formats.text.transcripts.turns import SOUND, Turn

_CLOCK = r"\d{1,3}:\d\d(?::\d\d)?(?:[.,]\d{1,3})?"
_RANGE = rf"(?P<time>{_CLOCK})(?: ?(?:[-–]|-->) ?{_CLOCK})?"
_BRACKETED = rf"(?:\[{_RANGE}\]|\({_RANGE}\)|#(?P<time>{_CLOCK})(?:-\d)?#)"
_ANY_TIME = rf"(?:{_BRACKETED}|{_RANGE})"
_NAME = rf"(?:(?P<name>{NAME})|\[(?P<name>{NAME})\])"
_COLON = r" ?(?:[:：](?=[\s\[]|$)|(?<=\p{L}):(?=\p{Lu})|：)"
_LABEL = r"[ \t]*+(?:{})".format(
    "|".join(
        [
            rf"(?:{_ANY_TIME}[-– \t]*+|\d{{1,4}}\.?[ \t]++)?{_NAME}(?:[ \t]*+{_ANY_TIME})?{_COLON}",
            # With the time beside it, a name needs no colon.
            rf"{_NAME}[-– \t]++{_ANY_TIME}(?:\s*+$|\t|  )",
            rf"{_ANY_TIME}[-– \t]++{_NAME}(?:\s*+$|\t|  )",
            r"(?:\d{1,4}[ \t]++)?(?P<name>[QA])\.(?=[ \t])",  # as in a court's records
        ]
    )
)
_LONE_TIME = rf"\s*+{_ANY_TIME}:?\s*+$"
_LONE_NAME = rf"\s*+(?P<name>{NAME})(?<![.])\s*+$"
_DETERMINER = r"(?i)\W(?:the|an?|my|your|his|her|our|their) "
_ADDRESSES = r"\?|\b(?:I|[Yy]ou|[Ww]e|[Yy]es|[Yy]eah)\b"
_ASIDE = (
    rf"{_BRACKETED}|(?<=^\s*)(?P<time>\d\d:\d\d:\d\d(?:[.,]\d{{1,3}})?)(?=\s)"
    r"|(?P<pause>\((?:\.{1,3}|…|\d{0,2}\.\d{1,2}s?)\))|\(\([^()]{1,80}\)\)|//\w{1,12}: [^/]{1,80}//"
    r"|(?P<note>\[[^\[\]]{1,80}\]|\([^()]{1,40}\))"
)
_compiled = cache(regex.compile)  # at first use, as that takes as long as parsing a page
_PLAIN_SPACES = str.maketrans("\u00a0\u202f\u2009", "   ")
_LONGEST_PREAMBLE, _LONGEST_TURN, _MOST_HELD = 2000, 8000, 20_000  # characters


class _Label(NamedTuple):
    name: str
    time: str | None
    end: int


def _label(line: str, time_above: str | None = None) -> _Label | None:
    """Read the label that starts a line. Under a time that stands alone, a bare name is one."""
    start = line[:200].translate(_PLAIN_SPACES)
    found = _compiled(_LABEL).match(start) or (time_above and _compiled(_LONE_NAME).match(start))
    if not found or is_no_name(name := found["name"]):
        return None
    if "time" not in found.groupdict():
        return _Label(name, time_above, found.end()) if is_name(name) else None
    return _Label(name, next(iter(found.captures("time")), None), found.end())


def _lone_time(line: str) -> str | None:
    return found["time"] if (found := _compiled(_LONE_TIME).match(line)) else None


def interview_speakers(lines: Iterable[str]) -> list[str]:
    """Return the speakers, if these first lines of a text are plainly an interview's.

    Two or more must take turns. A form or a glossary has labels too, but they are common words, or
    do not come again.
    """
    written = [line for line in lines if line.strip()]
    hints = sum(":" in x[:50] or "：" in x[:50] or "Q." in x[:12] for x in written)
    if hints < max(2, len(written) / 30):
        return []
    labels = list(map(_label, written, [None, *map(_lone_time, written)]))
    counts = Counter(label.name for label in labels if label)
    # The 3:16 of a verse looks like a time, but a recording's times start near zero.
    times = [label.time for label in labels if label and label.time]
    is_recording = any(time.startswith("0") or time.count(":") > 1 for time in times)
    timed = Counter(label.name for label in labels if label and label.time and is_recording)
    recurring = {name for name, count in counts.items() if count > 1}
    sure = {name for name in counts if is_role(name) or timed[name] > 1}
    named = sure | set(filter(is_name, counts))
    speakers = [name for name in counts if name in named | recurring]
    turns = [at for at, label in enumerate(labels) if label and label.name in speakers]
    if not named or 4 * sum(counts[name] for name in named) < len(turns):
        return []
    before, after = (sum(map(len, part)) for part in (written[: turns[0]], written[turns[-1] :]))
    if before > _LONGEST_PREAMBLE or after > _LONGEST_TURN:  # prose that quotes a dialogue
        return []
    is_talk = any(_compiled(_ADDRESSES).search(written[at]) for at in turns)
    is_talk |= any(
        len(written[at].strip()) <= len(label.name) + 1 for at in turns if (label := labels[at])
    )
    if not sure and (not is_talk or before > max(300, sum(map(len, written)) / 4)):
        return []
    is_all_turns = len(turns) == len(labels)
    signs = [
        len(recurring) > 1 and bool(named & recurring),
        len(speakers) > 1 and bool(recurring & named) and (is_all_turns or len(sure) > 1),
        is_all_turns and len(sure) > 1,
        max(timed.values(), default=0) > 2,  # one speaker may have all turns
        timed.total() > 2 and any(map(is_role, timed)),
    ]
    return speakers if any(signs) else []


class InterviewReader:
    """Takes a text line by line. What is no speech becomes spaces, so that offsets stay true."""

    def __init__(self, speakers: Iterable[str]) -> None:
        self._known, self._turn = {name.casefold(): name for name in speakers}, Turn(None)
        self._time: str | None = None
        self._lone_time: str | None = None  # on a line of its own, since the last speech
        self._stamp: str | None = None

    def read(self, line: str, number: int | None, first_char: int | None) -> Iterator[Turn]:
        """Take a line with its line end, and yield the turn that it ends, if it ends one."""
        if lone := _lone_time(line):
            self._time = self._lone_time = lone.replace(",", ".")
            line = _blanked(line, len(line))
        elif (label := _label(line, self._lone_time)) and self._is_speaker(label):
            yield from self.flush()
            self._turn.speaker = self._known.setdefault(label.name.casefold(), label.name)
            self._time = label.time.replace(",", ".") if label.time else self._lone_time
            self._time, self._stamp = self._time or self._stamp, None
            line = _blanked(line, label.end)
        if not self._turn.text:
            self._turn.first_char = first_char
        done = 0
        for aside in filter(_is_no_speech, _compiled(_ASIDE).finditer(line)):
            self._turn.add(line[done : aside.start()] + " " * len(aside[0]), number, self._time)
            self._time = aside["time"].replace(",", ".") if aside["time"] else self._time
            done = aside.end()
        self._turn.add(line[done:], number, self._time)
        self._lone_time = None if line.strip() else self._lone_time
        if done and aside["time"] and not line[done:].strip() and line[: aside.start()].strip():
            self._stamp = self._time  # f4 ends a turn with the time at which the next one starts
        # No sentence runs past a blank line, so a long turn need not be held.
        most = _MOST_HELD if line.rstrip().endswith((".", "?", "!")) else 10 * _MOST_HELD
        if not line.strip() or len(self._turn.text) > most:
            yield from self.flush()

    def flush(self) -> Iterator[Turn]:
        """Yield what has been said so far. The same speaker may go on."""
        turn, self._turn = self._turn, Turn(self._turn.speaker)
        yield turn

    def _is_speaker(self, label: _Label) -> bool:
        if label.name.casefold() in self._known or label.time or is_role(label.name):
            return True
        # A line of wrapped speech may start with a name and a colon too.
        last = self._turn.text[-200:].rstrip()[-1:]
        return is_name(label.name) and not (last.isalnum() or last == ",")


def _blanked(line: str, end: int) -> str:
    end = min(end, len(line.rstrip("\r\n")))
    return " " * end + line[end:]


def _is_no_speech(aside: regex.Match[str]) -> bool:
    """A note goes if it names a sound or stands between sentences. *[the city]* stays in one."""
    if not (note := aside["note"]):
        return True
    before = aside.string[max(aside.start() - 200, 0) : aside.start()].rstrip()[-1:]
    after = aside.string[aside.end() : aside.end() + 200].lstrip()[:1]
    is_between = before in ".?!])" and (after.isupper() or after in "[(")
    is_remark = note[0] == "[" or (len(note.split()) < 4 and note[-2].isalnum())
    names_sound = bool(SOUND.search(note))
    if _compiled(_DETERMINER).match(note):
        return is_remark and is_between and names_sound
    return is_remark and (is_between or (names_sound and len(note.split()) < 4))
