"""Says why a pattern may have found nothing. A pattern that it offers has been seen to match."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.server.corpus.searches import CorpusQuery, Search
from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.normalise import plain_label
from chunkparse.trees.tregex.matcher import compile_pattern

_SECONDS_A_TRY = 0.1
_MOST_NAMES = 8
# A label or a word, in group 1. What comes before it in the pattern is there to be passed over:
# regular expressions, lemmas, quoted words and the names of nodes.
_PIECE = re.compile(r'/(?:\\.|[^/\\])*/|\{[^}]*\}|"[^"]*"|[=~%]\w+|(?<![\w@])([^\W\d_][\w$*-]*)')


class Hint(NamedTuple):
    text: str
    pattern: str | None = None


def hint_for(corpus: ServedCorpus, query: CorpusQuery) -> Hint:
    pattern = query.patterns[0].text
    if not corpus.numbers():
        return Hint("There are no trees to search yet. Parse some text, or add files.")
    absent = [name for name in _names(pattern)[:_MOST_NAMES] if _finds(corpus, name) is False]
    for reason, better in _other_patterns(corpus, pattern, absent):
        if better != pattern and _finds(corpus, better):
            return Hint(f"{reason} Try", better)
    if corpus.has_empty_elements() and _finds(corpus, pattern, without_empty_elements=True):
        return Hint("It has matches if the treebank's empty elements are left out.")
    if absent:
        return Hint(f"No tree has the label or the word {absent[0]}.")
    return Hint("Its parts are never found together so. Leave out a condition, to see which.")


def _other_patterns(
    corpus: ServedCorpus, pattern: str, absent: list[str]
) -> Iterator[tuple[str, str]]:
    """Yield what may have been meant, with the reason, from the likeliest on."""

    def respelt(name: str) -> str:
        if name not in absent:
            return name
        spellings = dict.fromkeys((name.upper(), name.lower(), name.capitalize()))
        forms = (_as_expression(each) if "*" in each else each for each in spellings)
        return next((form for form in forms if _finds(corpus, form)), name)

    reason = "Capitals matter in labels and in words."
    if any("*" in name for name in absent):
        reason = "A star is no wildcard here. Between slashes, ^ marks the start of a label."
    pattern = _with_names(pattern, respelt)
    yield reason, pattern
    yield (
        "Parsed text has no function tags, such as -SBJ.",
        _with_names(pattern, lambda name: plain_label(name) if name in absent else name),
    )
    yield (
        "In a treebank a label may have function tags, as in NP-SBJ, and @ lets it have any.",
        _with_names(pattern, lambda name: f"@{name}" if name.isupper() else name),
    )
    yield (
        "< asks for a child, and a word is the child of its tag. << looks at any depth.",
        re.sub(r"(?<=\s)<(?=\s)", "<<", pattern),
    )


def _names(pattern: str) -> list[str]:
    return list(dict.fromkeys(filter(None, _PIECE.findall(pattern))))


def _with_names(pattern: str, change: Callable[[str], str]) -> str:
    changed = _PIECE.sub(lambda found: change(found[1]) if found[1] else found[0], pattern)
    return changed.replace("|@", "|")  # one @ serves a whole list of labels


def _as_expression(wildcard: str) -> str:
    """
    >>> _as_expression("VB*"), _as_expression("un*ed")
    ('/^VB/', '/^un.*ed$/')
    """
    whole = "^" + ".*".join(map(re.escape, wildcard.split("*"))) + "$"
    return f"/{whole.removesuffix('.*$')}/"


def _finds(corpus: ServedCorpus, pattern: str, without_empty_elements: bool = False) -> bool | None:
    """Whether a pattern has a match, or None if a short search cannot tell."""
    try:
        patterns = (compile_pattern(pattern),)
        search = Search(
            corpus, CorpusQuery(patterns, without_empty_elements=without_empty_elements)
        )
        is_done = search.advance(_SECONDS_A_TRY, enough=1)
    except ChunkparseError:
        return None
    return bool(search.found) if search.found or is_done else None
