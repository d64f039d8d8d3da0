"""IB1-IG beside TiMBL on the base-level instances of a treebank: weights, classes and speed."""

import argparse
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from chunkparse import MemoryClassifier, Tree, read_treebank
from chunkparse.kernels.compiled import Array
from chunkparse.learners.ib1.weighting import Weighting
from chunkparse.trees.schemes import chunk_tags
from evaluation.common import launch, print_table, require, run
from evaluation.timing import OwnSeconds, Turns, median, one_core, ratio, wall_clock

CONTEXT = 4
SETTINGS: tuple[tuple[Weighting, str, int], ...] = (
    ("gain-ratio", "gr", 1),
    ("gain-ratio", "gr", 3),
    ("information-gain", "ig", 1),
    ("none", "nw", 1),
)
KINDS = ("other neighbours", "tie, both classes as frequent", "tie, other cause", "other vote")


def instances(trees: Sequence[Tree]) -> Array:
    """The 18 features of Tjong Kim Sang's first pass, then the IOB2 tag."""
    rows = []
    edge = ("<>",) * CONTEXT
    for tree in trees:
        words, tags = edge + tree.tokens + edge, edge + tree.tags + edge
        classes = chunk_tags(tree.base_chunks().spans, len(tree.tokens), "iob2")
        for first, label in enumerate(classes):
            window = slice(first, first + 2 * CONTEXT + 1)
            rows.append([*words[window], *tags[window], label])
    return np.array(rows, dtype=object)


def timbl_answers(output: Path) -> list[tuple[str, dict[str, int]]]:
    """Each query's class and the votes behind it, from TiMBL's `+v db` output."""
    answers = []
    for line in output.read_text(encoding="utf-8").splitlines():
        fields, _, votes = line.rpartition(" { ")
        counts = {label: round(float(n)) for label, n in re.findall(r"(\S+) ([\d.]+)", votes)}
        answers.append((fields.split()[-1], counts))
    return answers


def kind_of_difference(
    ours: str, theirs: str, votes: dict[str, int], nearest: list[Counter[str]], prior: Counter[str]
) -> str:
    """`nearest` holds our votes at k distances, and at the k + 1 that settle a tie."""
    if votes not in nearest:
        return KINDS[0]
    if nearest[0][ours] == nearest[0][theirs]:
        return KINDS[1] if prior[ours] == prior[theirs] else KINDS[2]
    return KINDS[3]


def write_instances(rows: Iterable[Sequence[str]], path: Path) -> None:
    path.write_text("".join(" ".join(row) + "\n" for row in rows), "utf-8")


def compare(
    train: Array, test: Array, folder: Path, setting: tuple[Weighting, str, int], turns: Turns
) -> list[object]:
    weighting, flag, k = setting
    files = ("-f", folder / "train", "-t", folder / "test", "-o", folder / "out")
    labels = train[:, -1].astype(str)
    model = MemoryClassifier(k, weighting, n_jobs=1).fit(train[:, :-1], labels)
    answers: dict[int, tuple[str, dict[str, int]]] = {}
    log = ""

    def with_timbl(queries: Sequence[int]) -> OwnSeconds:
        """By TiMBL's own clock, which starts when it has read the training file."""
        nonlocal log
        write_instances(test[list(queries)], folder / "test")
        log = run(["timbl", "-F", "Columns", f"-k{k}", "-w", flag, "+v", "db", *files]).out
        answers.update(zip(queries, timbl_answers(folder / "out"), strict=True))
        speed = float(re.findall(r"Seconds taken: \S+ \((\S+) p/s\)", log)[-1])
        return OwnSeconds(len(queries) / speed)

    their_speeds, our_speeds = turns.speeds(
        {"TiMBL": with_timbl, "ours": lambda queries: model.predict(test[list(queries), :-1])},
        turns.shares(range(len(test))),
        warm_up=range(min(len(test), 20)),
    ).values()
    table = re.findall(r"^ *\d+\s+\d+\s+([\d.e-]+)\s+([\d.e-]+)\s*$", log, re.MULTILINE)
    gains, ratios = np.array(table, dtype=float).T
    their_weights = {"gr": ratios, "ig": gains, "nw": np.ones(len(gains))}[flag]

    kinds: Counter[str] = Counter()
    for number, ours in enumerate(model.predict(test[:, :-1])):
        query, (theirs, votes) = test[number, :-1], answers[number]
        if ours != theirs:
            nearest = [Counter(labels[model.kneighbors([query], n)[1][0]]) for n in (k, k + 1)]
            kinds[kind_of_difference(ours, theirs, votes, nearest, Counter(labels))] += 1
    return [
        f"{weighting}, k = {k}",
        f"{np.abs(model.feature_weights_ - their_weights).max():.0e}",
        100 - 100 * kinds.total() / len(test),
        "; ".join(f"{count} {kind}" for kind, count in kinds.items()) or "none",
        *(median(their_speeds), median(our_speeds), ratio(our_speeds, their_speeds, 0)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    parser.add_argument("--queries", type=int, default=600)
    Turns(rounds=3, seconds=2).add_options(parser)
    arguments = parser.parse_args()
    require("timbl")
    train = instances(read_treebank(arguments.train))
    test = instances(read_treebank(arguments.test))[: arguments.queries]
    with tempfile.TemporaryDirectory() as folder, one_core():
        write_instances(train, Path(folder, "train"))
        turns = Turns.given(arguments, wall_clock)  # as TiMBL's is
        print_table(
            f"{len(train):,} instances, {len(test):,} queries, one core",
            [
                *("Setting", "Largest weight difference", "Same class, %", "Differences"),
                *("TiMBL, queries/s", "Ours, queries/s", "× TiMBL"),
            ],
            (compare(train, test, Path(folder), setting, turns) for setting in SETTINGS),
        )


if __name__ == "__main__":
    launch(main)
