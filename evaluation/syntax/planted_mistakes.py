"""How many mistakes `check` finds, of those that are planted at random in a treebank.

A third each are changed labels, dropped brackets and moved attachments, one to a tree. A mistake
is found if a doubt is about the very words of the bracket that was spoilt, as it was or as it is.
It is mended if that doubt's suggestion gives the original tree back.
"""

import argparse
import random
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

import chunkparse
from chunkparse import Tree
from chunkparse.editing.checking.doubts import Doubt, with_bracket_added, with_bracket_changed
from chunkparse.editing.checking.finder import Evidence, candidates, find_doubts
from chunkparse.kernels.compiled import Array
from chunkparse.trees.span import Span, children, parents
from evaluation.common import launch, print_table

KINDS = ("Changed label", "Dropped bracket", "Moved attachment")
_LEAST_WEIGHT = 0.05


class Mistake(NamedTuple):
    kind: str
    original: Tree
    extents: set[tuple[int, int]]

    def is_found_by(self, doubt: Doubt) -> bool:
        return (doubt.start, doubt.end) in self.extents


def plant(
    trees: Sequence[Tree], number: int, seed: int, kinds: Sequence[str] = KINDS
) -> tuple[list[Tree], dict[int, Mistake]]:
    """Return the spoilt trees, and the mistakes by the index of their tree."""
    generator = random.Random(seed)
    brackets = [(at, index) for at, tree in enumerate(trees) for index in range(len(tree.spans))]
    # Common labels are drawn more often, and are harder to notice than rare ones.
    labels = [span.label for tree in trees for span in tree.spans]
    generator.shuffle(brackets)
    spoilt = list(trees)
    mistakes: dict[int, Mistake] = {}
    for at, index in brackets:
        if len(mistakes) == number:
            break
        if at in mistakes:
            continue
        tree = trees[at]
        span = tree.spans[index]
        kind = kinds[len(mistakes) % len(kinds)]
        if kind == "Changed label":
            others = [label for label in generator.choices(labels, k=50) if label != span.label]
            changed = replace(span, label=others[0]) if others else span
            spoilt[at] = with_bracket_changed(tree, index, changed)
        elif kind == "Dropped bracket":
            changed = span
            spoilt[at] = with_bracket_changed(tree, index, None)
        elif kind == "Moved attachment":
            changed = replace(span, end=generator.choice(_other_ends(tree, index) or [span.end]))
            spoilt[at] = with_bracket_changed(tree, index, changed)
        else:
            changed = Span(generator.choice(labels), *_run_of_children(tree, index, generator))
            spoilt[at] = with_bracket_added(tree, changed, index)
        if spoilt[at] != tree:
            extents = {(span.start, span.end), (changed.start, changed.end)}
            mistakes[at] = Mistake(kind, tree, extents)
    return spoilt, mistakes


def _run_of_children(tree: Tree, index: int, generator: random.Random) -> tuple[int, int]:
    below = children(tree.spans, len(tree.tokens))[index]
    starts = [~child if child < 0 else tree.spans[child].start for child in below]
    start, end = sorted(generator.sample([*starts, tree.spans[index].end], 2))
    return start, end


def _other_ends(tree: Tree, index: int) -> list[int]:
    """Where a phrase would end without its last child or with its next sister, if a phrase."""
    below = children(tree.spans, len(tree.tokens))
    ends = []
    if len(below[index]) > 1 and below[index][-1] >= 0:
        ends.append(tree.spans[below[index][-1]].start)
    sisters = below[parents(tree.spans)[index]]
    later = sisters[sisters.index(index) + 1 :]
    if later and later[0] >= 0:
        ends.append(tree.spans[later[0]].end)
    return ends


def tally(doubts: Sequence[Doubt], mistakes: dict[int, Mistake]) -> list[int]:
    """Count the mistakes found of each kind, those found in all, and those mended."""
    hits = [d for d in doubts if d.index in mistakes and mistakes[d.index].is_found_by(d)]
    kinds = [mistakes[index].kind for index in {doubt.index for doubt in hits}]
    mended = {doubt.index for doubt in hits if doubt.corrected == mistakes[doubt.index].original}
    return [*map(kinds.count, KINDS), len(kinds), len(mended)]


def fit(treebanks: Sequence[Sequence[Tree]], seed: int) -> None:
    """Print the weights of the evidence that best tell planted mistakes from all else."""
    cases = defaultdict(list)
    for trees in treebanks:
        # People add a needless bracket less often than they make each other kind of mistake.
        kinds = (*KINDS, *KINDS, "Spare bracket")
        spoilt, mistakes = plant(trees, len(trees) // 6, seed, kinds)
        for doubt, evidence, *_ in candidates(spoilt, range(len(spoilt))):
            mends = doubt.index in mistakes and doubt.corrected == mistakes[doubt.index].original
            cases[doubt.kind].append([1 if mends else -1, *evidence])
    rows = [[kind, *_logistic_weights(np.array(found))] for kind, found in cases.items()]
    print_table("Weights", ["Kind", *Evidence._fields], rows)


def _logistic_weights(cases: Array) -> list[float]:
    """Each row is 1 or -1, and then the evidence. No witness may count against what it says."""
    signed = cases[:, 1:] * cases[:, :1]
    bounds = [(None, None), *[(_LEAST_WEIGHT, None)] * (signed.shape[1] - 1)]
    start = np.zeros(signed.shape[1])
    best = minimize(lambda weights: np.logaddexp(0, -signed @ weights).sum(), start, bounds=bounds)
    return list(map(float, best.x))


def _first_trees(trees: Sequence[Tree], tokens: int | None) -> Sequence[Tree]:
    if tokens is None:
        return trees
    return trees[: bisect_right(list(accumulate(len(tree.tokens) for tree in trees)), tokens)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebanks", type=Path, nargs="+", help="Each is checked by itself.")
    parser.add_argument("--mistakes", type=int, default=100)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--tokens", type=int, help="Take only so many from each treebank's start.")
    parser.add_argument("--fit", action="store_true", help="Fit the weights of the evidence.")
    arguments = parser.parse_args()
    treebanks = [
        _first_trees(chunkparse.read_treebank(path, skip_bad=True), arguments.tokens)
        for path in arguments.treebanks
    ]
    if arguments.fit:
        fit(treebanks, arguments.seeds[0])
        return
    top = 2 * arguments.mistakes
    rows = []
    for path, trees in zip(arguments.treebanks, treebanks, strict=True):
        for seed in arguments.seeds:
            spoilt, mistakes = plant(trees, arguments.mistakes, seed)
            start = time.process_time()
            doubts = find_doubts(spoilt, top)
            seconds = round(time.process_time() - start)
            early = [tally(doubts[: top // share], mistakes)[-2] for share in (4, 2)]
            name = f"`{Path(*path.parts[-2:])}`"
            rows.append([name, seed, len(mistakes), *early, *tally(doubts, mistakes), seconds])
    found = [f"Found in {top // 4}", f"In {top // 2}", *KINDS, f"All in {top}", "Mended"]
    print_table("Planted mistakes", ["Treebank", "Seed", "Planted", *found, "CPU seconds"], rows)


if __name__ == "__main__":
    launch(main)
