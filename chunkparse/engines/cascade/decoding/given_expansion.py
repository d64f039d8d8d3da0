"""One level of the search, for sentences with required or forbidden brackets.

`expand` chooses a class for each item, and so cannot forbid one bracket and allow another that
starts alike. This decoder chooses whole brackets, with the same scores. Its rules are:

1. No bracket passes through an edge of a required bracket that is still owed, and the root waits
   until nothing is owed. So every analysis can still be finished, and every finished one obeys.
2. No forbidden bracket is made, and no phrase is wrapped in its own label.
3. A level makes a bracket that is due, or something inside it. Otherwise the beam would fill up
   with analyses that look good only because they put off what the model dislikes.

The model knows nothing of what is given, and may find it hopeless. It is also no good judge of rows
that it would never have made. Its cheapest way to obey is then often to wrap its own wrong phrase,
or to cut one into scraps. Three more rules, whose numbers are in `Costs`, prevent that:

4. A due bracket costs at most `closing` more than its items would with no bracket, or with another
   label. That does not hold where it would only wrap one phrase.
5. If a bracket of the model's best path is forbidden, or is blocked by rule 1, its items may wait
   outside any bracket. Together they then cost `waiting` more than in it.
6. A phrase costs `new_phrase` more unless it is required, or is in one of the best trees that the
   sentence gets without brackets. So the rest of a tree is made of parts that the model trusts.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.candidates import (
    Expansion,
    Filled,
    Frontier,
    ends_sentence,
    entry_threshold,
    filled_part,
    keep_best,
    new_candidates,
    new_expansion,
    offer,
)
from chunkparse.engines.cascade.decoding.given_spans import (
    NO_ITEM,
    Costs,
    Debts,
    GivenSpans,
    debts_of,
    label_matches,
    rows_of,
)
from chunkparse.engines.cascade.decoding.history import History
from chunkparse.engines.cascade.decoding.lattice import (
    FLOOR,
    NEVER,
    Lattice,
    LevelConstraints,
    constrain,
    new_lattice,
    phrase_label_count,
    sum_backward,
    sum_forward,
)
from chunkparse.engines.cascade.decoding.paths import (
    PathBuffers,
    backward_viterbi,
    best_paths,
    new_path_buffers,
    role_of,
    trace_path,
)
from chunkparse.engines.cascade.items import (
    BOTH,
    CLOSES,
    INSIDE,
    LABEL,
    LAST,
    OPENS,
    OUTSIDE,
    START,
    UNARIES,
)
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step

_NO_LABEL = -1
_SOURCE, _RANK, _FIRST, _LABEL = range(4)


class _GivenRow(NamedTuple):
    """A row of items, and all that the rules ask of it.

    Attributes:
        items: int32 of shape (n_items, FIELDS).
        forbidden: Its sentence's rows of `GivenSpans.forbidden`.
        expected: Its sentence's rows of `GivenSpans.expected`.
    """

    items: Array
    constraints: LevelConstraints
    debts: Debts
    forbidden: Array
    expected: Array
    chunks_only: bool
    costs: Costs


class _GivenChart(NamedTuple):
    """For each gap of a row, the best paths that reach it with no bracket open, the best first.

    A path goes by steps. A step leaves a gap, passes any items that stay outside, and may then end
    with one bracket.

    Attributes:
        counts: int64 of shape (n_gaps,): how many paths each gap has.
        totals: float64 of shape (n_gaps, n_paths): their scores.
        steps: int32 of shape (n_gaps, n_paths, 4): each path's last step. That is the gap that it
            left, the path's rank there, the bracket's first item, and its label or `_NO_LABEL`.
        brackets: float64 of shape (n_gaps, L): the scores of the brackets that start at one item,
            by their last item and their label.
    """

    counts: Array
    totals: Array
    steps: Array
    brackets: Array


@kernel
def expand_with_given(
    frontier: Frontier,
    scores: Array,
    score_rows: Array,
    constraints: LevelConstraints,
    beam: int,
    margin: float,
    history: History,
    given: GivenSpans,
) -> Expansion:
    """Do as `expand` does, by the rules above. `history` tells what each analysis has made."""
    items, starts, sentences = frontier.analyses
    lattice = new_lattice(starts, len(constraints.labels))
    n_gaps = len(lattice.scales)
    paths = new_path_buffers(lattice, 1)
    chart = _new_chart(n_gaps, beam + 1, len(constraints.labels))  # One path may have no bracket.
    candidates = new_candidates(beam, n_gaps)
    step = new_expansion(frontier.analyses, beam)
    filled = Filled(0, 0, 0)
    kept = 0
    for row in range(len(sentences)):
        sentence = sentences[row]
        threshold = entry_threshold(candidates, kept, margin, history.sentence_thresholds[sentence])
        if frontier.scores[row] >= threshold:
            row_items = items[starts[row] : starts[row + 1]]
            length = len(row_items)
            required = rows_of(given.required, sentence)
            ruled = _GivenRow(
                row_items,
                constraints,
                debts_of(row_items, required, history, frontier.nodes[row]),
                rows_of(given.forbidden, sentence),
                rows_of(given.expected, sentence),
                given.chunks_only,
                given.costs,
            )

            # The sum is over all paths, allowed or not. So an analysis pays for each choice of the
            # model's that it must go against, and the one that fits the brackets best comes first.
            constrain(lattice, scores, score_rows[starts[row] :], row_items, constraints)
            offset = frontier.scores[row] - sum_forward(lattice, length)

            if not given.chunks_only:
                best_path = candidates.classes[kept]  # The free slot serves as a buffer.
                _find_best_path(lattice, length, paths, best_path)
                _let_blocked_items_wait(lattice, ruled, best_path)
            _fill_chart(chart, lattice, ruled, max(threshold - offset, NEVER / 2))
            if chart.counts[length]:
                _sum_within_walls(lattice, length, ruled.debts.walls)
            for rank in range(chart.counts[length]):
                _trace_steps(chart, lattice.padded, length, rank, candidates.classes[kept])
                score = offset + chart.totals[length, rank]
                kept = offer(candidates, kept, frontier, row, score, lattice, constraints)

        if ends_sentence(sentences, row):
            filled = keep_best(candidates, kept, margin, starts, step, filled)
            kept = 0
    return filled_part(step, filled)


@kernel_part
def _new_chart(n_gaps: int, n_paths: int, n_labels: int) -> _GivenChart:
    return _GivenChart(
        np.empty(n_gaps, np.int64),
        np.empty((n_gaps, n_paths), np.float64),
        np.empty((n_gaps, n_paths, 4), np.int32),
        np.empty((n_gaps, n_labels), np.float64),
    )


@kernel_step
def _find_best_path(lattice: Lattice, length: int, paths: PathBuffers, columns: Array) -> None:
    """Fill `columns` with the path that the model would take if nothing were given."""
    backward_viterbi(lattice, length, paths)
    best_total = paths.backward_scores[0, lattice.padded]
    best_paths(lattice.padded, length, best_total - 1.0, 1, paths)
    trace_path(paths, length, 0, columns)


@kernel_step
def _let_blocked_items_wait(lattice: Lattice, row: _GivenRow, best_path: Array) -> None:
    """Raise the lattice's scores for the class "outside" by rule 5."""
    padded = lattice.padded
    first = 0
    blocked = False
    for last in range(len(row.items)):
        role = role_of(best_path[last], padded)
        if role < CLOSES:
            blocked |= row.debts.walls[last + 1]
            continue
        label = best_path[last] - role * padded
        if role != OUTSIDE and label < phrase_label_count(row.constraints):
            blocked |= _is_forbidden(row, first, last, label)
        if blocked:
            share = row.costs.waiting / (last + 1 - first)
            for item in range(first, last + 1):
                waiting = lattice.scores[item, best_path[item]] - share
                outside = lattice.scores[item, OUTSIDE * padded]
                lattice.scores[item, OUTSIDE * padded] = max(outside, waiting)
        first = last + 1
        blocked = False


@kernel_step
def _is_forbidden(row: _GivenRow, first: int, last: int, label: int) -> bool:
    for rule in range(len(row.forbidden)):
        given = row.forbidden[rule]
        same_tokens = (
            given[START] == row.items[first, START] and given[LAST] == row.items[last, LAST]
        )
        if same_tokens and label_matches(given[LABEL], row.constraints.labels[label]):
            return True
    return False


@kernel_step
def _fill_chart(chart: _GivenChart, lattice: Lattice, row: _GivenRow, least_total: float) -> None:
    """Find the best paths through a row that keep the rules and score at least `least_total`."""
    length = len(row.items)
    for gap in range(length + 1):
        chart.counts[gap] = 0
    chart.counts[0] = 1
    chart.totals[0, 0] = 0

    brackets = chart.brackets
    must_act = False  # whether rule 3 holds for the due bracket that the item lies in
    for first in range(length):
        # Score all brackets that start at this item.
        end = _score_brackets(brackets, lattice, row, first)
        _rule_out(brackets, row, first, end)
        due_first = row.debts.due_first[first]
        if due_first == NO_ITEM:
            must_act = False
        elif due_first == first:
            must_act = _favour_due(brackets, lattice, row, first)
        if row.chunks_only and due_first != NO_ITEM:
            _keep_only_due(brackets, row, first, end)
        _charge_for_new_phrases(brackets, row, first, end)

        # Under rule 3, the first step in a due bracket must have a bracket. So no path may leave
        # the first item outside, and each later bracket can be reached from there in one long step.
        if not (must_act and due_first == first):
            outside = _outside_score(lattice, first, first + 1)
            _add_step(chart, first, first + 1, first + 1, _NO_LABEL, outside, least_total)
        has_long_steps = must_act and due_first < first
        passed = _outside_score(lattice, due_first, first) if has_long_steps else 0.0
        for last in range(first, end):
            for label in range(brackets.shape[1]):
                score = brackets[last, label]
                if score < least_total:
                    continue
                _add_step(chart, first, first, last + 1, label, score, least_total)
                if has_long_steps:
                    _add_step(chart, due_first, first, last + 1, label, passed + score, least_total)


@kernel_step
def _score_brackets(brackets: Array, lattice: Lattice, row: _GivenRow, first: int) -> int:
    """Score the brackets that start at `first`, as far as the next wall, and return that gap."""
    end = first + 1
    while end < len(row.items) and not row.debts.walls[end]:
        end += 1
    padded = lattice.padded
    for label in range(brackets.shape[1]):
        brackets[first, label] = lattice.scores[first, BOTH * padded + label]
        held = np.float64(lattice.scores[first, OPENS * padded + label])
        for last in range(first + 1, end):
            brackets[last, label] = held + lattice.scores[last, CLOSES * padded + label]
            held += lattice.scores[last, INSIDE * padded + label]
    return end


@kernel_step
def _rule_out(brackets: Array, row: _GivenRow, first: int, end: int) -> None:
    """Of the brackets that start at `first`, strike out an early root, and those of rule 2."""
    codes = row.constraints.labels
    n_labels = phrase_label_count(row.constraints)
    if row.constraints.rooted and row.debts.n_owed:
        brackets[end - 1, n_labels] = NEVER
    for label in range(n_labels):
        if row.items[first, UNARIES] and codes[label] == row.items[first, LABEL]:
            brackets[first, label] = NEVER
    for rule in range(len(row.forbidden)):
        last = _last_item(row.items, row.forbidden[rule], first, end)
        if last != NO_ITEM:
            for label in range(n_labels):
                if label_matches(row.forbidden[rule, LABEL], codes[label]):
                    brackets[last, label] = -np.inf  # Unlike `NEVER`, rule 4 cannot lift this.


@kernel_step
def _last_item(items: Array, given: Array, first: int, end: int) -> int:
    """Return a given bracket's last item, if it starts at item `first` and ends before `end`."""
    if given[START] == items[first, START]:
        for last in range(first, end):
            if given[LAST] == items[last, LAST]:
                return last
    return NO_ITEM


@kernel_step
def _favour_due(brackets: Array, lattice: Lattice, row: _GivenRow, first: int) -> bool:
    """Apply rule 4 to the due bracket at `first`, and return whether this level can make it.

    The base cannot if it lacks the label, and then the bracket waits for level 1.
    """
    last = row.debts.due_last[first]
    due_label = row.debts.due_label[first]
    codes = row.constraints.labels
    n_labels = phrase_label_count(row.constraints)
    scores = brackets[last]
    height = row.items[first, UNARIES] if first == last else 0

    best_due = -np.inf
    best_other = _outside_score(lattice, first, last + 1)
    for label in range(n_labels):
        if label_matches(due_label, codes[label]):
            best_due = max(best_due, scores[label])
        else:
            best_other = max(best_other, scores[label])
            if height + 2 > row.constraints.most_unaries:
                scores[label] = NEVER  # The stack would have no room left for the due bracket.
    if best_due == -np.inf:
        return False

    # A wrapper is lifted only from `NEVER`, which it has where the user's stack is higher than any
    # in the treebank. If any label will do, all rise alike, and keep their order.
    least = np.float64(FLOOR) if height else best_other - row.costs.closing
    for label in range(n_labels):
        if label_matches(due_label, codes[label]):
            scores[label] += max(least - best_due, 0.0)
    return True


@kernel_step
def _keep_only_due(brackets: Array, row: _GivenRow, first: int, end: int) -> None:
    """Inside a due bracket, strike out all others, since no later level could make it."""
    debts = row.debts
    for last in range(first, end):
        fits = first == debts.due_first[first] and last == debts.due_last[first]
        for label in range(brackets.shape[1]):
            if not (fits and label_matches(debts.due_label[first], row.constraints.labels[label])):
                brackets[last, label] = NEVER


@kernel_step
def _charge_for_new_phrases(brackets: Array, row: _GivenRow, first: int, end: int) -> None:
    """Apply rule 6 to the brackets that start at `first`: charge all, and repay the expected."""
    n_labels = phrase_label_count(row.constraints)
    for last in range(first, end):
        for label in range(n_labels):
            brackets[last, label] -= row.costs.new_phrase
    for phrase in range(len(row.expected)):
        last = _last_item(row.items, row.expected[phrase], first, end)
        if last != NO_ITEM:
            for label in range(n_labels):
                if row.constraints.labels[label] == row.expected[phrase, LABEL]:
                    brackets[last, label] += row.costs.new_phrase


@kernel_step
def _outside_score(lattice: Lattice, first: int, end: int) -> float:
    """Return the score for leaving the items from `first` up to `end` outside any bracket."""
    total = 0.0
    for item in range(first, end):
        total += lattice.scores[item, OUTSIDE * lattice.padded]
    return total


@kernel_step
def _add_step(
    chart: _GivenChart, source: int, first: int, target: int, label: int, score: float, least: float
) -> None:
    """Extend the paths at the gap `source` to the gap `target`, where the best are kept."""
    totals = chart.totals[target]
    steps = chart.steps[target]
    for rank in range(chart.counts[source]):
        total = chart.totals[source, rank] + score
        is_full = chart.counts[target] == len(totals)
        if total < least or (is_full and total <= totals[len(totals) - 1]):
            return  # No score is positive, and the paths of later ranks are worse still.
        if not is_full:
            chart.counts[target] += 1
        slot = chart.counts[target] - 1
        while slot and totals[slot - 1] < total:
            totals[slot] = totals[slot - 1]
            for field in range(steps.shape[1]):
                steps[slot, field] = steps[slot - 1, field]
            slot -= 1
        totals[slot] = total
        steps[slot, _SOURCE] = source
        steps[slot, _RANK] = rank
        steps[slot, _FIRST] = first
        steps[slot, _LABEL] = label


@kernel_step
def _trace_steps(chart: _GivenChart, padded: int, length: int, rank: int, columns: Array) -> None:
    """Fill `columns`, int32 of shape (length,), with the lattice's columns for one whole path."""
    gap = length
    while gap:
        step = chart.steps[gap, rank]
        first = step[_FIRST]
        for item in range(step[_SOURCE], first):
            columns[item] = OUTSIDE * padded
        for item in range(first, gap):
            if item == first:
                role = BOTH if item == gap - 1 else OPENS
            else:
                role = CLOSES if item == gap - 1 else INSIDE
            columns[item] = role * padded + step[_LABEL]
        gap = step[_SOURCE]
        rank = step[_RANK]


@kernel_step
def _sum_within_walls(lattice: Lattice, length: int, walls: Array) -> None:
    """Run both sums over the paths that keep rule 1, which then give the brackets' marginals."""
    padded = lattice.padded
    for item in range(length):
        if walls[item + 1]:
            for label in range(padded):
                lattice.scores[item, OPENS * padded + label] = NEVER
                lattice.scores[item, INSIDE * padded + label] = NEVER
    sum_forward(lattice, length)
    sum_backward(lattice, length)
