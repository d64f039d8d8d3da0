"""The sentences of a document."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from chunkparse.formats.io.streaming import whole_document
from chunkparse.formats.text.inputs import InputMode, InputOptions, PartLists
from chunkparse.formats.text.markup.epub_text import read_epub
from chunkparse.formats.text.markup.html_text import read_html
from chunkparse.formats.text.markup.markdown_text import read_markdown
from chunkparse.formats.text.markup.odt_text import read_odt
from chunkparse.formats.text.markup.passages import DocumentFile, Passage
from chunkparse.formats.text.markup.pdf.reader import read_pdf
from chunkparse.formats.text.markup.rtf_text import read_rtf
from chunkparse.formats.text.markup.word_text import read_docx
from chunkparse.formats.text.parts import parts_of
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.trees.tree import Sentence
from chunkparse.trees.typed_text import spaces_of

_READERS = {
    "html": read_html,
    "markdown": read_markdown,
    "docx": read_docx,
    "odt": read_odt,
    "rtf": read_rtf,
    "epub": read_epub,
    "pdf": read_pdf,
}


def read_passages(
    blocks: Iterable[bytes], file_format: str, file: str, options: InputOptions
) -> list[Passage]:
    """A document that cannot be read is refused at once, before any sentence."""
    whole = DocumentFile(whole_document(blocks, file), file, options.encoding, options.notify)
    return list(_READERS[file_format](whole))


def passage_parts(passages: Iterable[Passage], file: str, mode: InputMode) -> PartLists:
    return iter([list(parts_of(passages, lambda p: len(p.text), partial(_sentences, mode), file))])


def _sentences(
    mode: InputMode, passages: Iterable[Passage], segmenter: Segmenter
) -> Iterator[Sentence]:
    for passage in passages:
        text = passage.text
        found = split_text(text, segmenter) if mode == "text" else [raw_sentence(text, segmenter)]
        for sentence in found:
            if sentence.offsets:  # they count in text that the user never sees
                line, spaces = passage.line_at(sentence.offsets[0][0]), spaces_of(sentence.offsets)
                yield replace(sentence, offsets=None, line=line, spaces=spaces)
