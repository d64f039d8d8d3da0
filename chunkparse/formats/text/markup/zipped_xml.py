"""Reads the parts of a document that is a zip of XML files, as Word's, ODF's and EPUB's are."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import unquote
from xml.parsers import expat

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.passages import DocumentFile
from chunkparse.support.limits import MAX_DEPTH, max_document_parts

Attributes = Mapping[str, str]
"""By their names without a namespace."""


class XmlReader:
    """Gets the events of one XML file. An element's name comes without its namespace."""

    def start(self, namespace: str, name: str, attributes: Attributes) -> bool:
        """Take note of an element, and return whether to read what is in it, and its end."""
        return True

    def end(self, namespace: str, name: str) -> None:
        """Take note of the end of an element that was read."""

    def text(self, text: str) -> None:
        """Take some of the text in an element that is read."""


class ZippedDocument:
    """Only the parts that are read count towards the limit, so pictures may be of any size."""

    def __init__(self, file: DocumentFile) -> None:
        self._file, self._zip = file, zipfile.ZipFile(io.BytesIO(file.data))
        self._most = self._left = max_document_parts(len(file.data))
        self._parts = {
            part.filename.replace("\\", "/").lower(): part for part in self._zip.filelist
        }

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def read(self, part: str) -> bytes:
        with self._zip.open(entry := self._allowed(part)) as stream:
            return stream.read(entry.file_size + 1)  # with no size, all would be unpacked at once

    def walk(self, part: str, reader: XmlReader) -> None:
        """Stream a part through a reader. No tree is built, so memory stays level."""
        parser, depth, skipped = expat.ParserCreate(namespace_separator=" "), 0, 0

        def start(name: str, given: dict[str, str]) -> None:
            nonlocal depth, skipped
            if (depth := depth + 1) > MAX_DEPTH:
                raise ValueError(f"{part} has over {MAX_DEPTH:,} elements open at once")
            if not skipped:
                attributes = {key.rpartition(" ")[2]: value for key, value in given.items()}
                skipped = 0 if reader.start(*name.rpartition(" ")[::2], attributes) else depth

        def end(name: str) -> None:
            nonlocal depth, skipped
            if not skipped:
                reader.end(*name.rpartition(" ")[::2])
            skipped, depth = skipped * (skipped != depth), depth - 1

        def text(characters: str) -> None:
            if not skipped:
                reader.text(characters)

        def entity(*declaration: object) -> None:
            raise ValueError(f"{part} declares an entity, which could unpack to any size")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.EntityDeclHandler = text, entity
        with self._zip.open(self._allowed(part)) as stream:
            # Large blocks, since expat reads a tag anew for each block that it runs through.
            while block := stream.read(16 << 20):
                parser.Parse(block)
        parser.Parse(b"", True)

    def elements(self, part: str, *names: str) -> Iterator[tuple[str, Attributes]]:
        """Yield the name and the attributes of each such element, if there is such a part."""
        if part in self:
            self.walk(part, found := _Listing(names))
            yield from found.elements

    def check_sizes(self, parts: Iterable[str]) -> None:
        """Refuse the document now, if reading these parts would pass the limit."""
        # zipfile gives no more than is stated.
        size = sum(self._parts[part.lower()].file_size for part in parts if part in self)
        if size > self._left:
            raise DocumentError(
                f"this unpacks to over {self._most >> 20:,} MB, the limit for a document of its "
                "size. If you trust it, save it as plain text.",
                self._file.name,
            )

    def _allowed(self, part: str) -> zipfile.ZipInfo:
        if part not in self:
            raise ValueError(f"it lacks {part}")
        entry = self._parts[part.lower()]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{part} is packed in a way that such files never are")
        self.check_sizes([part])
        self._left -= entry.file_size
        return entry


def linked_part(source: str, link: str) -> str:
    """Return the name of the part that a link in the part `source` leads to."""
    path = unquote(link.partition("#")[0])
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(source), path)).lstrip("/")


class _Listing(XmlReader):
    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names
        self.elements: list[tuple[str, Attributes]] = []

    def start(self, namespace: str, name: str, attributes: Attributes) -> bool:
        if name in self._names:
            self.elements.append((name, attributes))
        return True
