"""A file that comes piece by piece, as on standard input: its dialect, and its whole trees."""

from collections.abc import Iterable, Iterator
from itertools import chain

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.treebanks.asides import is_prose_with_asides
from chunkparse.formats.treebanks.blocks import starts_root
from chunkparse.formats.treebanks.detection import detect
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.chunks import CHUNKS
from chunkparse.formats.treebanks.dialects.penn import PENN
from chunkparse.formats.treebanks.foreign import ForeignFormat
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_LINE

_LONGEST_HEADER = 1 << 20


def joined_text(pieces: Iterable[TextPiece]) -> str:
    return "\n".join(line for piece in pieces for line in piece.lines())


def whole_sentences(pieces: Iterable[TextPiece], bracketed: bool) -> Iterator[TextPiece]:
    """Pieces that end where a sentence does: after a tree, or else after a blank line.

    One that never ends is cut at the length of the longest line.
    """
    lines: list[str] = []
    first = 1
    depth = 0
    size = 0
    for piece in pieces:
        end = 0
        new = piece.lines()
        roots = (at for at in reversed(range(len(new))) if starts_root(new[at]))
        if bracketed and (root := next(roots, None)) is not None:
            # Whatever is open there is cut off, so the brackets before it need no counting.
            lines = lines + new[:root]
            new = new[root:]
            end = len(lines)
            depth = 0
            size = 0
        for line in new:
            lines.append(line)
            depth += line.count("(") - line.count(")")
            size += len(line) + 1
            if size > MAX_LINE or (depth <= 0 if bracketed else not line.strip()):
                end = len(lines)
                depth = 0
                size = 0
        if end:
            yield TextPiece("\n".join(lines[:end]), first)
            lines = lines[end:]
            first = first + end
    yield TextPiece("\n".join(lines), first)


def holds_trees(start: str) -> bool:
    """True if a file that starts so is a treebank in any dialect."""
    found = detect(TreebankFile(start, ""))
    if not isinstance(found, Dialect) or found is CHUNKS:
        return False
    return not (found.bracketed and is_prose_with_asides(start, meant=False))


def detect_in_stream(pieces: Iterable[TextPiece], file: str) -> tuple[Dialect, Iterator[TextPiece]]:
    """The dialect that the first trees show, or else Penn's, and all the pieces again."""
    rest = iter(pieces)
    head: list[TextPiece] = []
    found = None
    size = checked = 0
    for piece in rest:
        head.append(piece)
        size += len(piece.text)
        if size > 2 * checked or piece.paused:  # so that a long header is not read over and over
            found = detect(TreebankFile(joined_text(head), file))
            checked = size
            if isinstance(found, Dialect) or size > _LONGEST_HEADER or (piece.paused and size):
                break
    else:
        found = detect(TreebankFile(joined_text(head), file))
    if isinstance(found, ForeignFormat):
        raise InputError(found.refusal, file)
    return PENN if found is None or found is CHUNKS else found, chain(head, rest)
