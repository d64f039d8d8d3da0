"""Rebuilds the text that a treebank's sentences were typed as, since few treebanks keep spaces.

Most of it follows from the marks themselves: a comma clings to the left, and `¿` to the right.
The rest are the habits of one treebank, which a `Typist` counts first.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple, Self

import regex

from chunkparse.segmenting.characters import LETTERS, UNSPACED, folded, shapes_of
from chunkparse.segmenting.marks import is_stop
from chunkparse.trees.tree import Place, Tree
from chunkparse.trees.typed_text import spaces_of

_TYPED = {
    **{"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"},
    **{"``": '"', "''": '"', "`": "'", "\\/": "/", "\\*": "*"},
}
_ESCAPE = regex.compile(r"-[LR][RSC]B-|\\[/*]|^(?:``|''|`)$")
_OPENING_QUOTES = frozenset({"``", "`", "„", "‚", ",,"})
_CLOSING_QUOTES = frozenset({"''", "”"})
_TWO_WAY_QUOTES = frozenset("\"'“‘’«»‹›")
_CLINGS_LEFT = frozenset(",;:%‰،؛、，；：")
_ELIDED = regex.compile(r"\p{L}+['’]")
_VOWEL = regex.compile(r"(?i)[aeiouyhœæ]")
_ENGLISH_CLITIC = regex.compile(r"(?i)n['’]t|['’](?:s|re|ve|ll|d|m)")
_ENGLISH_PAIRS = frozenset({("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")})
_COMMONEST = 100


class TypedSentence(NamedTuple):
    """A sentence as it may have been typed, and where each of the treebank's tokens is in it."""

    text: str
    places: list[Place]

    @classmethod
    def of(cls, tokens: Sequence[str], spaces: Sequence[bool]) -> Self:
        """Join tokens, each of which has a space before it or not."""
        parts = []
        places = []
        end = 0
        for token, space in zip(tokens, spaces, strict=True):
            parts.append(" " * space + token)
            start = end + space
            end = start + len(token)
            places.append((start, end))
        return cls("".join(parts), places)


def typed_form(token: str) -> str:
    """Return a token without the escapes of the Penn Treebank.

    >>> typed_form("-LSB-"), typed_form("``"), typed_form("dog")
    ('[', '"', 'dog')
    """
    return token if token.isalnum() else _ESCAPE.sub(lambda found: _TYPED[found[0]], token)


@dataclass(frozen=True)
class Typist:
    """Puts spaces between tokens as the writers of one treebank's text would have.

    Attributes:
        english: Whether `n't` and `'s` belong to the word before. In Dutch, `'s` does not.
        unspaced: Whether the script has no spaces between words.
        splits_hyphens: Whether the treebank makes three tokens of a word with a hyphen.
        enclitics: Tokens that are written as the end of the word before, such as `-il` or `nya`.
        common_words: The commonest words. After `Industrie-`, such a word is a conjunction.
    """

    english: bool = False
    unspaced: bool = False
    splits_hyphens: bool = False
    enclitics: frozenset[str] = frozenset()
    common_words: frozenset[str] = frozenset()

    @classmethod
    def of(cls, trees: Sequence[Tree], english: bool = False) -> Self:
        """Return the typist for a treebank, whose joined words have been taken apart."""
        counts = Counter(chain.from_iterable(tree.tokens for tree in trees))
        starts: Counter[str] = Counter()
        for token, count in counts.items():
            starts[shapes_of(token[:1])] += count
        unspaced = sum(starts[shape] for shape in UNSPACED) > sum(starts[s] for s in LETTERS)
        hyphenated = sum(count for token, count in counts.items() if "-" in token[1:-1])
        with_hyphen = {
            token
            for token, count in counts.items()
            if token[:1] == "-" and token[1:2].islower() and (len(token) < 8 or count > 1)
        }
        return cls(
            english,
            unspaced,
            splits_hyphens=not english and counts["-"] > 10 * hyphenated,
            enclitics=frozenset(() if english else with_hyphen | _bare_enclitics(trees, counts)),
            common_words=frozenset(token for token, _ in counts.most_common(_COMMONEST)),
        )

    def typed(self, tree: Tree) -> TypedSentence:
        """Return a tree's sentence as running text.

        >>> tokens = ("«", "Qu'", "as", "-tu", "vu", "?", "»")
        >>> Typist(enclitics=frozenset({"-tu"})).typed(Tree(tokens, ("X",) * 7)).text
        "«Qu'as-tu vu?»"
        """
        return TypedSentence.of(list(map(typed_form, tree.tokens)), self._spaces(tree))

    def _spaces(self, tree: Tree) -> Sequence[bool]:
        """Return whether a space comes before each token."""
        if tree.offsets:
            return spaces_of(tree.offsets)
        spaces = [False] * len(tree.tokens)
        sides = _sides(tree)
        for at, (before, token) in enumerate(pairwise(tree.tokens), 1):
            if self.unspaced:
                # Only words of another script are set apart, and only from each other.
                spaces[at] = {*shapes_of(before[-1:] + token[:1])} <= {*LETTERS, "9"}
            elif tree.spaces and not tree.spaces[at]:
                continue
            elif sides[at - 1] != "opens" and sides[at] != "closes":
                is_hyphen = "HYPH" in tree.tags[at - 1 : at + 1]
                spaces[at] = not (is_hyphen or self._touch(before, token))
        return spaces

    def _touch(self, before: str, token: str) -> bool:
        """Return whether two tokens are parts of one written word."""
        if token in self.enclitics:
            return before[-1:].isalnum() or (before == "-" and self.splits_hyphens)
        if self.english and (before.lower(), token) in _ENGLISH_PAIRS:
            return True
        if before.isalnum() and token.isalnum():
            return False
        if self.english and _ENGLISH_CLITIC.fullmatch(token):
            return True
        if "/" in (before, token) or (self.splits_hyphens and "-" in (before, token)):
            return True
        if _ELIDED.fullmatch(before):
            return not self.english and bool(_VOWEL.match(unicodedata.normalize("NFD", token)))
        if before[-1:] == "-" and before[:-1].isalpha():  # a prefix: ex- ministre
            return token.isalpha() and token not in self.common_words
        is_currency = len(before) == 1 and unicodedata.category(before) == "Sc"
        return is_currency and token[:1].isdigit()


def _sides(tree: Tree) -> list[str]:
    """Return for each token whether it "opens" something, "closes" something, or neither."""
    sides = []
    in_quote = {True: False, False: False}  # for single and for double quotes
    for at, (token, tag) in enumerate(zip(tree.tokens, tree.tags, strict=True)):
        if token.isalnum() or not token:
            sides.append("")
        elif token in _TWO_WAY_QUOTES or token in _OPENING_QUOTES or token in _CLOSING_QUOTES:
            single = folded(typed_form(token)) == "'"
            if token in _OPENING_QUOTES or tag == "``":
                opens = True
            elif token in _CLOSING_QUOTES or tag in ("''", "POS"):
                opens = False
            else:  # a quotation may have begun in an earlier sentence
                rest = tree.tokens[at + 1 : at + 2]
                opens = not in_quote[single] and bool(rest) and _side(rest[0]) != "closes"
            in_quote[single] = opens
            sides.append("opens" if opens else "closes")
        else:
            sides.append(_side(token))
    return sides


def _side(token: str) -> str:
    mark = typed_form(token)
    category = unicodedata.category(mark) if len(mark) == 1 else ""
    if category == "Ps" or mark in ("¿", "¡"):
        return "opens"
    return "closes" if category == "Pe" or mark in _CLINGS_LEFT or is_stop(mark) else ""


def _bare_enclitics(trees: Sequence[Tree], counts: Counter[str]) -> set[str]:
    """Return the tokens that are written as suffixes although nothing marks them so.

    Such a token is frequent and never capitalised. It often ends a phrase, as no preposition
    does, and many other words of the treebank are a word with that ending.
    """
    least = max(counts.total() // 200, 20)
    found = set()
    for token, count in counts.most_common(_COMMONEST):
        if count < least or not token.islower() or counts[token.title()] > count // 200:
            continue
        stems = (word.removesuffix(token) for word in counts if word.endswith(token))
        derived = sum(len(stem) > 2 and stem in counts for stem in stems)
        if derived < max(len(counts) // 250, 5):
            continue
        pairs = chain.from_iterable(pairwise(tree.tokens) for tree in trees)
        final = sum(word == token and after in (".", ",") for word, after in pairs)
        if final > count // 20:
            found.add(token)
    return found
