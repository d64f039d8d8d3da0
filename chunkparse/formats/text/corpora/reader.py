"""The sentences of a corpus file that has a word a line, or markup in its prose."""

from collections.abc import Callable, Iterator
from itertools import chain

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.corpora.cleaned_prose import cleaned_parts
from chunkparse.formats.text.corpora.conllu_words import ConlluReader
from chunkparse.formats.text.corpora.gutenberg import GutenbergMarkup
from chunkparse.formats.text.corpora.tagged_prose import CorpusMarkup
from chunkparse.formats.text.corpora.vertical import VerticalReader
from chunkparse.formats.text.corpora.word_lines import word_line_parts
from chunkparse.formats.text.inputs import InputOptions, PartLists
from chunkparse.formats.text.prose_check import ProseCheck

_SAMPLE = 1 << 16  # characters


def read_corpus(
    pieces: Iterator[TextPiece],
    form: str,
    file: str,
    options: InputOptions,
    check: ProseCheck,
    found_nothing: Callable[[str], None],
) -> PartLists:
    """The pieces must be whole lines. `found_nothing` is told if the file has no markup."""
    first: list[TextPiece] = []
    size = 0
    for piece in pieces:
        first.append(piece)
        size += len(piece.text)
        if size > _SAMPLE or piece.paused:
            break
    lines = [line for piece in first for line in piece.lines()]
    pieces = chain(first, pieces)
    keeps_tags = options.mode in ("conll", "tagged")
    if form == "conllu":
        yield from word_line_parts(pieces, ConlluReader(file, options.keep, keeps_tags), file)
    elif form == "vertical":
        yield from word_line_parts(
            pieces, VerticalReader(file, options.keep, keeps_tags, lines), file
        )
    else:
        markup: GutenbergMarkup | CorpusMarkup
        if form == "gutenberg":
            markup = GutenbergMarkup(file, options.keep, lines)
        else:
            markup = CorpusMarkup(file, options.keep, lines, options.notify)
        yield from cleaned_parts(pieces, markup, options.mode, file, check)
        if not markup.has_markup:
            found_nothing("markup")
