"""SRT and WebVTT. A sentence runs across cues, until the speaker changes or falls silent."""

import html
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import regex

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.transcripts.names import NAME, is_name, is_no_name
from chunkparse.formats.text.transcripts.turns import SOUND, Turn, clock_time
from chunkparse.segmenting.boundaries import ends_in_stop

_TIME = r"(?:(\d{1,4}):)?(\d{1,2}):(\d{1,2})(?:[,.:](\d{1,3}))?"
_TIMING = regex.compile(rf"\s*+{_TIME}(?:\s*+--?>\s*+|(?<=\.\d{{3}}),){_TIME}(?!\S)")
_START = regex.compile(rf"\s*+(?:WEBVTT(?!\S)|(?:\d++\s*?[\r\n])?{_TIMING.pattern})")
_BROKEN_TIMING = regex.compile(r"\s*+\d[\d:,. ]*+-->")
_NO_CUE = regex.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?!\S)")
_VOICE = regex.compile(r"<v(?:\.[^\s>]*+)?\s++([^<>]*+)>|</v>")
_MARKUP = regex.compile(
    r"<rt\b[^<]*+|</?[A-Za-z][^<>]*+>|<\d[\d:.]*+>|\\h"
    r"|\{[\\yYcC][^{}]*+\}|\{(?i:/?(?:[bius]|font\b[^{}]*+)|[fshp]:[^{}]*+)\}"
)
# These only tell a player which way the text runs, or cannot be seen.
_INVISIBLE = regex.compile(
    r"(?i)&(?:lrm|rlm|#820[67]|#x200[ef]|#x202[a-e]);|[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]"
)
_LINE_BREAK = regex.compile(r"\\[Nn]|<br ?/?>")
_NOTE = regex.compile(r"\[[^\[\]]*+\]|(?<!\w)\([^()]*+\)|[♪♫♬]")
_NEW_SPEAKER = regex.compile(r"\s*+(?:[-–—](?![-\d])|>>++)\s*+")
_INNER_CHANGE = regex.compile(r"(?<=[.?!]) (?=[-–] ?\p{Lu})| (?=>>)")
_LABEL = regex.compile(rf"\s*+({NAME}) ?:(?:\s++|$)")
_ANY_LABEL = regex.compile(r"\s*+([^:：\n]{1,40}?) ?(?::(?:\s++|$)|：)")
_BRACKETED_LABEL = regex.compile(rf"(?m)^(-? ?)\[(?=\p{{Lu}})({NAME})\](?P<colon>:)?( *+\S.*)")
_DOTS = ("...", "…")

_SILENCE = 4000  # milliseconds that end a sentence which has no stop
_LONGEST_SENTENCE = 400  # characters. Automatic captions have no stops, and are cut at a cue's end.
_LONGEST_TURN = 2000  # characters, after which the next stop starts another, to share out the work


class _Cue(NamedTuple):
    start: int
    end: int
    line: int
    """The number of its first line of text."""
    lines: list[str]


def looks_like_subtitles(text: str) -> bool:
    return bool(_START.match(text))


def read_subtitles(lines: Iterable[str], file: str) -> Iterator[Turn]:
    cues = _without_repeats(_cues((_INVISIBLE.sub("", line) for line in lines), file))
    speakers, turn, ended, unstopped = _Speakers(cues), Turn(None), 0, 0
    for cue in cues:
        has_stop = ends_in_stop(turn.text[-8:])
        is_silence = cue.start - ended > _SILENCE and not turn.text.endswith(", ")
        is_long = unstopped > _LONGEST_SENTENCE or (has_stop and len(turn.text) > _LONGEST_TURN)
        must_end = is_silence or is_long
        for line, speaker, is_new, text in speakers.speech(cue, has_stop):
            is_same = speaker == turn.speaker and not is_new
            if is_same and turn.text.rstrip().endswith(_DOTS) and text.startswith(_DOTS):
                turn.text, text = turn.text.rstrip(".… ") + " ", text.lstrip(".… ")
            elif must_end or not is_same:
                yield turn
                turn, unstopped = Turn(speaker), 0
            turn.add(f"{text} ", line, clock_time(cue.start))
            unstopped = 0 if any(stop in text for stop in ".?!。") else unstopped + len(text)
            ended, must_end = cue.end, False
    yield turn


class _Speakers:
    """Tells who speaks: by a voice tag, or by a name before a colon or on a cue's first line."""

    def __init__(self, cues: list[_Cue]) -> None:
        self._speaker: str | None = None
        starts = filter(None, (_ANY_LABEL.match(" ".join(cue.lines)) for cue in cues))
        self._labels = Counter(found[1] for found in starts)
        self._all_labelled = 2 * self._labels.total() > len(cues) > 1  # as a meeting's captions are
        firsts = Counter(cue.lines[0].strip() for cue in cues if len(cue.lines) > 1)
        are_names = all(regex.fullmatch(NAME, x) and is_name(x) and x[-1] != "." for x in firsts)
        self._names_first = are_names and len(firsts) < firsts.total() == len(cues)

    def speech(self, cue: _Cue, has_stop: bool) -> Iterator[tuple[int, str | None, bool, str]]:
        """Yield each stretch's line, its speaker, whether a dash marks a new one, and its words.

        A name holds to the end of its cue, and then of its sentence, which `has_stop` tells.
        """
        if self._names_first:
            self._speaker = cue.lines[0].strip()
            cue = cue._replace(line=cue.line + 1, lines=cue.lines[1:])
        elif has_stop and not self._all_labelled:
            self._speaker = None
        for line, voice, text in _stretches(cue):
            if dash := _NEW_SPEAKER.match(text):
                text, self._speaker = text[dash.end() :], None
            label = None if voice else (_ANY_LABEL if self._all_labelled else _LABEL).match(text)
            if label and ((line == cue.line and self._all_labelled) or self._is_name(label[1])):
                text, voice = text[label.end() :], label[1]
            self._speaker = voice or self._speaker
            if words := " ".join(text.split()):
                yield line, self._speaker, bool(dash), words

    def _is_name(self, label: str) -> bool:
        recurs = self._labels[label] > 1 and is_name(label)
        return not is_no_name(label) and (label.isupper() or recurs)


def _cues(lines: Iterable[str], file: str) -> list[_Cue]:
    cues: list[_Cue] = []
    block: list[str] = []  # the lines since the last timing or blank line
    in_cue, skips = False, False

    def close_block() -> None:
        if cues and not skips:  # text after a blank line that has no timing of its own
            cues[-1].lines.extend(block if in_cue else ["", *block])
        elif not skips and any(map(str.strip, block)):
            cause = "this text comes before the first cue. If these are no subtitles, add"
            raise DocumentError(f"{cause} --file-format plain.", file, number - len(block))
        block.clear()

    for number, line in enumerate([*lines, ""], 1):
        if timing := _TIMING.match(line):
            if block and (not in_cue or block[-1].strip().isdecimal()):
                block.pop()  # the cue's number or name
            close_block()
            start, end = (_milliseconds(*timing.groups()[at : at + 4]) for at in (0, 4))
            cues.append(_Cue(start, end, number + 1, []))
            in_cue, skips = True, False
        elif _BROKEN_TIMING.match(line):
            cause = "this cue's times cannot be read. Write them as 00:01:02,000 --> 00:01:04,500."
            raise DocumentError(cause, file, number)
        elif line.strip() or (line and in_cue and not block):  # YouTube starts a cue with a space
            skips |= not (block or in_cue) and bool(_NO_CUE.match(line))
            block.append(line)
        else:
            if not in_cue and len(block) == 1 and block[0].strip().isdecimal():
                block.clear()  # a cue's number, in a file with a blank line after every line
            close_block()
            in_cue = skips = False
    return cues


def _milliseconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> int:
    whole = (int(hours or 0) * 60 + int(minutes)) * 60 + int(seconds)
    return whole * 1000 + int((fraction or "").ljust(3, "0"))


def _without_repeats(cues: list[_Cue]) -> list[_Cue]:
    """Drop the lines that rolling captions show again, above the next one or for an instant."""
    shown, ended, repeats = "", 0, []
    for cue in cues:
        plain = [_MARKUP.sub("", line).strip() for line in cue.lines]
        written = [at for at, text in enumerate(plain) if text]
        rolls = cue.start <= ended and (len(written) > 1 or cue.end - cue.start < 100)
        if written and rolls and plain[written[0]] == shown and shown[0] != "-":
            repeats.append((cue, written[0]))
        shown, ended = plain[written[-1]] if written else "", cue.end
    if len(repeats) >= max(2, len(cues) / 3):  # else people have said the same again
        for cue, at in repeats:
            cue.lines[at] = ""
    return cues


def _stretches(cue: _Cue) -> Iterator[tuple[int, str | None, str]]:
    """Yield each stretch of a cue's speech, after its line and its voice if that is tagged."""
    parts, line = _VOICE.split(_BRACKETED_LABEL.sub(_as_voice, "\n".join(cue.lines))), cue.line
    for voice, part in zip([None, *parts[1::2]], parts[::2], strict=True):
        text = html.unescape(_MARKUP.sub("", _LINE_BREAK.sub("\r", part)))
        name = " ".join(html.unescape(voice).split()) if voice else None
        for number, written in enumerate(_NOTE.sub(_kept_of_note, text).split("\n"), line):
            for stretch in _INNER_CHANGE.sub("\r", written).split("\r"):
                if stretch.strip():
                    yield number, name, stretch
        line += part.count("\n")


def _as_voice(found: regex.Match[str]) -> str:
    """Turn a speaker's name in square brackets into a voice tag that holds for its line."""
    is_speaker = found["colon"] or (is_name(found[2]) and not SOUND.search(found[2]))
    return f"<v {found[2]}>{found[1]}{found[4].lstrip()}</v>" if is_speaker else found[0]


def _kept_of_note(found: regex.Match[str]) -> str:
    """Square brackets are never speech. Round ones are, if they are a part of a sentence."""
    note, before = found[0], found.string[max(found.start() - 20, 0) : found.start()].rstrip(" -")
    is_inside = before[-1:].isalnum() or before[-1:] == ","
    is_speech = note[0] == "(" and is_inside and not (note.isupper() or SOUND.search(note))
    return note if is_speech else " " + "\n" * note.count("\n")
