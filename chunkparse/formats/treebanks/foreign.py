"""Formats that are known but not read, so that each can be refused by its name."""

import re
from typing import NamedTuple

from chunkparse.formats.treebanks.dialect import TreebankFile

_CONVERT = "Convert it to Penn brackets first."
_NO_PHRASES = "It has no phrases, so give a constituency treebank."
_PHRASE = re.compile(r"(?:WH)?(?:NP|VP|PP|ADJP|ADVP)\b")


class ForeignFormat(NamedTuple):
    name: str
    sign: str
    remedy: str = _CONVERT

    @property
    def refusal(self) -> str:
        return f"this is {self.name}, which is not read as a treebank. {self.remedy}"

    def is_in(self, file: TreebankFile) -> bool:
        return re.search(self.sign, file.start, re.MULTILINE) is not None


_CCG = ForeignFormat("CCGbank's AUTO format", r"^\(<[TL] \S+ \S+ ")
_AMR = ForeignFormat("AMR's PENMAN notation", r"^\(\w+ / \S+\s+:", _NO_PHRASES)
_UNTAGGED = ForeignFormat(
    "Penn's parsed format, whose words have no tags",
    "",
    "Give trees with (TAG word) leaves, such as the .mrg files.",
)
_OTHERS = (
    ForeignFormat("the Sinica Treebank's format", r"^(?:#\S+ +)?\w+\([\w\[\]+]+:\w+[:(]"),
    ForeignFormat(
        "CoNLL-U or CoNLL-X, a dependency format",
        r"^ *1\t(?:[^\t\n]*\t){5}(?:\d+|_)\t[^\t\n]*(?:\t[^\t\n]*\t[^\t\n]*)?$",
        _NO_PHRASES,
    ),
    ForeignFormat("CoNLL-2009, a dependency format", r"^1\t(?:[^\t\n]*\t){7}\d+\t", _NO_PHRASES),
    ForeignFormat("Prague's PML", r"ufal\.mff\.cuni\.cz/pdt/pml"),
    ForeignFormat("the French Treebank's XML", r"<SENT\b[^<>]*>\s*<"),
    ForeignFormat("TüBa's ExportXML", r"<exml-doc\b", "Give the corpus's NEGRA export instead."),
    ForeignFormat("PSDX, CorpusSearch's trees as XML", r"<eTree\b", "Give the .psd files instead."),
    ForeignFormat("FoLiA XML", r"<FoLiA\b"),
    ForeignFormat("the Shakti Standard Format (SSF)", r"^[\d.]+\t\(\(\t"),
    ForeignFormat("VISL's indented format (árvores deitadas)", r"^=+[^\s:=]+:[a-z]"),
    ForeignFormat("XML, but not TIGER's, Alpino's or AnCora's", r"\A\s*<(?:\?xml|\w+[^<>]*>\s*<)"),
    ForeignFormat("JSON", r'\A\s*(?:\[\s*)*\{\s*"'),
    ForeignFormat("RTF", r"\A\{\\rtf", "Save it as plain text."),
    ForeignFormat(
        "a tree in square brackets",
        r"\A\s*(?:\\Tree\s*)?\[\.?\w+\s*\[",
        "Write it with round ones.",
    ),
    ForeignFormat("tagged text (word/TAG)", r"^(?:\[ )?(?:\S+/[A-Za-z$.,:]+ +){3}", _NO_PHRASES),
)


def foreign_brackets(file: TreebankFile) -> ForeignFormat | None:
    """The format of a file that only looks like bracketed trees."""
    if any(len(leaf) > 2 for leaf in file.leaves):
        if file.most_leaves(lambda leaf: _PHRASE.match(leaf[0])):
            return _UNTAGGED
        return next((each for each in (_CCG, _AMR) if each.is_in(file)), None)
    return None


def foreign_format(file: TreebankFile) -> ForeignFormat | None:
    """The format of a file in which no dialect was recognised."""
    return next((each for each in (_CCG, _AMR, *_OTHERS) if each.is_in(file)), None)
