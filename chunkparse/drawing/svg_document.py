"""Many SVG drawings, one under another, as one SVG document."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

_SIZE = re.compile(r'<svg [^>]*?width="(\d+)" height="(\d+)"')


@contextmanager
def svg_document(stream: BinaryIO) -> Iterator[Callable[[str], None]]:
    """Takes `<svg>` elements, one a line, and writes the document when the block ends.

    Its first tag states the size of the whole, so the drawings wait in a temporary file.
    """
    width = height = 0

    def add(lines: str) -> None:
        nonlocal width, height
        for size in _SIZE.finditer(lines):
            drawing = lines[size.start() + len("<svg") : lines.index("\n", size.end()) + 1]
            waiting.write(f'<svg y="{height}"{drawing}'.encode())
            width, height = max(width, int(size[1])), height + int(size[2])

    with tempfile.SpooledTemporaryFile(1 << 22) as waiting:
        try:
            yield add
        finally:  # also after bad input or Ctrl-C, what was drawn is a whole document
            stream.write(
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
                f'viewBox="0 0 {width} {height}">\n'
                '<rect width="100%" height="100%" fill="#fff"/>\n'.encode()
            )
            waiting.seek(0)
            shutil.copyfileobj(waiting, stream)
            stream.write(b"</svg>\n")
            stream.flush()


def caption(text: str) -> str:
    """A line of our own text, as a drawing for the document."""
    return (
        f'<svg width="{8 * len(text) + 28}" height="26"><text x="14" y="22" font-size="12" '
        f'font-family="monospace" fill="#667080">{text}</text></svg>\n'
    )
