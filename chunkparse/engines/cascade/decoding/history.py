"""What a search remembers of its levels, and the finished trees that it reads back from that."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.expansion import Expansion, Frontier
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import AGE, FIELDS, HEAD, LABEL, START, Analyses
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step

LEVEL = HEAD + 1
"""A table of phrases has an item's first four columns, and then the level that made the phrase."""

_SENTENCE, _PARENT, _KEY, _FIRST_PHRASE, _END_PHRASE, _FINISHED = range(6)
_COLUMNS = 6


class GrowingTable(NamedTuple):
    """Rows that are added over time.

    Attributes:
        numbers: int64 of shape (capacity, 6).
        values: float64 of shape (capacity,).
        used: How many rows are filled in.
    """

    numbers: Array
    values: Array
    used: int


class History(NamedTuple):
    """Every analysis that a search has kept.

    Attributes:
        nodes: A row for each: its sentence, parent node, key, range in `phrases` and whether it is
            finished. The value is its score.
        phrases: The new phrases of each node in turn. The value is a phrase's marginal.
        sentence_thresholds: float64 of shape (n_sentences,): the best finished tree's score, less
            the margin.
    """

    nodes: GrowingTable
    phrases: GrowingTable
    sentence_thresholds: Array


class Derivations(NamedTuple):
    """Finished trees, in the order of their sentences, and a sentence's best first.

    Attributes:
        sentences: int64 of shape (n_trees,): each tree's sentence.
        scores: float64 of shape (n_trees,): its log probability.
        starts: int64 of shape (n_trees + 1,): its first phrase, and then `n_phrases`.
        phrases: int32 of shape (n_phrases, LEVEL + 1), each tree's in written order.
        marginal: float32 of shape (n_phrases,): each phrase's probability at its level.
    """

    sentences: Array
    scores: Array
    starts: Array
    phrases: Array
    marginal: Array


def new_history(sentences: int) -> History:
    empty = GrowingTable(np.empty((0, _COLUMNS), np.int64), np.empty(0), 0)
    return History(empty, empty, np.zeros(sentences) - np.inf)


@kernel_part
def _extended(table: GrowingTable, more: int) -> GrowingTable:
    """Return the table with `more` rows in use, in larger arrays if they do not fit."""
    numbers, values, used = table
    if used + more > len(values):
        capacity = 2 * (used + more) + 256
        numbers, values = np.empty((capacity, _COLUMNS), np.int64), np.empty(capacity, np.float64)
        for row in range(used):
            values[row] = table.values[row]
            for column in range(_COLUMNS):
                numbers[row, column] = table.numbers[row, column]
    return GrowingTable(numbers, values, used + more)


@kernel
def record(
    history: History,
    below: Array,
    step: Expansion,
    above: Analyses,
    level: int,
    last: bool,
    margin: float,
) -> tuple[History, Frontier]:
    """Add a level to the history, and return it with the analyses that are not finished.

    The arrays of `step` and `above` are overwritten.

    Parameters:
        history: The levels so far.
        below: int64 of shape (n_rows_below,): the nodes that the step started from.
        step: The analyses that the level keeps.
        above: Their items, after compression.
        level: The level's number, from 0.
        last: Whether this level finishes every tree. Otherwise its root finishes a tree.
        margin: As in `expand`.
    """
    nodes = _extended(history.nodes, len(step.keys))
    phrases = _extended(history.phrases, len(step.marginal))
    (items, starts, sentences), sentence_thresholds = above, history.sentence_thresholds
    going = kept = first = made = 0
    for row in range(len(sentences)):
        node, end = history.nodes.used + row, starts[row + 1]
        own, finished = nodes.numbers[node], last or items[first, LABEL] == ROOT
        own[_SENTENCE] = sentences[row]
        own[_PARENT] = below[step.parents[row]]
        own[_KEY] = step.keys[row]
        own[_FIRST_PHRASE], own[_FINISHED] = history.phrases.used + made, finished
        for item in range(first, end):
            if items[item, AGE] == 0 and items[item, LABEL] != ROOT:
                phrase = phrases.numbers[history.phrases.used + made]
                for column in range(LEVEL):
                    phrase[column] = items[item, column]
                phrase[LEVEL] = level
                phrases.values[history.phrases.used + made] = step.marginal[made]
                made += 1
        own[_END_PHRASE], nodes.values[node] = history.phrases.used + made, step.scores[row]
        made += items[first, LABEL] == ROOT
        if finished:
            sentence_thresholds[sentences[row]] = max(
                sentence_thresholds[sentences[row]], step.scores[row] - margin
            )
        else:
            for item in range(first, end if kept < first else first):
                for field in range(FIELDS):
                    items[kept + item - first, field] = items[item, field]
            kept += end - first
            starts[going + 1], sentences[going] = kept, sentences[row]
            step.parents[going], step.scores[going] = node, step.scores[row]
            step.keys[going] = step.keys[row]
            going += 1
        first = end
    rest = Analyses(items[:kept], starts[: going + 1], sentences[:going])
    frontier = Frontier(rest, step.parents[:going], step.scores[:going], step.keys[:going])
    return History(nodes, phrases, sentence_thresholds), frontier


@kernel
def derivations(history: History, most: int) -> Derivations:
    """Read up to `most` distinct trees for each sentence back from the history."""
    nodes, phrases = history.nodes.numbers, history.phrases
    ends, totals = _best_ends(history.nodes, len(history.sentence_thresholds), most)
    sentences, starts = np.empty(len(ends), np.int64), np.empty(len(ends) + 1, np.int64)
    starts[0] = size = 0
    for tree in range(len(ends)):
        node = ends[tree]
        while node >= 0:
            size += nodes[node, _END_PHRASE] - nodes[node, _FIRST_PHRASE]
            node = nodes[node, _PARENT]
        sentences[tree], starts[tree + 1] = nodes[ends[tree], _SENTENCE], size
    chosen = np.empty(size, np.int64)
    for tree in range(len(ends)):
        _trace(history, ends[tree], chosen[starts[tree] : starts[tree + 1]])
    table, marginal = np.empty((size, LEVEL + 1), np.int32), np.empty(size, np.float32)
    for phrase in range(size):
        marginal[phrase] = phrases.values[chosen[phrase]]
        for column in range(LEVEL + 1):
            table[phrase, column] = phrases.numbers[chosen[phrase], column]
    return Derivations(sentences, totals, starts, table, marginal)


@kernel_step
def _trace(history: History, node: int, chosen: Array) -> None:
    """Fill `chosen` (int64) with the phrases on the way to a node, in written order."""
    nodes, phrases, size = history.nodes.numbers, history.phrases.numbers, 0
    while node >= 0:  # each level is merged in from the right
        first, phrase = nodes[node, _FIRST_PHRASE], nodes[node, _END_PHRASE] - 1
        old, size = size - 1, size + phrase + 1 - first
        while phrase >= first:
            slot = old + phrase + 1 - first
            if old >= 0 and phrases[chosen[old], START] > phrases[phrase, START]:
                chosen[slot], old = chosen[old], old - 1
            else:
                chosen[slot], phrase = phrase, phrase - 1
        node = nodes[node, _PARENT]


@kernel_part
def _best_ends(table: GrowingTable, sentences: int, most: int) -> tuple[Array, Array]:
    """The nodes that end each sentence's best trees, and those trees' scores.

    A tree that was finished at several levels has the sum of their probabilities.
    """
    nodes, scores, used = table
    # Each sentence has a linked list of its distinct trees, and its head comes after the nodes.
    links, best = np.empty(used + sentences, np.int64), np.empty(used, np.int64)
    sums, count = np.empty(used, np.float64), 0
    for sentence in range(sentences):
        links[used + sentence] = -1
    for node in range(used):
        if nodes[node, _FINISHED]:
            tree = used + nodes[node, _SENTENCE]
            while links[tree] >= 0 and nodes[links[tree], _KEY] != nodes[node, _KEY]:
                tree = links[tree]
            same = links[tree]
            if same < 0:
                links[tree], links[node], best[node], sums[node] = node, -1, node, scores[node]
                count += 1
            else:
                best[same] = node if scores[node] > scores[best[same]] else best[same]
                gap = abs(sums[same] - scores[node])
                sums[same] = max(sums[same], scores[node]) + np.log1p(np.exp(-gap))
    ends, totals, made = np.empty(count, np.int64), np.empty(count, np.float64), 0
    for sentence in range(sentences):
        for _ in range(most):
            before = tree = used + sentence
            if links[tree] < 0:
                break
            while links[tree] >= 0:
                before = tree if sums[links[tree]] > sums[links[before]] else before
                tree = links[tree]
            tree = links[before]
            ends[made], totals[made], links[before] = best[tree], sums[tree], links[tree]
            made += 1
    return ends[:made], totals[:made]
