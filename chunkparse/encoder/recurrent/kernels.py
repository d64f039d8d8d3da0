"""The recurrent encoder's loops, in 16-bit whole numbers.

A step of an LSTM (Hochreiter and Schmidhuber 1997) needs the step before it, so one sentence alone
would load all the weights for each of its words. Sentences of like length therefore take their
steps together. No sum mixes two sentences, so none depends on its neighbours.
"""

import numpy as np

from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.learners.dense.fixed_point import (
    LARGEST_SHORT,
    TILE,
    WEIGHT_BITS,
    FixedLayer,
    multiply,
    narrow,
    new_sums,
)

STATE_BITS = 11
"""A word's vector and an LSTM's state are kept in steps of 1/2048, so they lie within 16 of 0."""
GATES = 4
"""An LSTM's matrix has the rows of its input gate, forget gate, new content and output gate."""
NORM_EPSILON = 1e-5

_GROUP = 16  # sentences that take their steps together
_STATE_STEPS = np.float32(2**STATE_BITS)
_STATE_STEP = np.float32(2.0**-STATE_BITS)
_SUM_STEP = np.float32(2.0 ** -(STATE_BITS + WEIGHT_BITS))
_HALF = np.float32(0.5)
_TANH_IS_ONE = np.float32(4.97)


@kernel
def word_vectors(table: Array, scales: Array, rows: Array) -> Array:
    """Return each word's vector, as int16 of shape (n_words, width).

    It is the sum of the word's rows, normalised to mean 0 and variance 1.

    Parameters:
        table: int8 of shape (n_rows, width).
        scales: float32 of shape (n_rows,): what each row is multiplied by.
        rows: int32 of shape (n_words, n_features).
    """
    width = table.shape[1]
    vectors = np.empty((len(rows), width), np.int16)
    total = np.empty(width, np.float32)
    for word in range(len(rows)):
        for unit in range(width):
            total[unit] = 0
        for feature in range(rows.shape[1]):
            row = table[rows[word, feature]]
            scale = scales[rows[word, feature]]
            for unit in range(width):
                total[unit] += np.float32(row[unit]) * scale
        mean = 0.0
        mean_square = 0.0
        for unit in range(width):
            mean += total[unit]
            mean_square += total[unit] * total[unit]
        mean /= width
        variance = max(mean_square / width - mean * mean, 0.0)
        centre = np.float32(mean)
        factor = np.float32(_STATE_STEPS / np.sqrt(variance + NORM_EPSILON))
        vector = vectors[word]
        for unit in range(width):
            vector[unit] = _as_short((total[unit] - centre) * factor)
    return vectors


@kernel
def biased_sums(inputs: Array, layer: FixedLayer) -> Array:
    """Return a layer's sums, with its bias, as int32 of shape (n_rows, n_outputs)."""
    sums = new_sums(len(inputs), layer)
    bias = layer.bias
    for first in range(0, len(inputs), TILE):
        n_rows = min(TILE, len(inputs) - first)
        multiply(inputs[first:], n_rows, layer.blocks, sums[first:])
        for row in range(first, first + n_rows):
            own = sums[row]
            for unit in range(len(bias)):
                own[unit] += bias[unit]
    return sums


@kernel
def run_lstm(
    inputs: Array,
    given_sums: Array,
    given_rows: Array,
    blocks: Array,
    starts: Array,
    order: Array,
    backward: bool,
    states: Array,
) -> None:
    """Run one direction of one layer over a batch, and fill its half of `states`.

    Parameters:
        inputs: int16 of shape (n_tokens, n_inputs): the states of the layer below. In the first
            layer it has no columns, since all that comes from the word is in `given_sums`.
        given_sums: int32 of shape (n_rows, GATES * width): sums that are added to a step's own.
        given_rows: int64 of shape (n_tokens,): the row of those for each token.
        blocks: Those of a `FixedLayer` whose inputs are `inputs` and then the state before.
        starts: int64 of shape (n_sentences + 1,): each sentence's first token, and then n_tokens.
        order: int64 of shape (n_sentences,): the sentences' numbers, the longest first.
        backward: Whether each sentence is read from its end.
        states: int16 of shape (n_tokens, 2 * width). The forward states are its first half.
    """
    width = states.shape[1] // 2
    step_inputs = np.empty((_GROUP, inputs.shape[1] + width), np.int16)
    sums = np.empty((_GROUP, GATES * width), np.int32)
    cells = np.empty((_GROUP, width), np.float32)
    gates = np.empty(GATES * width, np.float32)
    tokens = np.empty(_GROUP, np.int64)
    column = width if backward else 0
    for first in range(0, len(order), _GROUP):
        group = order[first : first + _GROUP]
        step_inputs.fill(0)
        cells.fill(0)
        for step in range(starts[group[0] + 1] - starts[group[0]]):
            n_rows = _gather(inputs, starts, group, step, backward, tokens, step_inputs)
            multiply(step_inputs, n_rows, blocks, sums)
            for row in range(n_rows):
                token = tokens[row]
                _open_gates(sums, row, given_sums, given_rows[token], gates)
                _next_state(gates, cells, row, step_inputs, states, token, column)


@kernel_step
def _gather(
    inputs: Array,
    starts: Array,
    group: Array,
    step: int,
    backward: bool,
    tokens: Array,
    step_inputs: Array,
) -> int:
    """Put the token that each sentence reads in this step in `tokens`, and its inputs in its row.

    Return how many sentences still have a token. They are the first ones of the group.
    """
    n_rows = 0
    for sentence in group:
        if step < starts[sentence + 1] - starts[sentence]:
            token = starts[sentence + 1] - 1 - step if backward else starts[sentence] + step
            _copy(inputs[token], step_inputs[n_rows])
            tokens[n_rows] = token
            n_rows += 1
    return n_rows


@kernel_step
def _copy(source: Array, target: Array) -> None:
    for unit in range(len(source)):
        target[unit] = source[unit]


@kernel_step
def _open_gates(sums: Array, row: int, given_sums: Array, given_row: int, gates: Array) -> None:
    """Fill `gates` with the hyperbolic tangent of each of one sentence's sums."""
    own = sums[row]
    given = given_sums[given_row]
    for unit in range(len(gates)):
        gates[unit] = _tanh(np.float32(np.int32(own[unit] + given[unit])) * _SUM_STEP)


@kernel_step
def _next_state(
    gates: Array, cells: Array, row: int, step_inputs: Array, states: Array, token: int, column: int
) -> None:
    """Update one sentence's cell and state from the tangents of its gates.

    A gate is the logistic function of its sum, which is (1 + tanh(x / 2)) / 2. Its weights were
    halved when they were rounded, so one function serves for the gates and the new content.
    """
    cell = cells[row]
    width = len(cell)
    # The state is the end of the sentence's inputs for its next step.
    state = step_inputs[row, step_inputs.shape[1] - width :]
    admit = gates[:width]
    keep = gates[width:]
    content = gates[2 * width :]
    show = gates[3 * width :]
    for unit in range(width):
        kept = (keep[unit] * _HALF + _HALF) * cell[unit]
        cell[unit] = kept + (admit[unit] * _HALF + _HALF) * content[unit]
    for unit in range(width):
        state[unit] = _as_short((show[unit] * _HALF + _HALF) * _tanh(cell[unit]) * _STATE_STEPS)
    _copy(state, states[token, column:])


@kernel_step
def _tanh(x: np.float32) -> np.float32:
    """Return the hyperbolic tangent to four digits, by a Padé approximant that has no branch."""
    x = min(max(x, -_TANH_IS_ONE), _TANH_IS_ONE)
    square = x * x
    above = ((square + np.float32(378)) * square + np.float32(17325)) * square + np.float32(135135)
    below = (np.float32(28) * square + np.float32(3150)) * square + np.float32(62370)
    return x * above / (below * square + np.float32(135135))


@kernel_step
def _as_short(value: np.float32) -> np.int16:
    largest = np.float32(LARGEST_SHORT)
    return np.int16(np.int32(np.rint(min(max(value, -largest), largest))))


@kernel
def boundary_vectors(states: Array, starts: Array) -> Array:
    """Return float32 of shape (n_boundaries, 2 * width), from the top layer's `states`.

    A boundary has the forward state of the word before it, and the backward state of the word after
    it. At a sentence's edge there is no such word, and that half is 0.
    """
    width = states.shape[1] // 2
    vectors = np.zeros((len(states) + len(starts) - 1, 2 * width), np.float32)
    for sentence in range(len(starts) - 1):
        for token in range(starts[sentence], starts[sentence + 1]):
            forward = states[token]
            backward = states[token, width:]
            after = vectors[token + sentence + 1]
            before = vectors[token + sentence, width:]
            for unit in range(width):
                after[unit] = np.float32(forward[unit]) * _STATE_STEP
            for unit in range(width):
                before[unit] = np.float32(backward[unit]) * _STATE_STEP
    return vectors


@kernel
def project(vectors: Array, layer: FixedLayer, n_outputs: int, output_bits: int) -> Array:
    """Return `boundary_vectors` through a layer, as int16 of shape (n_boundaries, n_outputs).

    The outputs have so many bits after the point.
    """
    outputs = np.empty((len(vectors), n_outputs), np.int16)
    inputs = np.empty((TILE, vectors.shape[1]), np.int16)
    sums = new_sums(TILE, layer)
    shift = STATE_BITS + WEIGHT_BITS - output_bits
    for first in range(0, len(vectors), TILE):
        n_rows = min(TILE, len(vectors) - first)
        for row in range(n_rows):
            source = vectors[first + row]
            target = inputs[row]
            # The vectors were whole numbers of steps, so nothing is lost.
            for unit in range(len(source)):
                target[unit] = np.int32(source[unit] * _STATE_STEPS)
        multiply(inputs, n_rows, layer.blocks, sums)
        for row in range(n_rows):
            narrow(sums[row], layer.bias, shift, -LARGEST_SHORT, outputs[first + row])
    return outputs
