"""The best ways to add one level to a sentence's analyses. `lattice` has the classes."""

from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import (
    BOTH,
    CLOSES,
    NEVER,
    OPENS,
    OUTSIDE,
    Lattice,
    LevelConstraints,
    constrain,
    new_lattice,
    sum_backward,
    sum_forward,
)
from chunkparse.engines.cascade.items import LAST, START, UNARIES, Analyses
from chunkparse.kernels.compiled import Array, kernel, kernel_part, kernel_step
from chunkparse.kernels.lanes import (
    LANES,
    element,
    largest_of,
    load,
    lowest_bit,
    maximum,
    spread,
    store,
    which_reach,
)

_MIX = np.uint64(0x9E3779B97F4A7C15)


class Frontier(NamedTuple):
    """The analyses that go on to the next level, by sentence."""

    analyses: Analyses
    nodes: Array  # their numbers in the search's history, or -1 before the first level
    scores: Array  # log probability of all levels so far
    keys: Array  # equal for equal sets of brackets


class Expansion(NamedTuple):
    """The analyses that one level keeps, or one sentence's candidates for that."""

    parents: Array  # rows of the frontier
    scores: Array
    keys: Array
    classes: Array  # for the items of each parent in turn
    certainty: Array  # each new bracket's probability at this level


class _PathSearch(NamedTuple):
    """Room for the search of one lattice."""

    rests: Array  # the best score from each gap on, by the label that is open there
    onward: Array  # the best score from each item on, by its column
    moves: Array  # the columns worth trying at one item, if no label is open
    columns: Array  # [item, rank]: a path's column there
    before: Array  # [item, rank]: its rank one item earlier
    totals: Array  # [gap, rank]: its score up to there, plus the best rest


@kernel_step
def _best_rests(lattice: Lattice, length: int, paths: _PathSearch) -> float:
    """Viterbi, backwards. Gives how far behind the best path the best one with a bracket is."""
    padded, scores, rests, onward = lattice.padded, lattice.scores, paths.rests, paths.onward
    for at in range(0, padded, LANES):
        store(rests, (length, at), spread(NEVER))
    rests[length, padded] = free = np.float32(0)
    behind = float(NEVER)
    for item in range(length - 1, -1, -1):
        openings = spread(NEVER)
        for at in range(0, padded, LANES):
            held = load(rests, (item + 1, at))
            opens, inside = (
                load(scores, (item, at)) + held,
                load(scores, (item, padded + at)) + held,
            )
            closes = load(scores, (item, 2 * padded + at)) + free
            both = load(scores, (item, 3 * padded + at)) + free
            store(onward, (item, at), opens)
            store(onward, (item, padded + at), inside)
            store(onward, (item, 2 * padded + at), closes)
            store(onward, (item, 3 * padded + at), both)
            store(rests, (item, at), maximum(inside, closes))
            openings = maximum(maximum(opens, both), openings)
        opening = largest_of(openings)
        onward[item, 4 * padded] = outside = free + element(scores, (item, 4 * padded))
        rests[item, padded] = free = max(opening, outside)
        behind = max(np.float64(opening - free), behind + (outside - free))
    return behind


@kernel_step
def _best_paths(padded: int, length: int, least: float, wanted: int, paths: _PathSearch) -> int:
    """The `wanted` best paths that score at least `least`, best first. Gives their number.

    A partial path is ranked by its score plus the best rest, which is exact.
    """
    rests, onward, moves, columns, before, totals = paths
    alive, totals[0, 0] = 1, rests[0, padded]
    for item in range(length):
        # The first path is the best, so no other can afford a move that it cannot.
        worth = rests[item, padded] + (least - totals[item, 0])
        worth, listed = worth - 1e-3 + 1e-6 * worth, 2
        for role in (OPENS, BOTH):
            for at in range(role * padded, (role + 1) * padded, LANES):
                bits = which_reach(load(onward, (item, at)), worth)
                while bits:
                    moves[listed] = at + lowest_bit(bits)
                    bits, listed = bits & (bits - 1), listed + 1
        moves[listed] = OUTSIDE * padded
        kept, bar = 0, least
        for rank in range(alive):
            last = element(columns, (item - 1, rank)) if item else OUTSIDE * padded
            label, first, end = padded, 2, listed + 1
            if last < CLOSES * padded:
                label, first, end = last - padded * (last >= padded), 0, 2
                moves[0], moves[1] = padded + label, CLOSES * padded + label
            for move in range(first, end):
                column = element(moves, move)
                loss = element(onward, (item, column)) - element(rests, (item, label))
                total = element(totals, (item, rank)) + loss
                if total < bar:
                    continue
                kept = min(kept + 1, wanted)
                place = kept - 1
                while place and totals[item + 1, place - 1] < total:
                    totals[item + 1, place] = totals[item + 1, place - 1]
                    columns[item, place] = columns[item, place - 1]
                    before[item, place] = before[item, place - 1]
                    place -= 1
                totals[item + 1, place], columns[item, place], before[item, place] = (
                    total,
                    column,
                    rank,
                )
                if kept == wanted:
                    bar = totals[item + 1, kept - 1] + 1e-9
        alive = kept
        if not alive:
            break
    return alive


@kernel_step
def _read_path(
    lattice: Lattice, items: Array, labels: Array, classes: Array, certainty: Array
) -> int:
    """Turn a path's columns into classes, and list its brackets' probabilities, ending with -1.

    Gives the sum of the brackets' hashes, or 0 for none.
    """
    padded, key, first, made, mass = lattice.padded, np.uint64(0), 0, 0, 0.0
    for item in range(len(items)):
        column = classes[item]
        role = (column >= padded) + (column >= 2 * padded) + (column >= 3 * padded)
        role += column >= 4 * padded
        label = column - role * padded
        classes[item] = role * len(labels) + label
        if role == OUTSIDE:
            continue
        if role == OPENS or role == BOTH:  # noqa: SIM109
            first, mass = item, lattice.forward[item, padded]
        mass *= lattice.weights[item, column] * lattice.scales[item]
        if role >= CLOSES:
            certainty[made] = mass * lattice.backward[item + 1, padded]
            made += 1
            mixed = np.uint64(labels[label] + (items[item, UNARIES] * (role == BOTH) << 20))
            mixed = (
                (mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(items[first, START])
            ) * _MIX
            mixed = (
                (mixed ^ (mixed >> np.uint64(31))) * _MIX + np.uint64(items[item, LAST])
            ) * _MIX
            key += (mixed ^ (mixed >> np.uint64(29))) | np.uint64(1 << 62)
    certainty[made] = -1
    return int(np.int64(key))


@kernel_step
def _admit(candidates: Expansion, new: int, beam: int, gaps: int) -> int:
    """Let the candidate in slot `new` join those before it. Gives how many there are then."""
    parents, scores, keys, classes, certainty = candidates
    rival = worst = 0
    while rival < new and keys[rival] != keys[new]:
        worst = rival if scores[rival] < scores[worst] else worst
        rival += 1
    if rival == new and new < beam:
        return new + 1
    same, rival = rival < new, rival if rival < new else worst
    joint = max(scores[rival], scores[new])
    if same:
        joint += np.log1p(np.exp(-abs(scores[rival] - scores[new])))
    if scores[new] > scores[rival]:
        parents[rival], keys[rival] = parents[new], keys[new]
        for item in range(gaps):
            classes[rival * gaps + item] = classes[new * gaps + item]
            certainty[rival * gaps + item] = certainty[new * gaps + item]
    scores[rival] = joint
    return new


@kernel_part
def _new_expansion(rows: int, items: int) -> Expansion:
    return Expansion(
        np.empty(rows, np.int64),
        np.empty(rows, np.float64),
        np.empty(rows, np.int64),
        np.empty(items, np.int32),
        np.empty(items, np.float32),
    )


@kernel
def expand(
    frontier: Frontier,
    scores: Array,
    places: Array,
    constraints: LevelConstraints,
    beam: int,
    margin: float,
    floors: Array,
) -> Expansion:
    """For each sentence, the `beam` best ways to add one level to any of its analyses.

    Each item's scores are the row of `scores` at its place. Analyses more than `margin` behind the
    best, or under the sentence's floor, are dropped. Two ways to the same brackets become one, with
    the sum of their probabilities.
    """
    items, starts, sentences = frontier.analyses
    lattice, rows = new_lattice(starts, len(constraints.labels)), len(sentences)
    padded, gaps = lattice.padded, len(lattice.scales)
    paths = _PathSearch(
        np.empty((gaps, padded + LANES), np.float32),
        np.empty((gaps, 4 * padded + LANES), np.float32),
        np.empty(2 * padded + 3, np.int64),
        np.empty((gaps, beam + 1), np.int32),
        np.empty((gaps, beam + 1), np.int32),
        np.empty((gaps, beam + 1), np.float64),
    )
    step = _new_expansion(*_room(frontier.analyses, beam))
    candidates = _new_expansion(beam + 1, (beam + 1) * gaps)  # the last is the one being looked at
    made = filled = brackets = kept = 0
    for row in range(rows):
        first, length = starts[row], starts[row + 1] - starts[row]
        bar, least = floors[sentences[row]], np.inf
        for slot in range(kept):
            bar, least = (
                max(bar, candidates.scores[slot] - margin),
                min(least, candidates.scores[slot]),
            )
        bar, so_far = max(bar, least) if kept == beam else bar, frontier.scores[row]
        if so_far >= bar:
            below = items[first : first + length]
            constrain(lattice, scores, places[first:], below, constraints)
            behind = _best_rests(lattice, length, paths) * constraints.rooted
            # No path has more than all the probability, so this often saves the sums.
            if so_far + behind >= bar - 1e-3:
                offset = so_far - sum_forward(lattice, length)
                best = paths.rests[0, padded] + behind
                least = max(best - margin - 1e-6, bar - offset, NEVER / 2)
                found = _best_paths(padded, length, least, beam + constraints.rooted, paths)
                if found:
                    sum_backward(lattice, length)
                for path in range(found):
                    classes, rank = candidates.classes[kept * gaps :], path
                    for item in range(length - 1, -1, -1):
                        classes[item], rank = paths.columns[item, rank], paths.before[item, rank]
                    certainty = candidates.certainty[kept * gaps :]
                    added = _read_path(lattice, below, constraints.labels, classes, certainty)
                    if added or not constraints.rooted:
                        candidates.parents[kept] = row
                        candidates.scores[kept] = offset + paths.totals[length, path]
                        candidates.keys[kept] = frontier.keys[row] + added
                        kept = _admit(candidates, kept, beam, gaps)
        if row + 1 == rows or sentences[row + 1] != sentences[row]:
            made, filled, brackets = _keep(
                candidates, kept, margin, starts, step, (made, filled, brackets)
            )
            kept = 0
    return Expansion(
        step.parents[:made],
        step.scores[:made],
        step.keys[:made],
        step.classes[:filled],
        step.certainty[:brackets],
    )


@kernel_step
def _room(analyses: Analyses, beam: int) -> tuple[int, int]:
    """The most rows and items that a level can keep."""
    _, starts, sentences = analyses
    rows = items = longest = 0
    for row in range(len(sentences)):
        longest = max(longest, starts[row + 1] - starts[row])
        if row + 1 == len(sentences) or sentences[row + 1] != sentences[row]:
            rows, items, longest = rows + beam, items + beam * longest, 0
    return rows, items


@kernel_step
def _keep(
    candidates: Expansion,
    count: int,
    margin: float,
    starts: Array,
    step: Expansion,
    used: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Move a sentence's candidates to the step, best first. `used` counts the step's rows, items
    and brackets, and is given back with these added."""
    (made, filled, brackets), bar = used, -np.inf
    gaps = len(candidates.classes) // len(candidates.scores)
    for _ in range(count):
        slot = 0
        for other in range(count):
            slot = other if candidates.scores[other] > candidates.scores[slot] else slot
        score, parent = candidates.scores[slot], candidates.parents[slot]
        if score < bar:
            break
        bar, candidates.scores[slot] = max(bar, score - margin), -np.inf
        step.parents[made], step.scores[made], step.keys[made] = (
            parent,
            score,
            candidates.keys[slot],
        )
        for item in range(starts[parent + 1] - starts[parent]):
            step.classes[filled + item] = candidates.classes[slot * gaps + item]
        made, filled, at = made + 1, filled + starts[parent + 1] - starts[parent], slot * gaps
        while candidates.certainty[at] != -1:
            step.certainty[brackets] = candidates.certainty[at]
            at, brackets = at + 1, brackets + 1
    return made, filled, brackets
