"""What a search remembers of its levels, and the finished trees that it reads back from that."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.candidates import NO_NODE, Expansion, Frontier, log_sum
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import AGE, FIELDS, HEAD, LABEL, START, Analyses
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step

LEVEL = HEAD + 1
"""A table of phrases has an item's first four columns, and then the level that made the phrase."""

_SENTENCE, _PARENT, _KEY, _FIRST_PHRASE, _END_PHRASE, _FINISHED = range(6)
_COLUMNS = 6
_END_OF_LIST = -1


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


def new_history(n_sentences: int) -> History:
    empty = GrowingTable(np.empty((0, _COLUMNS), np.int64), np.empty(0), 0)
    return History(empty, empty, np.full(n_sentences, -np.inf))


@kernel_part
def _extended(table: GrowingTable, more: int) -> GrowingTable:
    """Return the table with `more` rows in use, in larger arrays if they do not fit."""
    numbers, values, used = table
    if used + more > len(values):
        capacity = 2 * (used + more) + 256
        numbers = np.empty((capacity, _COLUMNS), np.int64)
        values = np.empty(capacity, np.float64)
        # Here and in other kernels, loops compile much faster than assignments to slices.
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
    thresholds = history.sentence_thresholds
    items, starts, sentences = above

    # The rows that go on are moved to the front of the same arrays, over the finished ones.
    n_going = 0
    n_going_items = 0
    n_brackets = 0
    first = 0
    for row in range(len(sentences)):
        end = starts[row + 1]
        sentence = sentences[row]
        has_root = items[first, LABEL] == ROOT
        finished = last or has_root

        # The root is implied in a tree, so it takes a place among the brackets but is no phrase.
        first_phrase = history.phrases.used + n_brackets
        n_phrases = 0
        if has_root:
            n_brackets += 1
        else:
            marginal = step.marginal[n_brackets:]
            n_phrases = _note_phrases(phrases, first_phrase, items[first:end], marginal, level)
            n_brackets += n_phrases

        node = history.nodes.used + row
        nodes.numbers[node, _SENTENCE] = sentence
        nodes.numbers[node, _PARENT] = below[step.parents[row]]
        nodes.numbers[node, _KEY] = step.keys[row]
        nodes.numbers[node, _FIRST_PHRASE] = first_phrase
        nodes.numbers[node, _END_PHRASE] = first_phrase + n_phrases
        nodes.numbers[node, _FINISHED] = finished
        nodes.values[node] = step.scores[row]

        if finished:
            thresholds[sentence] = max(thresholds[sentence], step.scores[row] - margin)
        else:
            if n_going_items < first:
                for offset in range(end - first):
                    for field in range(FIELDS):
                        items[n_going_items + offset, field] = items[first + offset, field]
            n_going_items += end - first
            starts[n_going + 1] = n_going_items
            sentences[n_going] = sentence
            step.parents[n_going] = node  # This array becomes the frontier's nodes.
            step.scores[n_going] = step.scores[row]
            step.keys[n_going] = step.keys[row]
            n_going += 1
        first = end

    going = Analyses(items[:n_going_items], starts[: n_going + 1], sentences[:n_going])
    frontier = Frontier(going, step.parents[:n_going], step.scores[:n_going], step.keys[:n_going])
    return History(nodes, phrases, thresholds), frontier


@kernel_step
def _note_phrases(
    phrases: GrowingTable, first_phrase: int, items: Array, marginal: Array, level: int
) -> int:
    """Write one row's new items into the table from `first_phrase` on, and return their number."""
    count = 0
    for item in range(len(items)):
        if items[item, AGE] == 0:
            phrase = first_phrase + count
            for column in range(LEVEL):
                phrases.numbers[phrase, column] = items[item, column]
            phrases.numbers[phrase, LEVEL] = level
            phrases.values[phrase] = marginal[count]
            count += 1
    return count


@kernel
def derivations(history: History, most: int) -> Derivations:
    """Read up to `most` distinct trees for each sentence back from the history."""
    ends, scores = _best_ends(history.nodes, len(history.sentence_thresholds), most)
    n_trees = len(ends)
    sentences = np.empty(n_trees, np.int64)
    starts = np.empty(n_trees + 1, np.int64)
    starts[0] = 0
    for tree in range(n_trees):
        sentences[tree] = history.nodes.numbers[ends[tree], _SENTENCE]
        starts[tree + 1] = starts[tree] + phrase_count(history, ends[tree])

    n_phrases = starts[n_trees]
    chosen = np.empty(n_phrases, np.int64)
    for tree in range(n_trees):
        trace_phrases(history, ends[tree], chosen[starts[tree] : starts[tree + 1]])

    table = np.empty((n_phrases, LEVEL + 1), np.int32)
    marginal = np.empty(n_phrases, np.float32)
    for phrase in range(n_phrases):
        marginal[phrase] = history.phrases.values[chosen[phrase]]
        for column in range(LEVEL + 1):
            table[phrase, column] = history.phrases.numbers[chosen[phrase], column]
    return Derivations(sentences, scores, starts, table, marginal)


@kernel_step
def phrase_count(history: History, node: int) -> int:
    """Return how many phrases were made on the way to a node."""
    nodes = history.nodes.numbers
    count = 0
    while node != NO_NODE:
        count += nodes[node, _END_PHRASE] - nodes[node, _FIRST_PHRASE]
        node = nodes[node, _PARENT]
    return count


@kernel_step
def trace_phrases(history: History, node: int, chosen: Array) -> None:
    """Fill `chosen` (int64) with the phrases on the way to a node, in written order."""
    nodes = history.nodes.numbers
    phrases = history.phrases.numbers
    n_chosen = 0
    while node != NO_NODE:
        # Merge this level's phrases with those of the higher levels. Going from the right, that
        # needs no second array. Of two that start together, the higher is outer and stays first.
        first = nodes[node, _FIRST_PHRASE]
        phrase = nodes[node, _END_PHRASE] - 1
        higher = n_chosen - 1
        n_chosen += phrase + 1 - first
        slot = n_chosen - 1
        while phrase >= first:
            if higher >= 0 and phrases[chosen[higher], START] > phrases[phrase, START]:
                chosen[slot] = chosen[higher]
                higher -= 1
            else:
                chosen[slot] = phrase
                phrase -= 1
            slot -= 1
        node = nodes[node, _PARENT]


class _DistinctTrees(NamedTuple):
    """For each sentence, a linked list of its finished trees. A tree's number is its first node.

    Attributes:
        links: int64 of shape (n_nodes + n_sentences,): the tree that follows each tree, and then
            each sentence's first tree.
        best_nodes: int64 of shape (n_nodes,): the likeliest of the nodes that end each tree.
        scores: float64 of shape (n_nodes,): the log of the summed probability of those nodes.
        n_trees: The length of all the lists together.
    """

    links: Array
    best_nodes: Array
    scores: Array
    n_trees: int


@kernel_part
def _distinct_trees(table: GrowingTable, n_sentences: int) -> _DistinctTrees:
    """Gather the finished nodes. Those with the same brackets, from different levels, are one."""
    nodes, node_scores, n_nodes = table
    links = np.empty(n_nodes + n_sentences, np.int64)
    best_nodes = np.empty(n_nodes, np.int64)
    scores = np.empty(n_nodes, np.float64)
    for sentence in range(n_sentences):
        links[n_nodes + sentence] = _END_OF_LIST

    n_trees = 0
    for node in range(n_nodes):
        if not nodes[node, _FINISHED]:
            continue
        link = n_nodes + nodes[node, _SENTENCE]
        while links[link] != _END_OF_LIST and nodes[links[link], _KEY] != nodes[node, _KEY]:
            link = links[link]
        tree = links[link]
        if tree == _END_OF_LIST:
            links[link] = node
            links[node] = _END_OF_LIST
            best_nodes[node] = node
            scores[node] = node_scores[node]
            n_trees += 1
        else:
            if node_scores[node] > node_scores[best_nodes[tree]]:
                best_nodes[tree] = node
            scores[tree] = log_sum(scores[tree], node_scores[node])
    return _DistinctTrees(links, best_nodes, scores, n_trees)


@kernel_part
def _best_ends(table: GrowingTable, n_sentences: int, most: int) -> tuple[Array, Array]:
    """Return the nodes that end each sentence's best trees, and those trees' scores."""
    links, best_nodes, scores, n_trees = _distinct_trees(table, n_sentences)
    ends = np.empty(n_trees, np.int64)
    end_scores = np.empty(n_trees, np.float64)
    n_ends = 0
    for sentence in range(n_sentences):
        head = table.used + sentence
        for _ in range(most):
            if links[head] == _END_OF_LIST:
                break
            # Find the link that leads to the best tree, and take that tree out of the list.
            best_link = head
            link = head
            while links[link] != _END_OF_LIST:
                if scores[links[link]] > scores[links[best_link]]:
                    best_link = link
                link = links[link]
            tree = links[best_link]
            links[best_link] = links[tree]
            ends[n_ends] = best_nodes[tree]
            end_scores[n_ends] = scores[tree]
            n_ends += 1
    return ends[:n_ends], end_scores[:n_ends]
