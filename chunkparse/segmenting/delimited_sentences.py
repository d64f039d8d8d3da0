"""Splits a string whose writer has already marked its tokens or its sentences."""

import re

from chunkparse.segmenting.boundaries import CLOSING
from chunkparse.segmenting.marks import is_stop
from chunkparse.segmenting.segmenter import GivenTokeniser, Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.trees.tree import Place, Sentence

_LINE = re.compile(r"[^\r\n]+")
_PARAGRAPH = re.compile(r"\S(?:[^\n]|\n(?![^\S\n]*\n))*")


def delimited_sentences(
    text: str, segmenter: Segmenter | None, ends: str, paragraphs: bool = True
) -> list[Sentence]:
    """Return the sentences that have any token, with offsets into the text.

    Parameters:
        text: The whole text.
        segmenter: The tokeniser, or None if tokens are what white space divides.
        ends: Where sentences end: where the "splitter" finds, at the ends of "lines" too, at
            "only lines", or nowhere, so that there is "one".
        paragraphs: Whether a blank line ends a sentence for the splitter.
    """
    if ends == "one" or not paragraphs:
        text = re.sub(r"[\r\n]", " ", text) if ends in ("one", "splitter") else text
    if ends == "splitter" and segmenter:
        return list(split_text(text, segmenter))
    found: list[Sentence] = []
    for part in (_PARAGRAPH if ends == "splitter" else _LINE).finditer(text):
        whole = raw_sentence(part[0], segmenter or _BETWEEN_SPACES, part.start())
        if ends in ("one", "only lines"):
            found.append(whole)
        elif segmenter is None:
            found += _cut_after_stops(whole)
        else:
            for each in split_text(part[0], segmenter):
                offsets = tuple((part.start() + a, part.start() + b) for a, b in each.offsets or ())
                found.append(Sentence(each.tokens, offsets=offsets))
    return [sentence for sentence in found if sentence.tokens]


def _between_spaces(text: str) -> list[Place]:
    return [token.span() for token in re.finditer(r"\S+", text)]


_BETWEEN_SPACES = GivenTokeniser(_between_spaces)


def _cut_after_stops(tokenised: Sentence) -> list[Sentence]:
    """End a sentence after each token that is a stop, and any closing marks that follow it."""
    tokens, offsets, sentences = tokenised.tokens, tokenised.offsets or (), []
    start, stopped = 0, False
    for position, token in enumerate([*tokens, ""]):
        in_quote = tokens[start:position].count('"') % 2 if stopped else False
        clings = is_stop(token) or (token in CLOSING and (token != '"' or in_quote))
        if not token or (stopped and not clings):
            sentences.append(Sentence(tokens[start:position], offsets=offsets[start:position]))
            start, stopped = position, False
        stopped |= is_stop(token)
    return sentences
