"""The names under which files are listed. They are labels, and none is ever used as a path."""

import re
import unicodedata
from collections.abc import Container

from chunkparse.support.text import visible

_LONGEST = 200  # characters
_EXTENSION = re.compile(r"(?i)(\.[a-z0-9]{1,10})?(\.(gz|bz2|xz))?\Z", re.ASCII)


def as_shown(name: str) -> str:
    """Return the one spelling of a name, so that two names that look alike are alike."""
    return visible(unicodedata.normalize("NFC", name))


def upload_name(name: str, folder: str = "") -> str:
    r"""Return the label of a dropped file, with the dropped folder that it was found in.

    >>> upload_name(r"C:\Users\me\essay.txt"), upload_name("ana.txt", "/class 1/week 2")
    ('essay.txt', 'class 1/week 2/ana.txt')
    """
    last_part = re.split(r"[/\\]", name)[-1] or "file"
    parts = [part for part in folder.split("/") if part]
    return as_shown("/".join([*parts, last_part])[-_LONGEST:])


def unused_name(name: str, taken: Container[str]) -> str:
    """Return the name or, if it is taken, the name with a number before its last part.

    >>> unused_name("class/ana.txt", {"class/ana.txt"})
    'class/(2) ana.txt'
    """
    folder, slash, last_part = name.rpartition("/")
    number = 1
    while name in taken:
        number += 1
        name = f"{folder}{slash}({number}) {last_part}"
    return name


def extension_of(name: str) -> str:
    """Return the ending by which a reader tells the format. It has only dots, letters and digits.

    >>> extension_of("D: notes.TXT"), extension_of("all.tar.gz"), extension_of("a.b:c")
    ('.txt', '.tar.gz', '')
    """
    found = _EXTENSION.search(name)
    return found[0].lower() if found else ""
