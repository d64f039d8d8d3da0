"""The text of an OpenDocument file, as LibreOffice saves it, with its tracked changes accepted."""

import re

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.paragraphs import Paragraphs
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.formats.text.markup.text_styles import Look, TextStyles
from chunkparse.formats.text.markup.zipped_xml import Attributes, XmlReader, ZippedDocument
from chunkparse.segmenting.word_list import word_set

_UNSHOWN = word_set(
    "annotation binary-data deletion desc forms master-styles note-citation number object "
    "placeholder ruby-text script scripts tracked-changes"
)
# A note, and each shape that can hold text.
_ASIDES = word_set(
    "note-body text-box custom-shape rect circle ellipse line polyline polygon regular-polygon "
    "path connector caption measure image"
)
_CHARACTERS = {"s": " ", "tab": "\t", "line-break": "\n"}
_SPACES = re.compile(r"[ \t\r\n]+")
_RAISED = re.compile(r"super|0*[1-9]")


def read_odt(file: DocumentFile) -> list[Passage]:
    with reading("OpenDocument", file.name):
        parts, reader = ZippedDocument(file), _ContentReader()
        if any(parts.elements("META-INF/manifest.xml", "encryption-data")):
            raise DocumentError("this document has a password. Save it without one.", file.name)
        if "styles.xml" in parts:
            parts.walk("styles.xml", reader)
        parts.walk("content.xml", reader)
        return reader.paragraphs.finished()


class _ContentReader(XmlReader):
    def __init__(self) -> None:
        self.paragraphs, self._styles, self._style = Paragraphs(), TextStyles(), ""
        self._looks: list[Look] = []  # of each open paragraph and span

    def start(self, namespace: str, name: str, attributes: Attributes) -> bool:
        if name.endswith("list-style") or name == "outline-style":  # they format only markers
            return False
        if ":style:" in namespace:
            self._learn_style(name, attributes)
            return True
        hidden = attributes.get("display") == "none" or attributes.get("is-hidden") == "true"
        if name == "hidden-paragraph" and hidden and self._looks:
            self._looks[-1]["hidden"] = True
        if hidden or name in _UNSHOWN or name.endswith("-source") or ":svg-" in namespace:
            return False
        if name in ("p", "h", "span"):
            inherited = self._looks[-1] if name == "span" and self._looks else {}
            self._looks.append(inherited | self._styles.look(attributes.get("style-name", "")))
        elif name in _ASIDES:
            if self._looks and self._looks[-1].get("hidden"):
                return False
            self.paragraphs.open_aside()
        elif name in _CHARACTERS:
            self._add(_CHARACTERS[name])
        return True

    def end(self, namespace: str, name: str) -> None:
        if name in ("p", "h", "span"):
            self._looks.pop()
        if name in ("p", "h"):
            self.paragraphs.end_paragraph()
        elif name in _ASIDES:
            self.paragraphs.close_aside()

    def text(self, text: str) -> None:
        self._add(_SPACES.sub(" ", text))

    def _add(self, text: str) -> None:
        if self._looks and not self._looks[-1].get("hidden"):
            self.paragraphs.add(text, self._looks[-1].get("raised", False))

    def _learn_style(self, name: str, attributes: Attributes) -> None:
        if name == "style":
            self._style = attributes.get("name", "")
            self._styles.own[self._style] = {}
            self._styles.parents[self._style] = attributes.get("parent-style-name", "")
        elif name == "text-properties" and self._style:
            look, self._style = self._styles.own[self._style], ""
            if "display" in attributes:
                look["hidden"] = attributes["display"] == "none"
            if "text-position" in attributes:
                look["raised"] = bool(_RAISED.match(attributes["text-position"]))
