"""Shows the parser a mark that it knows in the place of one that its treebank lacks.

People type « », „ “ and –, while a treebank may have only " and -. The tree keeps the typed mark.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import regex

from chunkparse.segmenting.retyping import typed_form
from chunkparse.support.state import State, StateReader
from chunkparse.trees.tree import Tree

HIDDEN = ""
"""Stands for a quotation mark that the parser is not shown, as its treebank has none at all."""

_DOUBLE_QUOTES = ('"', "“", "”", "„", "‟", "«", "»", ",,", "``", "''", "’’", "「", "」", "『", "』")
_SINGLE_QUOTES = ("'", "‘", "’", "‚", "‹", "›", "`", "´")
# A parser reads straight quotes as opening and closing in turn, and so it reads these.
_READ_AS_STRAIGHT = ('"', "``", "''", "“", "”")
_QUOTE_PAIRS = {"«": "»", "»": "«", "„": "“", "「": "」", "」": "「"}
_FAMILIES = (
    ("-", "--", "---", "–", "—", "―", "――", "‒", "−", "‐", "‑"),
    ("...", "…", "……", "..", "...."),
    ("(", "[", "{", "（", "［", "【", "〔"),
    (")", "]", "}", "）", "］", "】", "〕"),
    (",", "，", "、", "､", "،"),
    (".", "。", "．", "｡", "।", "۔"),
    ("?", "？", "؟", "??", "???", "?!", "!?"),
    ("!", "！", "!!", "!!!"),
    (":", "："),
    (";", "；", "؛"),
    ("%", "％", "٪"),
)
_APOSTROPHE = regex.compile(r"(?<=\p{L})[‘´`ʼ′]")
_LEAST_COUNT = 3


@dataclass(frozen=True)
class KnownMarks:
    """The punctuation of a treebank.

    Attributes:
        marks: The marks that it has several times, the commonest first.
        tag: The part of speech that most of them have.
    """

    marks: tuple[str, ...]
    tag: str

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> Self:
        tagged = Counter(
            pair for tree in trees for pair in zip(tree.tokens, tree.tags, strict=True)
        )
        counts: Counter[str] = Counter()
        tags: Counter[str] = Counter()
        for (token, tag), count in tagged.items():
            mark = typed_form(token)
            if len(mark) < 5 and not any(map(str.isalnum, mark)):
                counts[mark] += count
                tags[tag] += count
        marks = tuple(mark for mark, count in counts.most_common(200) if count >= _LEAST_COUNT)
        return cls(marks, max(tags, key=tags.__getitem__, default=""))

    @cached_property
    def _stand_ins(self) -> dict[str, tuple[str, str]]:
        """What stands for each unknown mark at its odd and at its even uses in a sentence."""
        stand_ins: dict[str, tuple[str, str]] = {}
        for family in _FAMILIES:
            if known := self._commonest(family):
                stand_ins |= dict.fromkeys(family, (known, known))
        quotes = self._quotes()
        if quotes:
            stand_ins |= dict.fromkeys((*_DOUBLE_QUOTES, *_SINGLE_QUOTES), quotes)
        if "'" in self.marks[:12]:  # further down, it is an apostrophe
            stand_ins |= dict.fromkeys(_SINGLE_QUOTES, ("'", "'"))
        return {mark: pair for mark, pair in stand_ins.items() if mark not in self.marks}

    def _commonest(self, family: Sequence[str]) -> str | None:
        return next((mark for mark in self.marks if mark in family), None)

    def _quotes(self) -> tuple[str, str] | None:
        known = self._commonest((*_READ_AS_STRAIGHT, *_QUOTE_PAIRS))
        if known in _READ_AS_STRAIGHT:
            return '"', '"'
        if known:
            opening = {"»": "«", "」": "「"}.get(known, known)
            return opening, _QUOTE_PAIRS[opening]
        return (HIDDEN, HIDDEN) if self.tag else None

    def shown(self, tokens: tuple[str, ...]) -> tuple[str, ...]:
        """Return the tokens as the parser should see them, with `HIDDEN` for those it should not.

        >>> KnownMarks((",", '"', "-"), "PONCT").shown(("«", "Oui", "»", "–", "d´", "accord"))
        ('"', 'Oui', '"', '-', "d'", 'accord')
        """
        shown = list(tokens)
        quotes = 0
        for at, token in enumerate(tokens):
            if token.isalnum() and "ʼ" not in token:
                continue
            if pair := self._stand_ins.get(token):
                shown[at] = pair[quotes % 2]
                quotes += pair[0] != pair[1]
            elif len(token) > 1:
                shown[at] = _APOSTROPHE.sub("'", token)
        return tuple(shown)

    def state(self) -> State:
        return {"marks": list(self.marks), "tag": self.tag}

    @classmethod
    def from_state(cls, reader: StateReader) -> Self:
        return cls(tuple(reader.strings("marks")), reader.value("tag", str))
