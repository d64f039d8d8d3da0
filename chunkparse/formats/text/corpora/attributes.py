"""What a corpus file says of its texts, such as a year or a writer, for `--keep` to carry along."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.support.errors import excerpt, nearest
from chunkparse.trees.metadata import Metadata

_ATTRIBUTE = re.compile(r"""(?<=\s)([\w:.-]++)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))""")
_JOINERS = re.compile(r"[\s._-]+")
_MOST_NAMES = 200


class Kept(NamedTuple):
    """A sentence's row and metadata. Both are None if nothing is kept."""

    row: int | None
    metadata: Metadata | None


def attributes_in(tag: str) -> dict[str, str]:
    """Return the attributes of an opening tag.

    >>> attributes_in('<text id=t1 title="Salt &amp; rope">')
    {'id': 't1', 'title': 'Salt & rope'}
    """
    return {name: html.unescape("".join(values)) for name, *values in _ATTRIBUTE.findall(tag)}


def _folded(name: str) -> str:
    return _JOINERS.sub(".", name.strip().casefold())


class OpenElements:
    """The attributes of the elements that are open at one place in a file.

    The `year` of `<text>` is called `text.year`, `text_year` or just `year`. If several elements
    have an attribute, its bare name means that of the outermost. A file with kept attributes reads
    like a table: each element that has one of them starts a new row.
    """

    def __init__(self, wanted: Sequence[str], file: str) -> None:
        self._wanted = {name: _folded(name) for name in wanted}
        self._file = file
        self._open: dict[str, dict[str, str]] = {}  # each element's kept values, outermost first
        self._names_met: dict[str, None] = {}
        self._found: set[str] = set()
        self._row = 0
        self._starts_row = True

    def open(self, element: str, attributes: Mapping[str, str]) -> None:
        """Open an element. That closes any other of its name."""
        self.close(element)
        self.add(element, attributes)

    def add(self, element: str, attributes: Mapping[str, str]) -> None:
        """Give an element more attributes, as the lines of a header do one by one."""
        if not self._wanted:
            return
        values = self._open.setdefault(element, {})
        for key, value in attributes.items():
            if len(self._names_met) < _MOST_NAMES:
                self._names_met[f"{element}.{key}" if element else key] = None
            names = (_folded(key), _folded(f"{element}.{key}"))
            for name, folded in self._wanted.items():
                if folded in names:
                    values[name] = value
                    self._found.add(name)
                    self._starts_row |= self._owner(name) == element

    def close(self, element: str) -> None:
        if element in self._open:
            self._starts_row |= any(self._owner(name) == element for name in self._open[element])
            del self._open[element]

    def kept(self) -> Kept:
        """Return what goes with a sentence that starts here."""
        if not self._wanted:
            return Kept(None, None)
        if self._starts_row:
            self._row += 1
            self._starts_row = False
        values: dict[str, str | None] = {}
        for name in self._wanted:
            owner = self._owner(name)
            values[name] = None if owner is None else self._open[owner][name]
        return Kept(self._row, values)

    def check_names(self) -> None:
        """Refuse a name that nothing so far has had."""
        for name in self._wanted:
            if name not in self._found:
                remedy = nearest(name, self._names_met) if self._names_met else "Drop --keep."
                raise DocumentError(f"no attribute is named {excerpt(name)}. {remedy}", self._file)

    def _owner(self, name: str) -> str | None:
        return next((element for element, values in self._open.items() if name in values), None)
