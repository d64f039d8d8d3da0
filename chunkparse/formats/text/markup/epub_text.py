"""The text of an EPUB book: its chapters in reading order, without its table of contents."""

import html
import re

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.html_text import read_html
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.formats.text.markup.zipped_xml import ZippedDocument, linked_part

_INNER_LINK = re.compile(
    rb"""(?is)<a\s[^<>]*?href=["'](?!\w+:)[^<>]*+>((?>(?:[^<]++|<(?!/?a\b))*))</a>"""
)
_LONGEST_ENTRY = 200  # characters in a line of a table of contents


def read_epub(file: DocumentFile) -> list[Passage]:
    with reading("EPUB", file.name):
        parts = ZippedDocument(file)
        listed = parts.elements("META-INF/encryption.xml", "CipherReference")
        locked = {linked_part("", reference.get("URI", "")) for _, reference in listed}
        chapters, contents = _chapters(parts)
        parts.check_sizes(chapters)
        passages = []
        for chapter in chapters:
            if chapter in locked:
                cause = "this book is locked by DRM, so its text cannot be read."
                raise DocumentError(f"{cause} Get a copy with no DRM.", file.name)
            page = DocumentFile(parts.read(chapter), f"{file.name}/{chapter}", None, file.notify)
            own = _without_contents(read_html(page), page.data, chapter in contents)
            passages += [Passage(passage.text) for passage in own]
        return passages


def _without_contents(passages: list[Passage], page: bytes, is_listed: bool) -> list[Passage]:
    """EPUB 2 has its table of contents as an ordinary page, which the book's guide may list."""
    links = (re.sub(rb"<[^<>]*>", b"", link) for link in _INNER_LINK.findall(page))
    entries = {"".join(html.unescape(link.decode(errors="replace")).split()) for link in links}
    others = [passage for passage in passages if "".join(passage.text.split()) not in entries]
    is_contents = is_listed or len(passages) > 3 * len(others)
    if not is_contents:
        return passages
    # The same page may go on with the first chapter.
    return others if any(len(passage.text) > _LONGEST_ENTRY for passage in others) else []


def _chapters(parts: ZippedDocument) -> tuple[list[str], set[str]]:
    """Return the pages in reading order, and those that the guide calls a table of contents."""
    roots = [root for _, root in parts.elements("META-INF/container.xml", "rootfile")]
    if not roots or (package := roots[0]["full-path"]) not in parts:
        raise ValueError("it has no list of its chapters")
    listed = list(parts.elements(package, "item", "itemref", "reference"))
    items = {item.get("id"): item for name, item in listed if name == "item"}
    in_order = (items[entry["idref"]] for name, entry in listed if name == "itemref")
    chapters = [
        linked_part(package, item["href"])
        for item in in_order
        if "nav" not in item.get("properties", "").split()
        and not item.get("media-type", "").startswith("image/")
    ]
    guide = (entry for name, entry in listed if name == "reference" and entry.get("type") == "toc")
    contents = {linked_part(package, entry.get("href", "")) for entry in guide}
    return chapters, contents if len(chapters) > 1 else set()
