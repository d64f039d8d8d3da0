"""The markup of the International Corpus of English (Nelson 2002). A text unit is one sentence."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html.entities import html5

from chunkparse.formats.text.transcripts.turns import Turn

# A text unit starts with <#>, with its number as in <#12:1:A>, or with its whole ID.
_UNIT = r"<(?:ICE-[^<>#]{1,30})?#[^<>]{0,30}>"
_MARK = re.compile(rf"(?P<unit>{_UNIT})|<\$(?P<speaker>[^<>]{{0,20}})>|<(?P<tag>[^<>]{{1,40}})>")
_ENTITY = re.compile(r"&([A-Za-z][\w-]{1,20});")
_OWN_ENTITIES = {"ampersand": "&", "degree": "°", "percent": "%", "pound-sign": "£", "dash": "–"}
# Untranscribed sounds, editors' comments, words that were not heard or not finished, repetitions
# and slips that the editors struck out, and what the writer deleted.
_NO_WORDS = ("o", "&", "unclear", ".", "-", "del")
_EXTRA_CORPUS = "x"


def looks_like_ice(lines: Sequence[str]) -> bool:
    written = [line.strip() for line in lines[:40] if line.strip()]
    return bool(written) and written[0][0] == "<" and any(re.search(_UNIT, x) for x in written[:10])


def read_ice(lines: Iterable[str]) -> Iterator[Turn]:
    """Yield the text units. Those that the corpus marks as no part of it are left out."""
    turn = Turn(None)
    hiding: list[str] = []
    is_extra = False
    for number, line in enumerate(lines, 1):
        done = 0
        for mark in _MARK.finditer(line + " "):
            if not (hiding or is_extra):
                turn.add(_spelled(line[done : mark.start()]), number, None)
            done = mark.end()
            tag = (mark["tag"] or "").strip().lower()
            if not tag:
                yield turn
                speaker = turn.speaker if mark["unit"] else mark["speaker"].strip() or None
                turn = Turn(speaker, is_utterance=True)
                hiding.clear()  # an element that was left open ends with its unit
            elif tag.lstrip("/") == _EXTRA_CORPUS:
                is_extra = tag == _EXTRA_CORPUS
            elif tag in _NO_WORDS:
                hiding.append(tag)
            elif tag[0] == "/" and tag[1:] in hiding:
                hiding.remove(tag[1:])
            elif tag != "l":  # that marks a line end inside a word
                turn.add(" ", number, None)
        if not (hiding or is_extra):
            turn.add(_spelled(line[done:]) + " ", number, None)
    yield turn


def _spelled(text: str) -> str:
    def plain(entity: re.Match[str]) -> str:
        return _OWN_ENTITIES.get(entity[1]) or html5.get(f"{entity[1]};", entity[0])

    return _ENTITY.sub(plain, text)
