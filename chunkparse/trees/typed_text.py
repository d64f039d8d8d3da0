"""A sentence as it was typed, as in *Anna's* and *didn't*, for showing to people."""

import re
from collections.abc import Sequence
from itertools import chain, islice, pairwise

from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.tree import Place, Tree

_CLINGS_LEFT = re.compile(r"(?i)[.,;:!?%)\]}]+|''|'|n't|'(?:s|re|ve|ll|d|m)")
_CLINGS_RIGHT = frozenset({"(", "[", "{", "``", "`", "$", "£", "€"})
_CONTRACTIONS = frozenset({("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")})


def spaces_of(offsets: Sequence[Place]) -> tuple[bool, ...]:
    """Return whether anything came between each token and the one before it."""
    return (False, *(start > end for (_, end), (start, _) in pairwise(offsets)))


def spaced_tokens(tree: Tree) -> list[str]:
    """Return each token with the space before it, if it had one. An empty element is blank.

    Where the text is not known, as in a treebank, the usual English spacing is guessed.

    >>> "".join(spaced_tokens(Tree.from_string("(S (NNP Ann) (VBD did) (RB n't) (. .))")))
    "Ann didn't."
    """
    spaces = spaces_of(tree.offsets) if tree.offsets else tree.spaces or guessed_spaces(tree)
    return [
        "" if tag == "-NONE-" else " " * space + token
        for space, token, tag in zip(spaces, tree.tokens, tree.tags, strict=False)
    ]


def respaced(parts: Sequence[str]) -> list[str]:
    """Give the usual English spacing to stretches of a sentence, whose tokens are set apart.

    >>> respaced(["Ann did", "n't", "go ."])
    ['Ann did', "n't", ' go.']
    """
    split = [part.split() for part in parts]
    tokens = tuple(chain.from_iterable(split))
    spaced = iter(spaced_tokens(Tree(tokens, ("",) * len(tokens))))
    return ["".join(islice(spaced, len(own))) for own in split]


def guessed_spaces(tree: Tree) -> list[bool]:
    """Return whether the usual English spacing has a space before each token."""
    forms = [form.lower() for form in lookup_forms(tree.tokens)]
    return [False] + [
        not (
            _CLINGS_LEFT.fullmatch(form)
            or before in _CLINGS_RIGHT
            or (before, form) in _CONTRACTIONS
            or "HYPH" in tags
        )
        for (before, form), tags in zip(pairwise(forms), pairwise(tree.tags), strict=True)
    ]
