"""The best ways to add one level to a sentence's analyses. `lattice` has the classes."""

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
from chunkparse.engines.cascade.decoding.lattice import (
    NEVER,
    Lattice,
    LevelConstraints,
    constrain,
    new_lattice,
    sum_backward,
    sum_forward,
)
from chunkparse.engines.cascade.decoding.paths import (
    PathBuffers,
    backward_viterbi,
    best_paths,
    new_path_buffers,
    trace_path,
)
from chunkparse.kernels.compiled import Array, kernel, kernel_step


@kernel
def expand(
    frontier: Frontier,
    scores: Array,
    score_rows: Array,
    constraints: LevelConstraints,
    beam: int,
    margin: float,
    sentence_thresholds: Array,
) -> Expansion:
    """For each sentence, find the `beam` best ways to add one level to any of its analyses.

    Two ways to the same brackets become one, with the sum of their probabilities.

    Parameters:
        frontier: The analyses so far.
        scores: float32 of shape (n_scored, 4L + 1): scores of joint classes.
        score_rows: int64 of shape (n_items,): the row of `scores` for each item of the frontier.
        constraints: What this level may do.
        beam: The most analyses to keep of a sentence.
        margin: An analysis that is further behind its sentence's best is dropped.
        sentence_thresholds: float64 of shape (n_sentences,): one that scores less is dropped too.
    """
    items, starts, sentences = frontier.analyses
    lattice = new_lattice(starts, len(constraints.labels))
    paths = new_path_buffers(lattice, beam + 1)
    candidates = new_candidates(beam, len(lattice.scales))
    step = new_expansion(frontier.analyses, beam)
    filled = Filled(0, 0, 0)
    kept = 0
    for row in range(len(sentences)):
        threshold = entry_threshold(candidates, kept, margin, sentence_thresholds[sentences[row]])
        so_far = frontier.scores[row]

        # A level can only lower a score, so an analysis that is behind already is not expanded.
        if so_far >= threshold:
            first = starts[row]
            length = starts[row + 1] - first
            constrain(
                lattice, scores, score_rows[first:], items[first : first + length], constraints
            )
            n_paths, offset = _decode_row(
                lattice, length, paths, constraints.rooted, so_far, threshold, beam, margin
            )
            for rank in range(n_paths):
                trace_path(paths, length, rank, candidates.classes[kept])
                score = offset + paths.totals[length, rank]
                kept = offer(candidates, kept, frontier, row, score, lattice, constraints)

        # The rows of one sentence compete for one beam.
        if ends_sentence(sentences, row):
            filled = keep_best(candidates, kept, margin, starts, step, filled)
            kept = 0
    return filled_part(step, filled)


@kernel_step
def _decode_row(
    lattice: Lattice,
    length: int,
    paths: PathBuffers,
    needs_bracket: bool,
    so_far: float,
    threshold: float,
    beam: int,
    margin: float,
) -> tuple[int, float]:
    """Find the best paths through one row's lattice that bring its analysis up to `threshold`.

    `so_far` is the analysis's score before this level. The paths are left in `paths`. The result is
    their number, and the offset that turns a path's total into the new analysis's score.
    """
    bracket_loss = backward_viterbi(lattice, length, paths)
    if not needs_bracket:
        bracket_loss = 0.0

    # No path has more than all the probability, so this test often saves the sums. Here and below,
    # a small allowance keeps rounding from losing a path that lies just on a threshold.
    if so_far + bracket_loss < threshold - 1e-3:
        return 0, 0.0

    # A path's log probability is its total, less the log of the sum over all paths.
    offset = so_far - sum_forward(lattice, length)
    best_total = paths.backward_scores[0, lattice.padded] + bracket_loss
    least_total = max(best_total - margin - 1e-6, threshold - offset, NEVER / 2)

    # One of the paths may have no bracket. If that one will be refused, ask for one more.
    wanted = beam + 1 if needs_bracket else beam
    n_paths = best_paths(lattice.padded, length, least_total, wanted, paths)
    if n_paths:
        sum_backward(lattice, length)  # for the probability of each bracket
    return n_paths, offset
