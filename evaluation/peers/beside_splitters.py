"""The sentence splitter and the tokeniser beside pySBD and spaCy's rules.

A CoNLL-U file's paragraphs are rebuilt from `# newpar` and `# text`. A treebank has neither, so its
tokens are joined by rule, five sentences to a paragraph. Its token F1 would only measure that rule.
"""

import argparse
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from chunkparse import Tree, read_treebank
from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.treebanks.conllu import read_conllu
from chunkparse.segmenting.splitter import split_text
from chunkparse.support.errors import InputError
from evaluation.common import launch, print_table
from evaluation.timing import Turns, median, one_core, ratio

_NEW_PARAGRAPH = re.compile(r"^(?=# new(?:par|doc))", re.MULTILINE)
_NO_SPACE_BEFORE = re.compile(r"[.,;:?!%)\]}”’]+|''|n['’]t|['’](?:s|re|ve|ll|d|m)?", re.IGNORECASE)
_SENTENCES_A_PARAGRAPH = 5

Split = list[Sequence[str]]
"""A paragraph as the tokens of each sentence."""


class GoldParagraph(NamedTuple):
    text: str
    split: Split


def from_conllu(path: Path) -> Iterator[GoldParagraph]:
    for part in _NEW_PARAGRAPH.split(read_text(path)):
        texts, split = [], Split()
        for sentence in read_conllu(part, str(path)):
            if isinstance(sentence, InputError):
                raise sentence
            texts.append(sentence.text)
            split.append(sentence.written)
        if texts:
            yield GoldParagraph(" ".join(texts), split)


def from_treebank(path: Path) -> Iterator[GoldParagraph]:
    trees = read_treebank(path, skip_bad=True)
    for first in range(0, len(trees), _SENTENCES_A_PARAGRAPH):
        some = trees[first : first + _SENTENCES_A_PARAGRAPH]
        yield GoldParagraph(" ".join(map(detokenised, some)), [tree.tokens for tree in some])


def detokenised(tree: Tree) -> str:
    parts, clings = [], True
    for token, tag in zip(tree.tokens, tree.tags, strict=True):
        closes = tag in ("''", "HYPH") or (tag != "``" and _NO_SPACE_BEFORE.fullmatch(token))
        parts.append(token if clings or closes else f" {token}")
        clings = tag in ("``", "HYPH", "$") or token in ("(", "[")
    return "".join(parts)


def chunkparse_split(text: str) -> Split:
    return [sentence.tokens for sentence in split_text(text)]


def peers() -> dict[str, Callable[[str], Split]]:
    import pysbd
    import spacy

    segmenter, nlp = pysbd.Segmenter(language="en", clean=False), spacy.blank("en")
    nlp.add_pipe("sentencizer")
    return {
        f"pySBD {pysbd.__version__}": lambda text: [[found] for found in segmenter.segment(text)],
        f"spaCy {spacy.__version__}, `sentencizer`": lambda text: [
            [token.text for token in sentence] for sentence in nlp(text).sents
        ],
    }


def spans(parts: Iterable[str]) -> set[tuple[int, int]]:
    """Where each part lies, counting no white space."""
    sizes = (len("".join(part.split())) for part in parts)
    return set(pairwise(accumulate(filter(None, sizes), initial=0)))


def f1(gold: Iterable[Iterable[str]], found: Iterable[Iterable[str]]) -> float:
    """A sentence or a token is right if both its ends are."""
    pairs = list(zip(map(spans, gold), map(spans, found), strict=True))
    return 200 * sum(len(a & b) for a, b in pairs) / sum(len(a) + len(b) for a, b in pairs)


def split_all(split: Callable[[str], Split], gold: Sequence[GoldParagraph]) -> list[Split]:
    return [split(paragraph.text) for paragraph in gold]


def accuracy(split: Callable[[str], Split], gold: Sequence[GoldParagraph]) -> list[object]:
    found = split_all(split, gold)
    both = [paragraph.split for paragraph in gold], found
    sentences = f1(*([map("".join, part) for part in parts] for parts in both))
    tokens = f1(*([[token for s in part for token in s] for part in parts] for parts in both))
    tokenises = any(len(sentence) > 1 for part in found for sentence in part)
    return [sentences, tokens if tokenises else "-"]


def unchanged_by_wrapping(gold: Sequence[GoldParagraph], width: int) -> float:
    """The share of our sentences that are the same when each paragraph is hard-wrapped."""
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    texts = [p.text for p in gold], [wrapper.fill(p.text) for p in gold]
    return f1(*([map("".join, chunkparse_split(text)) for text in some] for some in texts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="CoNLL-U files or treebanks.")
    parser.add_argument("--wrap", type=int, nargs="*", default=[], metavar="WIDTH")
    Turns(seconds=2).add_options(parser)
    arguments = parser.parse_args()
    systems = {"chunkparse": chunkparse_split, **peers()}
    for path in arguments.paths:
        gold = list((from_conllu if path.suffix == ".conllu" else from_treebank)(path))
        with one_core():
            passes = {name: partial(split_all, split, gold) for name, split in systems.items()}
            seconds = Turns.given(arguments).times(passes)
        size, spacy = sum(len(paragraph.split) for paragraph in gold), [*seconds.values()][-1]
        rows = [
            [name, *accuracy(systems[name], gold), median(size / own), ratio(spacy, own)]
            for name, own in seconds.items()
        ]
        headings = ["System", "Sentence F1", "Token F1", "Sentences/s", "× spaCy"]
        if path.suffix != ".conllu":
            del headings[2]
            rows = [row[:2] + row[3:] for row in rows]
        print_table(f"{path}: {len(gold):,} paragraphs", headings, rows)
        for width in arguments.wrap:
            same = unchanged_by_wrapping(gold, width)
            print(f"\nWrapped at {width}, against not wrapped: sentence F1 {same:.2f}")


if __name__ == "__main__":
    launch(main)
