"""Times parsers on a test set, and scores the very trees that they gave while they were timed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from chunkparse import Model, Scores, Tree, score
from chunkparse.kernels.compiled import Array
from evaluation.timing import Turns

Tokens = Sequence[str]
ParseAll = Callable[[Sequence[Tokens]], Sequence[Tree]]

WARM_UP_SENTENCES = 100


@dataclass(frozen=True)
class TimedParser:
    scores: Scores
    calibration_error: float | None
    speeds: Array
    """Sentences a second, in each round."""


def in_batches(model: Model, beam: int | None = None) -> ParseAll:
    return lambda sentences: list(model.parse_many(sentences, beam=beam))


def one_by_one(model: Model) -> ParseAll:
    return lambda sentences: list(map(model.parse, sentences))


def time_parsers(
    parsers: Mapping[str, ParseAll], test: Sequence[Tree], train: Sequence[Tree], turns: Turns
) -> dict[str, TimedParser]:
    """From tokens. They warm up on training sentences, and each round has its share of `test`."""
    found: dict[str, dict[Tokens, Tree]] = {name: {} for name in parsers}

    def parse(name: str, sentences: Sequence[Tokens]) -> None:
        found[name].update(zip(sentences, parsers[name](sentences), strict=True))

    sentences = [tree.tokens for tree in test]
    warm_up = [tree.tokens for tree in train[:WARM_UP_SENTENCES]]
    systems = {name: partial(parse, name) for name in parsers}
    results = {}
    for name, speeds in turns.speeds(systems, turns.shares(sentences), warm_up).items():
        parses = [found[name][tokens] for tokens in sentences]
        scores = score(test, parses)
        results[name] = TimedParser(scores, calibration_error(parses, scores), speeds)
    return results


def calibration_error(parses: Sequence[Tree], scores: Scores) -> float | None:
    """The gap between confidence and accuracy in ten equal bins, weighted by their sizes."""
    pairs = [
        (confidence, bracket.matched)
        for tree, sentence in zip(parses, scores.by_sentence, strict=True)
        for bracket in sentence.predicted
        if (confidence := tree.spans[bracket.span].confidence) is not None
    ]
    if not pairs:
        return None
    confidences, right = np.array(pairs, dtype=float).T
    bins = np.minimum(confidences * 10, 9).astype(int)
    return float(np.abs(np.bincount(bins, confidences - right)).sum() / len(pairs))


def error_cell(error: float | None) -> str:
    return "-" if error is None else f"{error:.3f}"
