"""A search's counts and rates by group, as `search --count-by` and `--per` give them."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from chunkparse.search.groups import (
    COLUMN_PREFIX,
    CountKey,
    SentenceKey,
    Tally,
    count_key,
    rate_text,
)
from chunkparse.search.queries import Query
from chunkparse.search.structures import WORDS
from chunkparse.server.corpus.documents import ServedCorpus, Stamp
from chunkparse.server.corpus.searches import CorpusQuery, Search
from chunkparse.trees.metadata import SPEAKER
from chunkparse.trees.tree import Tree

_OF_A_NODE = {
    "lemma": "lemma",
    "head": "head word",
    "tag": "tag",
    "label": "label",
    "words": "length in words",
    "text": "text",
}


class Counts(NamedTuple):
    columns: list[str]
    rows: list[list[str | int]]
    """A group and its matches and, with a rate, its words and that rate as text."""


def groupings(corpus: ServedCorpus, query: Query) -> dict[str, str]:
    """Return what one can count by: each key of `--count-by`, with the words for it."""
    offered = {"file": "file", "folder": "folder"}
    for document in corpus.documents():
        offered |= {COLUMN_PREFIX + name: f"column {name}" for name in document.kept_columns}
        if document.has_speakers:
            offered[SPEAKER] = SPEAKER
    offered |= {key: f"the match's {words}" for key, words in _OF_A_NODE.items()}
    for name in query.names:
        offered |= {f"{name}.{key}": f"{name}'s {words}" for key, words in _OF_A_NODE.items()}
    return offered


def key_of(grouping: str, query: Query) -> CountKey:
    kept = [grouping.removeprefix(COLUMN_PREFIX)] if grouping.startswith(COLUMN_PREFIX) else []
    return count_key(grouping, query, kept)


def counts_of(search: Search, grouping: str, per: int | None) -> Counts:
    """A group of sentences has its row even if it has no match."""
    with search.lock:
        matches = Counter({("", group): number for group, number in search.by_group.items()})
    where = search.query._replace(patterns=())
    tally = Tally(matches, _words(search.corpus, search.corpus.stamp, where, search.key))
    columns = [grouping.removeprefix(COLUMN_PREFIX), "matches"]
    rows: list[list[str | int]] = []
    for _, group, number, words in tally.rows(search.query.as_query(), search.key):
        rows.append(
            [group, number, words, rate_text(number, words, per)] if per else [group, number]
        )
    return Counts([*columns, "words", f"per {per} words"] if per else columns, rows)


@lru_cache(maxsize=4)  # they are the same for each pattern, and a large table has many rows
def _words(corpus: ServedCorpus, stamp: Stamp, where: CorpusQuery, key: CountKey) -> Counter[str]:
    """Take each group's words from the counts that the corpus, at `stamp`, keeps for `measure`."""
    position = list(corpus.structures.counts).index(WORDS)
    words: Counter[str] = Counter()
    for sums in corpus.counts():
        file, _, row = sums.location
        place = Tree((), (), file=file, row=row, metadata=sums.metadata)
        if where.admits(place):
            group = key.group_of(place) if isinstance(key, SentenceKey) else ""
            words[group] += sums.counts[position]
    return words
