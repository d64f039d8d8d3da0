"""The sentences of a transcript, each with its speaker and its time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from chunkparse.formats.io.decoding import LINE_WITH_END
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.inputs import InputOptions, PartLists
from chunkparse.formats.text.markup.passages import Passage
from chunkparse.formats.text.parts import InputPart, parts_of
from chunkparse.formats.text.prose_check import ProseCheck
from chunkparse.formats.text.transcripts.chat import read_chat
from chunkparse.formats.text.transcripts.elan import read_elan
from chunkparse.formats.text.transcripts.ice import read_ice
from chunkparse.formats.text.transcripts.interviews import InterviewReader, interview_speakers
from chunkparse.formats.text.transcripts.messages import read_messages
from chunkparse.formats.text.transcripts.subtitles import read_subtitles
from chunkparse.formats.text.transcripts.textgrid import read_textgrid
from chunkparse.formats.text.transcripts.tiers import turns_of
from chunkparse.formats.text.transcripts.turns import Turn, sentences_of
from chunkparse.support.text import listed

_SAMPLE = 200  # passages


class SpeakerChoice:
    """Picks the turns of those whom `--speaker` names, and remembers who was met in all files."""

    def __init__(self, wanted: Sequence[str]) -> None:
        self._wanted = {name.casefold(): name for name in wanted}
        self._met: dict[str, None] = {}
        self._heard: set[str] = set()

    def takes(self, turn: Turn) -> bool:
        names = {name.casefold() for name in (turn.speaker, *turn.other_names) if name}
        self._met |= dict.fromkeys(filter(None, [turn.speaker]))
        self._heard |= names
        return not self._wanted or not names.isdisjoint(self._wanted)

    def complaint(self) -> str | None:
        """Say which of the wanted speakers said nothing, if any did."""
        if not (absent := [name for key, name in self._wanted.items() if key not in self._heard]):
            return None
        met = f"The speakers are {listed(list(self._met))}." if self._met else "None is named."
        return f"no speaker is called {listed(absent)}. {met}"


class Listener(NamedTuple):
    """Those who are told of a transcript as it is read.

    Attributes:
        choice: It picks the turns to read.
        check: It sees their text.
        found_nothing: It is told what a file lacks, if that is all that its format is known by.
    """

    choice: SpeakerChoice
    check: ProseCheck
    found_nothing: Callable[[str], None]


def read_transcript(
    pieces: Iterator[TextPiece], form: str, file: str, options: InputOptions, listener: Listener
) -> PartLists:
    """Read a transcript in any of the formats. The pieces must be whole lines."""
    if form == "interview":
        batches = _interview_turns(pieces, file, options)
        return _with_labels(batches, file, options, listener)
    lines = [line for piece in pieces for line in piece.lines()]
    turns = _whole_turns(lines, form, file, options)
    if form == "messages":
        return _with_labels([list(turns)], file, options, listener)
    if form == "ice" and not any("<" in line for line in lines):
        listener.found_nothing("markup")
    return iter([_parts(turns, file, options, listener)])


def _whole_turns(lines: list[str], form: str, file: str, options: InputOptions) -> Iterable[Turn]:
    if form == "chat":
        return read_chat(lines, file)
    if form == "subtitles":
        return read_subtitles(lines, file)
    if form == "messages":
        return read_messages(lines)
    if form == "ice":
        return read_ice(lines)
    if form == "textgrid":
        recordings = [read_textgrid("\n".join(lines), file)]
    else:
        recordings = read_elan(lines, file)
    return chain.from_iterable(
        turns_of(tiers, options.speakers, file, options.notify) for tiers in recordings
    )


def _with_labels(
    batches: Iterable[list[Turn]], file: str, options: InputOptions, listener: Listener
) -> PartLists:
    """Read a format that takes any text, and tell if no line was labelled with a speaker."""
    has_speaker = False
    for turns in batches:
        has_speaker |= any(turn.speaker for turn in turns)
        yield _parts(turns, file, options, listener)
    if not has_speaker:
        listener.found_nothing("speaker")


def interview_in(
    passages: Sequence[Passage], file: str, options: InputOptions, listener: Listener
) -> PartLists | None:
    """Read a document's paragraphs as an interview, if they are one."""
    first = (line for passage in passages[:_SAMPLE] for line in LINE_WITH_END.findall(passage.text))
    if not (speakers := interview_speakers(first)):
        return None
    _tell(speakers, file, options, "the document's --file-format")
    reader, turns = InterviewReader(speakers), list[Turn]()
    for passage in passages:
        for line in LINE_WITH_END.finditer(passage.text):
            turns += reader.read(line[0], passage.line_at(line.start()), None)
        turns += reader.flush()
    return iter([_parts(turns, file, options, listener)])


def _interview_turns(
    pieces: Iterator[TextPiece], file: str, options: InputOptions
) -> Iterator[list[Turn]]:
    reader = None
    for piece in pieces:
        if reader is None:
            reader = InterviewReader(speakers := interview_speakers(piece.lines()))
            if speakers and not (options.file_format or options.speakers):
                _tell(speakers, file, options, "--file-format plain")
        turns: list[Turn] = []
        for number, line in enumerate(LINE_WITH_END.finditer(piece.text), piece.first_line):
            turns += reader.read(line[0], number, piece.first_char + line.start())
        yield [*turns, *reader.flush()] if piece.paused else turns
    yield list(reader.flush()) if reader else []


def _tell(speakers: Sequence[str], file: str, options: InputOptions, option: str) -> None:
    options.notify(
        f"Reading {file} as an interview, with the speakers {listed(speakers)}. To parse their "
        f"names too, add {option}."
    )


def _parts(
    turns: Iterable[Turn], file: str, options: InputOptions, listener: Listener
) -> list[InputPart]:
    wanted = [turn for turn in turns if turn.text.strip() and listener.choice.takes(turn)]
    for turn in wanted:
        listener.check.see(turn.text.strip(), turn.landmarks[0].line)
    read = partial(sentences_of, options.mode == "lines")
    return list(parts_of(wanted, lambda turn: len(turn.text), read, file))
