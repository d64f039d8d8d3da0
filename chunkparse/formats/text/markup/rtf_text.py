"""The text that a word processor shows of an RTF file, with its tracked changes accepted."""

import codecs
import re
from dataclasses import dataclass, replace

from chunkparse.formats.text.markup.paragraphs import Paragraphs
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.segmenting.word_list import word_set
from chunkparse.support.limits import MAX_DEPTH

_PIECE = re.compile(
    rb"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|\\'(?P<byte>[0-9a-fA-F]{2})"
    rb"|\\(?P<symbol>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n\0]+)",
    re.DOTALL,
)
_UNSHOWN = word_set(
    "colortbl stylesheet info pict objdata header headerl headerr headerf footer footerl footerr "
    "footerf fldinst annotation atnid atnauthor listtext pntext pntxta pntxtb revtbl listtable "
    "listoverridetable xe tc nonshppict nonesttables shprslt sp ftnsep ftnsepc ftncn aftnsep "
    "aftnsepc aftncn mmath NeXTGraphic"
)
_STARRED_BUT_SHOWN = ("footnote", "shpinst", "ud", "do")
_ASIDES = ("footnote", "shptxt", "dptxbxtext")
_PARAGRAPH_ENDS = word_set("par cell nestcell row sect") | {"\n", "\r"}
_CHARACTERS = {
    **dict.fromkeys(("line", "page", "column"), "\n"),
    **dict.fromkeys(("emspace", "enspace", "qmspace"), " "),
    **{"tab": "\t", "emdash": "—", "endash": "–", "bullet": "•", "~": "\u00a0", "_": "-"},
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”"},
    **{"zwj": "\u200d", "zwnj": "\u200c"},
}
_CHARACTER_SETS = {"mac": 10000, "pc": 437, "pca": 850}
_FONT_CODE_PAGES = {
    **{0: 1252, 77: 10000, 128: 932, 129: 949, 130: 1361, 134: 936, 136: 950, 161: 1253},
    **{162: 1254, 163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250},
}
_CODECS = {10000: "mac_roman", 10006: "mac_greek", 10007: "mac_cyrillic", 10029: "mac_latin2"}


@dataclass
class _Group:
    """What holds between two braces. An inner group starts as a copy of the outer."""

    unshown: bool = False
    in_font_table: bool = False
    hidden: bool = False
    deleted: bool = False
    raised: bool = False
    font: int | None = None
    stand_ins: int = 1
    """How many characters follow each `\\u` for readers that know no Unicode."""
    is_aside: bool = False
    has_two_forms: bool = False
    """Whether it has its text twice, first without Unicode and then in `\\ud`."""

    @property
    def is_shown(self) -> bool:
        return not (self.unshown or self.in_font_table or self.hidden or self.deleted)


def read_rtf(file: DocumentFile) -> list[Passage]:
    with reading("RTF", file.name):
        reader = _RtfReader()
        if not reader.read(file.data):
            file.warn("this RTF file is cut off, or its braces do not pair up. Check its text.")
        # RTF spells an emoji as two halves.
        halves = (p.text.encode("utf-16", "surrogatepass") for p in reader.paragraphs.finished())
        return [Passage(text.decode("utf-16", "replace")) for text in halves]


class _RtfReader:
    def __init__(self) -> None:
        self.paragraphs, self._groups = Paragraphs(), [_Group()]
        self._code_page, self._default_font = 1252, 0
        self._font_pages: dict[int | None, int] = {}
        self._bytes = bytearray()  # not yet decoded, since a character may take several
        self._to_skip = 0
        self._starred = False

    def read(self, data: bytes) -> bool:
        """Read a whole file, and return whether its braces pair up."""
        position, balanced = 0, True
        while piece := _PIECE.search(data, position):
            position = piece.end()
            if text := piece["text"] or (piece["byte"] and bytes.fromhex(piece["byte"].decode())):
                self._take(text)
            elif piece["symbol"] in (b"\\", b"{", b"}"):  # it may be half of a Japanese character
                self._take(piece["symbol"])
            elif piece["brace"]:
                balanced &= self._brace(piece["brace"] == b"{")
            elif piece["word"] == b"bin":
                position += max(int(piece["number"] or 0), 0)
            else:
                self._decode()
                number = int(piece["number"]) if piece["number"] else None
                self._control((piece["word"] or piece["symbol"]).decode("latin-1"), number)
        self._decode()
        return balanced and len(self._groups) == 1

    def _take(self, text: bytes) -> None:
        skipped = min(self._to_skip, len(text))
        self._to_skip -= skipped
        if self._groups[-1].is_shown:
            self._bytes += text[skipped:]

    def _decode(self) -> None:
        if self._bytes:
            font = self._groups[-1].font
            page = self._font_pages.get(self._default_font if font is None else font)
            page = page or self._code_page
            codec = "ascii" if self._bytes.isascii() else _CODECS.get(page, f"cp{page}")
            self._add(codecs.decode(self._bytes, codec, "replace"))
            self._bytes.clear()

    def _add(self, text: str) -> None:
        if (group := self._groups[-1]).is_shown:
            self.paragraphs.add(text, group.raised)

    def _brace(self, opens: bool) -> bool:
        self._decode()
        self._to_skip, self._starred, outer = 0, False, self._groups[-1]
        if opens:
            if len(self._groups) > MAX_DEPTH:
                raise ValueError(f"it has over {MAX_DEPTH:,} braces open at once")
            unshown = outer.unshown or outer.has_two_forms
            self._groups.append(
                replace(outer, unshown=unshown, is_aside=False, has_two_forms=False)
            )
        elif len(self._groups) == 1:
            return False
        elif self._groups.pop().is_aside:
            self.paragraphs.close_aside()
        return True

    def _control(self, word: str, number: int | None) -> None:
        group, starred, self._starred = self._groups[-1], self._starred, word == "*"
        if word == "u" and number is not None:
            self._add(chr(number % 0x10000))
            self._to_skip = group.stand_ins
        elif self._to_skip and word in _CHARACTERS:
            self._to_skip -= 1
        elif word in _UNSHOWN or (starred and word not in _STARRED_BUT_SHOWN):
            group.unshown = True
        elif word in _CHARACTERS:
            self._add(_CHARACTERS[word])
        elif word in _PARAGRAPH_ENDS and group.is_shown:
            self.paragraphs.end_paragraph()
        elif word in _ASIDES and not group.is_aside:
            group.unshown, group.raised, group.is_aside = not group.is_shown, False, True
            self.paragraphs.open_aside()
        elif word == "upr":
            group.has_two_forms = True
        elif word == "ud" and len(self._groups) > 1:
            group.unshown = self._groups[-2].unshown
        else:
            self._format(group, word, number)
            self._encoding(group, word, number or 0)

    @staticmethod
    def _format(group: _Group, word: str, number: int | None) -> None:
        if word == "plain":
            group.hidden = group.deleted = group.raised = False
            group.font = None
        elif word == "v":
            group.hidden = number != 0
        elif word in ("deleted", "mvf"):  # the second marks the place that text was moved from
            group.deleted = number != 0
        elif word in ("super", "sub", "nosupersub"):
            group.raised = word == "super" and number != 0

    def _encoding(self, group: _Group, word: str, number: int) -> None:
        if word == "fonttbl":
            group.in_font_table = True
        elif word == "f":
            group.font = number
        elif word == "deff":
            self._default_font = number
        elif word == "uc":
            group.stand_ins = max(number, 0)
        elif word in _CHARACTER_SETS or (word == "ansicpg" and number):
            self._code_page = _CHARACTER_SETS.get(word, number)
        elif word == "cpg" or (word == "fcharset" and number in _FONT_CODE_PAGES):
            self._font_pages[group.font] = number if word == "cpg" else _FONT_CODE_PAGES[number]
