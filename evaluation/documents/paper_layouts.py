"""How many of a paper's sentences are read whole and in order, in many layouts and formats.

A text is set with headings, notes, floats, running heads and line numbers. The right sentences are
those of the same text as plain paragraphs. Spaces and hyphens do not count, since a PDF does not
say whether a hyphen at a line's end belongs to the word.
"""

import argparse
import re
import tempfile
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path

from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.text.files import sentences_in
from chunkparse.segmenting.splitter import split_text
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table, require
from evaluation.documents import typesetting

_PLAIN_PARAGRAPH = re.compile(r"[A-Z][A-Za-z0-9 ,.;:()'?-]{150,900}\.")
_LABELS = re.compile(r"(?i)abstract|fig(?:ure)?|table|[\d\W]|\b[IVX]+\b")


def spelling(sentence: Sentence) -> str:
    return re.sub("[-–—]", "", "".join(sentence.tokens)).replace("’", "'")


def scored(file: Path, paragraphs: Sequence[str]) -> tuple[int, int, list[str]]:
    """Return how many sentences are right, how many there are, and those that should not be."""
    wanted = [spelling(sentence) for text in paragraphs for sentence in split_text(text)]
    found = list(sentences_in([file]))
    matcher = SequenceMatcher(None, wanted, list(map(spelling, found)), autojunk=False)
    others = "|".join(
        re.escape(_LABELS.sub("", " ".join(sentence.tokens)))
        for text in typesetting.OTHER_TEXT
        for sentence in split_text(text)
    )
    stray = [
        " ".join(sentence.tokens)
        for sentence in found
        if spelling(sentence) not in wanted
        and not re.fullmatch(f"(?i)(?:{others})*", _LABELS.sub("", " ".join(sentence.tokens)))
    ]
    return sum(block.size for block in matcher.get_matching_blocks()), len(wanted), stray


def papers(paragraphs: Sequence[str], folder: Path, only: str) -> Iterator[tuple[str, Path]]:
    for layout in (*typesetting.LATEX, *typesetting.OFFICE):
        stem = folder / re.sub(r"\W+", "-", layout.lower())
        if not re.search(only, layout):
            continue
        require("pdflatex" if layout in typesetting.LATEX else "soffice")
        if layout in typesetting.LATEX:
            yield layout, typesetting.latex_paper(layout, paragraphs, stem)
        else:
            for suffix in ("pdf", *("docx", "odt", "rtf", "epub", "html") * (layout == "Writer")):
                yield (
                    f"{layout}, {suffix}",
                    typesetting.office_paper(layout, paragraphs, stem, suffix),
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="prose with a paragraph on each line")
    parser.add_argument("--paragraphs", type=int, default=50)
    parser.add_argument("--only", default="", help="a pattern for the names of the layouts")
    parser.add_argument("--keep", type=Path, help="a folder to keep the papers in")
    parser.add_argument("--show", action="store_true", help="print the stray sentences")
    arguments = parser.parse_args()
    lines = filter(_PLAIN_PARAGRAPH.fullmatch, read_text(arguments.text).splitlines())
    paragraphs, rows = list(lines)[: arguments.paragraphs], []
    with tempfile.TemporaryDirectory() as scratch:
        for name, file in papers(paragraphs, arguments.keep or Path(scratch), arguments.only):
            right, total, stray = scored(file, paragraphs)
            rows.append([name, total, 100 * right / total, len(stray)])
            print(
                *(f"{name}: {sentence}\n" for sentence in stray if arguments.show), sep="", end=""
            )
    print_table("Papers", ["Layout", "Sentences", "Whole and in order, %", "Stray"], rows)


if __name__ == "__main__":
    launch(main)
