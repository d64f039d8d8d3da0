"""From a tree as annotated to the tree that parsers learn and are scored on."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, compress
from typing import Any, ClassVar, Protocol, TypeVar

from chunkparse.trees.span import Span

WRAPPERS = frozenset({"", "TOP", "ROOT", "VROOT", "S1"})
EMPTY_ELEMENT = "-NONE-"

_LABEL_SUFFIX = re.compile(r"(?<=.)[-=|].*")
_FUNCTION_TAG = re.compile(r"(?<=.)-(?!\d+(?:[-=|]|$))([^-=|]+)")
_INDEX = re.compile(r"(?<=.)[-=]\d+(?=[-=|]|$)")
# Other treebanks use hyphens inside tags, so only Penn's own suffixes are cut from a tag.
_TAG_SUFFIX = re.compile(r"(?<=[A-Z$])(?:[-=]\d+|-(?:SBJ|TMP|LOC|CLR|DIR|PRD|UNF)){1,8}$")
_BRACKET_TAGS = {"(": "-LRB-", ")": "-RRB-"}
_WORDLESS_TAGS = frozenset({EMPTY_ELEMENT, "-DFL-"})
_UTTERANCE_MARKS = frozenset({"/", "-/", "/-"})


class _Bracketed(Protocol):
    """What this file needs of `Tree`, which imports it."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def tokens(self) -> tuple[str, ...]: ...

    @property
    def tags(self) -> tuple[str, ...]: ...

    @property
    def spans(self) -> tuple[Span, ...]: ...

    @property
    def lemmas(self) -> tuple[str | None, ...] | None: ...

    @property
    def spaces(self) -> tuple[bool, ...] | None: ...


_Tree = TypeVar("_Tree", bound=_Bracketed)


def normalise(tree: _Tree, empty_elements: bool = False) -> _Tree:
    """Drop root wrappers, indices, empty elements and markup, and set function tags aside.

    A phrase that is left with no word goes too, and the result may have no words at all. With
    `empty_elements`, those stay, and so do the indices, as the last of a phrase's function tags.
    """
    keep = kept_tokens(tree, empty_elements)
    before = list(accumulate(keep, initial=0))
    tokens: list[str] = []
    tags: list[str] = []
    in_quote = False
    for token, tag, kept in zip(tree.tokens, tree.tags, keep, strict=True):
        if not kept:
            continue
        if tag == "CODE" or tag in _BRACKET_TAGS:
            tag = _BRACKET_TAGS.get(token, tag)
        elif tag == '"':
            last = len(tokens) == before[-1] - 1
            in_quote = token in ("`", "``") or not (in_quote or last or token == "''")
            tag = "``" if in_quote else "''"
        elif "$$" in token and (tag == "ADD" or token.startswith(("http", "www."))):
            token = token.replace("$$", "/")
        tokens.append(token)
        tags.append(_plain_tag(tag))
    spans: list[Span] = []
    for span in tree.spans:
        start, end = before[span.start], before[span.end]
        wraps = not spans and span.label in WRAPPERS and end - start == len(tokens)
        if start < end and span.label and not wraps:
            functions = span.function_tags or function_tags(span.label)
            if empty_elements:
                functions += tuple(index.lstrip("-") for index in _INDEX.findall(span.label))
            spans.append(Span(plain_label(span.label), start, end, function_tags=functions))
    lemmas = tree.lemmas and tuple(compress(tree.lemmas, keep))
    spaces = None
    if tree.spaces and tokens:
        spaces = (False, *list(compress(tree.spaces, keep))[1:])
    return replace(
        tree,
        tokens=tuple(tokens),
        tags=tuple(tags),
        spans=tuple(spans),
        lemmas=lemmas,
        spaces=spaces,
    )


def kept_tokens(tree: _Bracketed, empty_elements: bool = False) -> list[bool]:
    """Return, for each token, whether `normalise` keeps it."""
    if _names_speaker(tree):
        return [False] * len(tree.tokens)
    return [
        _is_word(token, tag) or (empty_elements and tag == EMPTY_ELEMENT)
        for token, tag in zip(tree.tokens, tree.tags, strict=True)
    ]


@lru_cache(maxsize=4096)
def plain_label(label: str) -> str:
    """A phrase label without function tags and indices.

    >>> plain_label("NP-SBJ=2"), plain_label("ADVP|PRT"), plain_label("-LRB-")
    ('NP', 'ADVP', '-LRB-')
    """
    return label if label.startswith("-") else _LABEL_SUFFIX.sub("", label)


@lru_cache(maxsize=4096)
def function_tags(label: str) -> tuple[str, ...]:
    """The function tags in a phrase label, each once.

    >>> function_tags("PP-LOC-PRD=2"), function_tags("NP-OB1-3"), function_tags("ADVP|PRT")
    (('LOC', 'PRD'), ('OB1',), ())
    """
    return () if label.startswith("-") else tuple(dict.fromkeys(_FUNCTION_TAG.findall(label)))


@lru_cache(maxsize=4096)
def _plain_tag(tag: str) -> str:
    return _TAG_SUFFIX.sub("", tag)


def _is_word(token: str, tag: str) -> bool:
    if tag == "CODE":
        return token in _BRACKET_TAGS
    return tag not in _WORDLESS_TAGS and not (tag == "SU" and token in _UTTERANCE_MARKS)


def _names_speaker(tree: _Bracketed) -> bool:
    """Switchboard starts each turn with a tree such as `(CODE (SYM SpeakerA1) (. .))`."""
    return any(
        span.label == "CODE"
        and span.end - span.start == len(tree.tokens)
        and tree.tokens[0].startswith("Speaker")
        for span in tree.spans[:2]
    )
