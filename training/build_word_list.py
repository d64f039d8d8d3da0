"""Builds the tokeniser's English word list: python training/build_word_list.py TEXT..."""

import argparse
import gzip
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from chunkparse.formats.io.decoding import read_text
from chunkparse.segmenting.word_list import WORD_LIST, WordKind

_WORD = re.compile(r"(?<![\w-])[A-Za-z]+(?:-[A-Za-z]+)*(?![\w-])")
_AFTER_SENTENCE = re.compile(r"(?:[a-z]{4}[.?!][\"”']? +|\n)[\"“']?\Z")
_AFTER_WORD = re.compile(r"[a-z] \Z")


def entries(texts: Iterable[str]) -> Iterator[tuple[str, WordKind]]:
    """Each word that occurs twice, with what a capital letter on it suggests."""
    total, lower, initial, inner, stopped = (Counter[str]() for _ in range(5))
    for text in texts:
        for found in _WORD.finditer(text):
            word = found[0].lower()
            start = found.start()
            total[word] += 1
            stopped[word] += text.startswith(".", found.end())
            if found[0].islower():
                lower[word] += 1
            elif found[0].istitle():
                before = text[max(start - 12, 0) : start]
                initial[word] += bool(_AFTER_SENTENCE.search(before))
                inner[word] += bool(_AFTER_WORD.search(before))
    for word, count in sorted(total.items()):
        abbreviation = len(word) < 7 and count > 3 and stopped[word] > 0.7 * count
        if count < 2 or abbreviation:
            continue
        if "-" in word:
            if word.count("-") == 1 and count > total[word.replace("-", "")]:
                yield word, WordKind.OTHER
        elif lower[word] >= 5 and initial[word] >= 4 + 6 * inner[word]:
            yield word, WordKind.OPENER
        elif lower[word] >= 2 + 8 * inner[word]:
            yield word, WordKind.COMMON
        else:
            yield word, WordKind.OTHER


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path, nargs="+", help="Edited prose, a paragraph a line.")
    found = list(entries(map(read_text, parser.parse_args().texts)))
    lines = (" ".join(word for word, kind in found if kind is wanted) for wanted in WordKind)
    WORD_LIST.write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))
    print(dict(Counter(kind.name for _, kind in found)))


if __name__ == "__main__":
    main()
