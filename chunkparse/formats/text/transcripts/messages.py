"""The exports of messaging programs, where each message starts with its time and its writer."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from chunkparse.formats.text.transcripts.interviews import interview_speakers
from chunkparse.formats.text.transcripts.turns import Turn

_DATE = r"\d{1,4}[./-] ?(?:\d{1,2}|[A-Z][a-z]{2})[./-] ?\d{1,4}\.?"
# Each language has its own words for the halves of the day, before or after the time.
_HALF = r"(?:[AaPp]\.? ?[Mm]\.?|[^\W\d]{1,2}\.?[mM]\.|[^\x00-\u024f]{1,3})"
_CLOCK = rf"(?:{_HALF} ?)?\d{{1,2}}[:.]\d\d(?:[:.]\d\d)?(?: ?{_HALF})?"
_STAMP = rf"(?P<time>{_DATE},? (?:(?:à|um|às|at|klo) )?{_CLOCK})"
_TIME_OR_STAMP = rf"(?P<time>(?:{_DATE}[, T]+)?{_CLOCK})"
_NAME = r'(?P<name>[^\s:"“„«][^:"“„«]{0,60}?)'
_NICK = r"<[ @+%]?(?P<name>[^\s<>/=]{2,30})>"
_LAYOUTS = (
    # WhatsApp on Android, and on an iPhone. With no name, the program itself speaks.
    rf"{_STAMP}(?: [-–]|:) (?:{_NAME}:(?: |$))?",
    rf"\[(?:{_STAMP}|(?P<reversed>{_CLOCK}, {_DATE}))\] (?:{_NAME}:(?: |$))?",
    # Telegram as it is copied, and Discord as it is exported. The message is on the next line.
    rf"{_NAME}, \[{_STAMP}\]:?$",
    rf"\[{_STAMP}\] {_NAME}(?: \(pinned\))?$",
    # Signal and others with no mark before the name, LINE, and Slack as it is copied.
    rf"{_STAMP}\s+(?P<name>[^\s:]+(?: [^\s:]+){{0,2}}):(?: |$)",
    rf"(?P<time>{_CLOCK})\t(?P<name>[^\t\d][^\t]{{0,40}})\t(?=[^\t]*$)",
    rf"{_NAME}  +\[?(?P<time>\d{{1,2}}:\d\d [AP]M)\]?$",
    # Zoom.
    rf"{_TIME_OR_STAMP}\s+From\s+{_NAME}(?:\s+[Tt]o\s+[^:]{{1,80}})?\s*:",
    # IRC, where a line with stars or dashes tells who came or went.
    rf"(?:\[?{_TIME_OR_STAMP}\]?\s+)?(?:{_NICK}(?:\s|$)"
    r"|(?:\*+|-!-|===|-->|<--) (?=\S+ .*\b(?:joined|left|quit|known)\b))",
)
_DIRECTION_MARKS = "\u200e\u200f\u202a\u202b\u202c\u2066\u2067\u2068\u2069"
_PLAIN = str.maketrans("\u00a0\u202f", "  ", _DIRECTION_MARKS)
_NO_MESSAGE = re.compile(
    r"<[^<>]{1,80}>|null|(?:image|video|audio|sticker|GIF|document|Contact card) omitted"
    r"|This message was deleted\.?|You deleted this message\.?|Missed (?:voice|video) call"
    r"|={5,}|(?:Guild|Channel): .*|Exported \d+ message\(s\)|--- (?:Log|Day) .*"
    r"|Waiting for this message.*|POLL:|OPTION: .*|(?:live )?location(?: shared|: https?:\S+)"
    r"|.{1,80} \(file attached\)|[A-Z]{3}-[\w-]+\.\w{3,4} \([^()]{1,30}\)"
    rf"|\[LINE\] .*|Saved on: .*|\w{{3}}, {_DATE}"
    r"|\[ ?(?:Photo|Video|Sticker|Album|File|In reply to)\b.*\]"
)
# What the program adds after a message that was edited, or after a picture's caption.
_ADDED = re.compile(r" ?\u200e<[^<>]*>$| ?<This message was edited>$|(?<!:) \u200e\w+ omitted$")
_LOG_LEVEL = re.compile(r"(?i).*\b(?:debug|info|notice|warn|warning|error|fatal|critical|trace)\b")
_SAMPLE = 60  # lines


@cache
def _layouts() -> list[re.Pattern[str]]:
    """Compiled at first use, since most runs meet no file that could be an export."""
    return [re.compile(layout) for layout in _LAYOUTS]


def _names(layout: re.Pattern[str], lines: Sequence[str]) -> list[str]:
    heads = filter(None, map(layout.match, lines))
    return [head["name"] for head in heads if head["name"] and not _LOG_LEVEL.match(head["name"])]


def _sample(lines: Sequence[str]) -> list[str]:
    return [line[:200].translate(_PLAIN).strip() for line in lines[: 2 * _SAMPLE] if line.strip()]


def _best_layout(sample: Sequence[str]) -> re.Pattern[str]:
    return max(_layouts(), key=lambda layout: len(_names(layout, sample)))


def looks_like_messages(lines: Sequence[str]) -> bool:
    """Whether a file starts with a message, or nearly so, and most stamps have a writer."""
    sample = _sample(lines)
    if not any(re.search(r"\d[:.]\d\d|^<", line[:80]) for line in sample[:6]):
        return False
    layout = _best_layout(sample)
    names = _names(layout, sample)
    heads = list(filter(None, map(layout.match, sample)))
    if not any(map(layout.match, sample[:6])) or 3 * len(names) < len(heads):
        return False
    has_dates = any(re.search(_DATE, line[:80]) for line in sample)
    if not has_dates and interview_speakers(lines[: 2 * _SAMPLE]):
        return False  # its times are those of a recording
    if layout is _layouts()[-1] and not any(head["time"] for head in heads):
        # Without times, the writers' names look like tags.
        is_markup = any("</" in line for line in sample)
        return len(set(names)) > 1 and len(names) > 0.8 * len(sample) and not is_markup
    return len(names) > 1 or len(names) == len(sample) or (bool(names) and len(heads) > 1)


def read_messages(lines: Iterable[str]) -> Iterator[Turn]:
    """Yield each line of each message. Nobody wraps a message, so a line end ends a sentence.

    The time stays as it is written, since nothing tells whether the day or the month is first.
    """
    lines = list(lines)
    sample = _sample(lines)
    layout = _best_layout(sample)
    speaker: str | None = None
    time: str | None = None
    is_written = True
    for number, line in enumerate(lines, 1):
        text = _ADDED.sub("", line.rstrip()).translate(_PLAIN).strip()
        if head := layout.match(text):
            speaker = head["name"] and head["name"].strip("~ ")
            time = head["time"] or head.groupdict().get("reversed")
            # An iPhone puts a direction mark before its own remarks, in every language.
            is_remark = f": \u200e{text[head.end() :][:10]}" in line
            is_written = bool(speaker) and not is_remark
            text = text[head.end() :].strip()
        if is_written and text and not _NO_MESSAGE.fullmatch(text):
            turn = Turn(speaker)
            turn.add(text, number, time)
            yield turn
