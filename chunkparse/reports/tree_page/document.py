"""The page round the trees. It is written as they come, and asks the network for nothing."""

import base64
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any, BinaryIO

from chunkparse.reports.templating import page_template


@cache
def macros() -> Any:
    return page_template("tree_page/parts.html").module


@contextmanager
def tree_page(
    stream: BinaryIO,
    title: str,
    note: str = "",
    pattern: str | None = None,
    closing_note: Callable[[], str] = str,
) -> Iterator[Callable[[str], None]]:
    """Takes the sections of `sentence_section`, and ends the page when the block ends."""
    script = files(__package__).joinpath("choose.js").read_text(encoding="utf-8")
    # The page's policy lets this script run, and no other.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    shown, finished = 0, False

    def add(sections: str) -> None:
        nonlocal shown
        shown += sections.count("<section")
        stream.write(sections.encode())

    add(macros().start(title, note, pattern, digest))
    try:
        yield add
        finished = True
    finally:  # also after bad input or Ctrl-C, what was drawn is a whole page
        add(macros().end(shown, finished, pattern is not None, closing_note(), script))
        stream.flush()
