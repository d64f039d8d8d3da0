"""The choices that an annotator made, as questions with the treebank's answers.

- Which bracket stands round these sisters? The answer is a label, or none.
- Does this node belong in the phrase that it touches, or beside it?

Nothing that describes a question depends on its answer. So the same question, put in another
sentence, looks the same whichever way it was answered there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chunkparse.editing.checking.table import BLANK, NodeTable, combined
from chunkparse.kernels.compiled import Array

NO_BRACKET = BLANK
OUTSIDE, INSIDE = 0, 1

_LONGEST_RUN = 6
"""A longer run of sisters is asked about only if it starts or ends its phrase."""


@dataclass(frozen=True)
class Questions:
    """Questions of one kind. Arrays have the shape (n_questions,), and a node is a table's row."""

    phrase: Array
    """The bracket that is asked about, or 0 if there is none round the run."""
    first: Array
    last: Array
    """The first and the last sister of the run."""
    node: Array | None
    """For an attachment, the node next to the run that may belong with it."""
    answers: Array
    trees: Array
    attributes: dict[str, Array]
    features: Sequence[str]
    """The attributes that the classifier weighs together, with spaces between their names."""
    likenesses: Sequence[str]
    """The same for the memory, from the loosest likeness to the closest."""

    def keys(self, names: str) -> Array:
        return combined(self.attributes[name] for name in names.split())


def _lines(text: str) -> list[str]:
    return [names.strip() for names in text.replace("\n", ",").split(",") if names.strip()]


_BRACKET_FEATURES = _lines("""
    run, coarse_run, words, first last size, first second, penult last
    first first_word, last last_word, first_word last, first last_word
    first first_tag size, last last_tag size, first_ending first size, last_ending last size
    parent run, parent first size, parent last size, parent left right, parent before after
    parent left first, parent last right, parent left right coarse_run, parent before after run
    parent left first_word, parent last_word right, left_word first, last right_word
    left_word parent size, right_word parent size, left_word first_word, last_word right_word
    left2 left first, last right right2, left first second, penult last right
    left first last right, coarse_left coarse_first coarse_last coarse_right
    grandparent parent left right, grandparent parent first last, parent left_tag first first_tag
    tag_before start_tag size, end_tag tag_after size, word_before start_word, end_word word_after
    start_word first last length, parent aunt left right first, parent right right_tag last
""")
_BRACKET_LIKENESSES = _lines("""
    coarse_first coarse_last size
    coarse_run parent
    run parent left right
    run parent left right first_word
    run parent left right words
""")
_ATTACHMENT_FEATURES = _lines("""
    side host node, side host node parent, side host run node, side host coarse_run node parent
    side host near node, side host near node parent far_sister, side host run size parent
    side host node node_word, side host parent node node_word, side host parent node node_tag
    side host near_word node, side host near_word node_word, side host host_word node
    side host host_word node_word, side parent back_word node, side parent back_word node_word
    side host node parent before after, side host parent before after run node
    side host node parent back_sister far_sister, side host node far_sister far_word
    side host node grandparent parent far_sister, side host node length parent
    side host node node_length parent, side host node node_run, side host near_tag node node_tag
    side host coarse_near coarse_node parent, side host far_end near node, side host near2 near node
""")
_ATTACHMENT_LIKENESSES = _lines("""
    side host coarse_node
    side host coarse_node coarse_near parent
    side host node run parent back_sister far_sister
    side host node run parent back_sister far_sister node_word
    side host node run parent back_sister far_sister node_word words
""")


def bracket_questions(table: NodeTable) -> Questions:
    """Ask about every bracket, and about the runs of sisters that have none."""
    phrases = np.flatnonzero(table.span >= 0)
    run_firsts, run_lasts = _runs(table)
    first = np.concatenate([table.first_child[phrases], run_firsts])
    last = np.concatenate([table.last_child[phrases], run_lasts])
    # The surroundings of a bracket are those that its children would have without it.
    leftmost = np.concatenate([phrases, run_firsts])
    rightmost = np.concatenate([phrases, run_lasts])
    phrase = np.concatenate([phrases, np.zeros_like(run_firsts)])
    start = table.start[first]
    end = table.end[last]
    several = last > first
    attributes = {
        **_run_attributes(table, first, last),
        **_surroundings(table, leftmost, rightmost),
        **_node_attributes(table, "first", first),
        **_node_attributes(table, "last", last),
        **_node_attributes(table, "left", leftmost - 1),
        **_node_attributes(table, "right", rightmost + 1),
        "second": np.where(several, table.label[first + 1], BLANK),
        "penult": np.where(several, table.label[last - 1], BLANK),
        "left2": np.where(table.label[leftmost - 1] != BLANK, table.label[leftmost - 2], BLANK),
        "right2": np.where(table.label[rightmost + 1] != BLANK, table.label[rightmost + 2], BLANK),
        "first_ending": table.endings[table.words[table.head[first]]],
        "last_ending": table.endings[table.words[table.head[last]]],
        "aunt": table.label[table.parent[leftmost] - 1],
        "start_word": table.words[start],
        "start_tag": table.tags[start],
        "end_word": table.words[end - 1],
        "end_tag": table.tags[end - 1],
        "word_before": table.words[start - 1],
        "tag_before": table.tags[start - 1],
        "word_after": table.words[end],
        "tag_after": table.tags[end],
    }
    return Questions(
        phrase,
        first,
        last,
        None,
        table.label[phrase],
        table.tree[first],
        attributes,
        _BRACKET_FEATURES,
        _BRACKET_LIKENESSES,
    )


def _runs(table: NodeTable) -> tuple[Array, Array]:
    """Return the first and the last row of each run of sisters to ask about."""
    nodes = np.flatnonzero(table.parent)
    eldest = table.first_child[table.parent[nodes]]
    youngest = table.last_child[table.parent[nodes]]
    firsts = []
    lasts = []
    for extra in range(_LONGEST_RUN):
        fitting = nodes[nodes + extra <= youngest]
        firsts.append(fitting)
        lasts.append(fitting + extra)
    to_end = youngest - nodes >= _LONGEST_RUN
    from_start = (nodes - eldest >= _LONGEST_RUN) & (nodes < youngest)
    firsts += [nodes[to_end], eldest[from_start]]
    lasts += [youngest[to_end], nodes[from_start]]
    return np.concatenate(firsts), np.concatenate(lasts)


def attachment_questions(table: NodeTable) -> Questions:
    """Ask, at both edges of each phrase, about its outermost child and about its next sister."""
    phrases = np.flatnonzero(table.span >= 0)
    has_several = phrases[table.last_child[phrases] > table.first_child[phrases]]
    cases = [
        (side, answer, has_several if answer else phrases[table.label[phrases + side] != BLANK])
        for side in (-1, 1)
        for answer in (OUTSIDE, INSIDE)
    ]
    phrase = np.concatenate([hosts for _, _, hosts in cases])
    side = np.concatenate([np.full(len(hosts), side) for side, _, hosts in cases])
    answers = np.concatenate([np.full(len(hosts), answer) for _, answer, hosts in cases])
    inside = answers == INSIDE
    on_right = side > 0
    # The run is what the phrase holds apart from the node.
    first = table.first_child[phrase] + (inside & ~on_right)
    last = table.last_child[phrase] - (inside & on_right)
    near = np.where(on_right, last, first)
    node = np.where(inside, near + side, phrase + side)
    outermost = np.where(inside, phrase, node)
    far_end = np.where(on_right, first, last)
    attributes = {
        **_run_attributes(table, first, last),
        **_surroundings(table, np.minimum(phrase, outermost), np.maximum(phrase, outermost)),
        **_node_attributes(table, "node", node),
        **_node_attributes(table, "near", near),
        "side": on_right,
        "host": table.label[phrase],
        "host_word": table.words[table.head[far_end]],
        "far_end": table.label[far_end],
        "near2": np.where(last > first, table.label[near - side], BLANK),
        "back_sister": table.label[phrase - side],
        "back_word": table.words[table.head[phrase - side]],
        "far_sister": table.label[outermost + side],
        "far_word": table.words[table.head[outermost + side]],
        "node_length": _rounded(table.end[node] - table.start[node]),
        "node_run": table.coarse_sequences.of(table.first_child[node], table.last_child[node] + 1),
    }
    return Questions(
        phrase,
        first,
        last,
        node,
        answers,
        table.tree[phrase],
        attributes,
        _ATTACHMENT_FEATURES,
        _ATTACHMENT_LIKENESSES,
    )


def _run_attributes(table: NodeTable, first: Array, last: Array) -> dict[str, Array]:
    return {
        "run": table.label_sequences.of(first, last + 1),
        "coarse_run": table.coarse_sequences.of(first, last + 1),
        "words": table.word_sequences.of(table.start[first], table.end[last]),
        "size": np.minimum(last - first, 3).astype(np.int8),
        "length": _rounded(table.end[last] - table.start[first]),
    }


def _surroundings(table: NodeTable, leftmost: Array, rightmost: Array) -> dict[str, Array]:
    parent = table.parent[leftmost]
    return {
        "parent": table.label[parent],
        "grandparent": table.label[table.parent[parent]],
        "before": table.coarse_sequences.of(table.first_child[parent], leftmost),
        "after": table.coarse_sequences.of(rightmost + 1, table.last_child[parent] + 1),
    }


def _node_attributes(table: NodeTable, name: str, rows: Array) -> dict[str, Array]:
    """Return the nodes' labels, and the words and tags of their heads."""
    return {
        name: table.label[rows],
        f"coarse_{name}": table.coarse[rows],
        f"{name}_word": table.words[table.head[rows]],
        f"{name}_tag": table.tags[table.head[rows]],
    }


def _rounded(lengths: Array) -> Array:
    return np.log2(lengths).astype(np.int8)
