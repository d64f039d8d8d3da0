"""A batch's required and forbidden brackets as arrays, and what they ask of one row of items."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.history import History, phrase_count, trace_phrases
from chunkparse.engines.cascade.items import LABEL, LAST, START
from chunkparse.kernels.compiled import Array, kernel_part, kernel_step
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.given_brackets import GivenBracket

ANY_LABEL = -1
NO_ITEM = -1


class Costs(NamedTuple):
    """The numbers in the rules of `given_expansion.py`, on the scale of log probabilities."""

    closing: float
    waiting: float
    new_phrase: float


class BracketTable(NamedTuple):
    """Some brackets of each sentence of a batch.

    Attributes:
        rows: int32 of shape (n_brackets, 3), with an item's columns START, LAST and LABEL. The
            label may be `ANY_LABEL`.
        starts: int64 of shape (n_sentences + 1,): each sentence's first row, and then `n_brackets`.
    """

    rows: Array
    starts: Array

    @classmethod
    def of(
        cls, brackets: Iterable[Sequence[GivenBracket]], token_starts: Array, labels: Vocabulary
    ) -> "BracketTable":
        """Convert the brackets of sentences whose first tokens are at these places in a batch."""
        rows = []
        starts = [0]
        for own, offset in zip(brackets, token_starts[:-1].tolist(), strict=True):
            for label, start, end in own:
                code = ANY_LABEL if label is None else labels.codes[label]
                rows.append((offset + start, offset + end - 1, code))
            starts.append(len(rows))
        return cls(np.array(rows, np.int32).reshape(-1, 3), np.array(starts, np.int64))

    def holds(self, phrases: Array) -> Array:
        """Return, as bool of shape (n_phrases,), which phrases are here with their label."""
        own = set(map(tuple, self.rows.tolist()))
        rows = phrases[:, [START, LAST, LABEL]].tolist()
        return np.array([tuple(row) in own for row in rows], bool)


class GivenSpans(NamedTuple):
    """All that a search needs to know of a batch's given brackets.

    Attributes:
        required: In the order of `GivenBrackets.required`.
        forbidden: In any order.
        expected: The phrases that are not new, each once: those that are required with a label,
            and those in any of the best trees that the sentence gets if nothing is given.
        chunks_only: Whether level 0 is the only one, and so must make all that is required.
    """

    required: BracketTable
    forbidden: BracketTable
    expected: BracketTable
    chunks_only: bool
    costs: Costs


@kernel_part
def rows_of(table: BracketTable, sentence: int) -> Array:
    """Return one sentence's rows of a table."""
    return table.rows[table.starts[sentence] : table.starts[sentence + 1]]


class Debts(NamedTuple):
    """The required brackets that one row of items still owes, in terms of its items.

    An owed bracket is due if no other is owed inside it. Only a due one can be made at this level.

    Attributes:
        walls: bool of shape (n_items + 1,): whether an owed bracket starts or ends at each gap.
        due_first: int64 of shape (n_items,): the first item of the due bracket that an item lies
            in, or `NO_ITEM`.
        due_last: Of the same shape and type: that bracket's last item.
        due_label: Of the same shape and type: its label code, or `ANY_LABEL`.
        n_owed: How many brackets are owed.
    """

    walls: Array
    due_first: Array
    due_last: Array
    due_label: Array
    n_owed: int


@kernel_part
def debts_of(items: Array, required: Array, history: History, node: int) -> Debts:
    """Find what a row owes of its sentence's `required` brackets. `node` is the row's own."""
    length = len(items)
    walls = np.empty(length + 1, np.bool_)
    due_first = np.empty(length, np.int64)
    due_last = np.empty(length, np.int64)
    due_label = np.empty(length, np.int64)
    walls[length] = False
    for item in range(length):
        walls[item] = False
        due_first[item] = NO_ITEM
        due_last[item] = NO_ITEM

    # Going backwards, the brackets inside one are met just before it.
    made = _made(required, history, node)
    n_owed = 0
    next_first = length
    for bracket in range(len(required) - 1, -1, -1):
        if made[bracket]:
            continue
        n_owed += 1
        first = _item_at(items, required[bracket, START])
        last = _item_at(items, required[bracket, LAST])
        walls[first] = True
        walls[last + 1] = True
        if last < next_first:
            for item in range(first, last + 1):
                due_first[item] = first
                due_last[item] = last
                due_label[item] = required[bracket, LABEL]
        next_first = first
    return Debts(walls, due_first, due_last, due_label, n_owed)


@kernel_part
def _made(required: Array, history: History, node: int) -> Array:
    """Return, as bool of shape (n_required,), which brackets were made on the way to a node."""
    chosen = np.empty(phrase_count(history, node), np.int64)
    trace_phrases(history, node, chosen)
    made = np.empty(len(required), np.bool_)
    for bracket in range(len(required)):
        made[bracket] = False

    # A stack round the same tokens is built from the inside, so a phrase counts only if it is the
    # innermost bracket that is still owed there.
    for number in range(len(chosen) - 1, -1, -1):
        phrase = history.phrases.numbers[chosen[number]]
        for bracket in range(len(required) - 1, -1, -1):
            wanted = required[bracket]
            same_tokens = wanted[START] == phrase[START] and wanted[LAST] == phrase[LAST]
            if same_tokens and not made[bracket]:
                made[bracket] = label_matches(wanted[LABEL], phrase[LABEL])
                break
    return made


@kernel_step
def label_matches(given: int, code: int) -> bool:
    """Whether a given bracket's label, which may be `ANY_LABEL`, admits a label code."""
    return True if given == ANY_LABEL else given == code


@kernel_step
def _item_at(items: Array, position: int) -> int:
    """Return the item of a row that holds the token at this position."""
    item = 0
    while items[item, LAST] < position:
        item += 1
    return item
