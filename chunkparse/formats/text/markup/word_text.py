"""The text that Word shows of a .docx file, with its tracked changes accepted."""

from collections.abc import Callable

from chunkparse.formats.text.markup.paragraphs import Paragraphs
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.formats.text.markup.text_styles import Look, TextStyles
from chunkparse.formats.text.markup.zipped_xml import (
    Attributes,
    XmlReader,
    ZippedDocument,
    linked_part,
)

_WORD = "wordprocessingml/2006/main", "wordprocessingml/main"  # the usual and the strict form
_REMOVED = ("del", "moveFrom")
_UNSHOWN = (*_REMOVED, "rt", "rPrChange", "pPrChange", "sdtEndPr", "tabs")
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOL_FONT = dict(zip("abcdefghijklmnopqrstuvwxyz", "αβχδεφγηιϕκλμνοπθρστυϖωξψζ", strict=True))


def read_docx(file: DocumentFile) -> list[Passage]:
    """Return the body with its tables and text boxes, and then the notes that it refers to."""
    with reading("Word", file.name):
        parts = ZippedDocument(file)
        body = _related(parts, "").get("officeDocument", "word/document.xml")
        related = {kind: f"word/{kind}.xml" for kind in ("styles", "footnotes", "endnotes")}
        related |= _related(parts, body)
        reader = _BodyReader(_read_styles(parts, related["styles"]), file.warn)
        parts.walk(body, reader)
        for kind in ("footnotes", "endnotes"):
            if related[kind] in parts:
                parts.walk(related[kind], reader)
        return reader.paragraphs.finished()


def _related(parts: ZippedDocument, source: str) -> dict[str, str]:
    """Return the parts that one part links to, by the last word of the link's type."""
    folder, slash, name = source.rpartition("/")
    return {
        link.get("Type", "").rpartition("/")[2]: linked_part(source, link.get("Target", ""))
        for _, link in parts.elements(f"{folder}{slash}_rels/{name}.rels", "Relationship")
    }


def _look_of(name: str, attributes: Attributes) -> Look:
    value = attributes.get("val", "")
    if name == "vanish":
        return {"hidden": value not in ("0", "false", "off")}
    return {"raised": value == "superscript"} if name == "vertAlign" else {}


def _read_styles(parts: ZippedDocument, part: str) -> TextStyles:
    styles, style = TextStyles(), None
    for name, attributes in parts.elements(part, "style", "basedOn", "vanish", "vertAlign"):
        if name == "style":
            style = attributes.get("styleId")
        elif style and name == "basedOn":
            styles.parents[style] = attributes.get("val", "")
        elif style:
            styles.own[style] |= _look_of(name, attributes)
    return styles


class _BodyReader(XmlReader):
    def __init__(self, styles: TextStyles, warn: Callable[[str], None]) -> None:
        self.paragraphs, self._styles, self._warn = Paragraphs(), styles, warn
        self._open: list[str] = []
        self._looks: list[Look] = [{}]  # of each open paragraph and run
        self._runs_on = False  # the paragraph's end is deleted or hidden
        self._is_placeholder = False
        self._fields: list[bool] = []  # for each open field, whether this is still its code
        self._notes: set[tuple[str, str]] = set()
        self._alternatives: list[int] = []  # the characters before each open choice of content

    def start(self, namespace: str, name: str, attributes: Attributes) -> bool:
        if name == "AlternateContent":
            self._alternatives.append(self.paragraphs.characters)
        elif name in ("Choice", "Fallback") and self._alternatives:
            return self.paragraphs.characters == self._alternatives[-1]
        if not namespace.endswith(_WORD):
            return True
        if self._open[-2:] == ["pPr", "rPr"]:  # the format of the paragraph's end
            self._runs_on |= name in _REMOVED or _look_of(name, attributes).get("hidden", False)
            return False
        if name in _UNSHOWN or not self._is_wanted(name, attributes):
            return False
        self._open.append(name)
        self._format(name, attributes)
        self._content(name, attributes)
        return True

    def end(self, namespace: str, name: str) -> None:
        if name == "AlternateContent":
            self._alternatives.pop()
        if not namespace.endswith(_WORD):
            return
        self._open.pop()
        if name in ("p", "r"):
            self._looks.pop()
        if name in ("tc", "body", "footnote", "endnote") or (name == "p" and not self._runs_on):
            self.paragraphs.end_paragraph()
        elif name == "txbxContent":
            self.paragraphs.close_aside()
        if name == "p":
            self._runs_on = False

    def text(self, text: str) -> None:
        if self._open[-1:] == ["t"]:
            self._add(text)

    def _is_wanted(self, name: str, attributes: Attributes) -> bool:
        if name in ("footnote", "endnote"):
            self._fields.clear()
            return (name, attributes.get("id", "")) in self._notes
        if name == "sdtContent":  # an empty box of a form shows a prompt
            wanted, self._is_placeholder = not self._is_placeholder, False
            return wanted
        return True

    def _format(self, name: str, attributes: Attributes) -> None:
        if name in ("p", "r"):
            self._looks.append(self._looks[-1].copy() if name == "r" else {})
        elif name in ("pStyle", "rStyle"):
            self._looks[-1] |= self._styles.look(attributes.get("val", ""))
        elif name == "showingPlcHdr":
            self._is_placeholder = attributes.get("val") not in ("0", "false", "off")
        elif self._open[-3:-1] == ["r", "rPr"]:
            self._looks[-1] |= _look_of(name, attributes)

    def _content(self, name: str, attributes: Attributes) -> None:
        if name in _CHARACTERS:
            self._add(_CHARACTERS[name])
        elif name == "sym":
            code = int(attributes.get("char", "FFFD"), 16)
            greek = _SYMBOL_FONT if attributes.get("font") == "Symbol" else {}
            self._add(greek.get(chr(code & 0xFF), chr(code)))
        elif name == "fldChar":
            kind = attributes.get("fldCharType")
            if kind != "begin":
                del self._fields[-1:]
            if kind != "end":
                self._fields.append(kind == "begin")
        elif name in ("footnoteReference", "endnoteReference") and self._is_shown():
            self._notes.add((name.removesuffix("Reference"), attributes.get("id", "")))
        elif name == "txbxContent":
            self.paragraphs.open_aside()
        elif name in ("altChunk", "subDoc"):
            self._warn("a document inside this one is not read. Open it in Word, and save it anew.")

    def _is_shown(self) -> bool:
        return not (self._looks[-1].get("hidden") or any(self._fields[-20:]))

    def _add(self, text: str) -> None:
        if self._is_shown():
            self.paragraphs.add(text, self._looks[-1].get("raised", False))
