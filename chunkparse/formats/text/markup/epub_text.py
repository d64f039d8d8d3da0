"""The text of an EPUB book: its chapters in reading order, without its table of contents."""

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.html_text import read_html
from chunkparse.formats.text.markup.passages import DocumentFile, Passage, reading
from chunkparse.formats.text.markup.zipped_xml import ZippedDocument, linked_part


def read_epub(file: DocumentFile) -> list[Passage]:
    with reading("EPUB", file.name):
        parts = ZippedDocument(file)
        listed = parts.elements("META-INF/encryption.xml", "CipherReference")
        locked = {linked_part("", reference.get("URI", "")) for _, reference in listed}
        passages = []
        for chapter in _chapters(parts):
            if chapter in locked:
                cause = "this book is locked by DRM, so its text cannot be read."
                raise DocumentError(f"{cause} Get a copy with no DRM.", file.name)
            page = DocumentFile(parts.read(chapter), f"{file.name}/{chapter}", None, file.notify)
            passages += [Passage(passage.text) for passage in read_html(page)]
        return passages


def _chapters(parts: ZippedDocument) -> list[str]:
    roots = [root for _, root in parts.elements("META-INF/container.xml", "rootfile")]
    if not roots or (package := roots[0]["full-path"]) not in parts:
        raise ValueError("it has no list of its chapters")
    listed = list(parts.elements(package, "item", "itemref"))
    items = {item.get("id"): item for name, item in listed if name == "item"}
    in_order = (items[entry["idref"]] for name, entry in listed if name == "itemref")
    return [
        linked_part(package, item["href"])
        for item in in_order
        if "nav" not in item.get("properties", "").split()
        and not item.get("media-type", "").startswith("image/")
    ]
