"""Reproduces tables 2 and 3 and figure 5 of Tjong Kim Sang on any treebank.

The tables are made on tuning data, as his are: the last sixth of the training trees is held
out, and each variant stops at the level that is best there. The figure is made on the test trees.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from chunkparse import Scores, Tree, read_treebank, score, train
from chunkparse.engines.cascade.paper.engine import PaperCascade
from chunkparse.engines.cascade.paper.levels import LevelChunkers
from chunkparse.models.recipes import read_recipe
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table

MOST_LEVELS = 31
TABLE_2 = {
    1: ("74.13 (18)", "70.20 (13)"),
    2: ("77.17 (19)", "75.13 (15)"),
    3: ("77.05 (16)", "76.02 (16)"),
    4: ("76.33 (15)", "75.33 (14)"),
}
TABLE_3: tuple[tuple[str, dict[str, str], str], ...] = (
    ("Current level only", {}, "77.17 (19)"),
    ("Current, previous and next level", {"training": "adjacent"}, "77.13 (17)"),
    ("All levels", {"training": "all"}, "67.69 (20)"),
    ("Open bracket types disregarded", {"pairing": "close-type"}, "72.33 (24)"),
    ("Close bracket types disregarded", {"pairing": "open-type"}, "76.06 (29)"),
)


class Experiment:
    """One tagger and base chunker, under which the levels above can be trained anew."""

    def __init__(self, training: Sequence[Tree], test: Sequence[Tree], gold_tags: bool) -> None:
        engine = train(training, "paper").engine
        assert isinstance(engine, PaperCascade)
        self.engine, self.training, self.test = engine, training, test
        self.sentences = [Sentence(t.tokens, t.tags if gold_tags else None) for t in test]
        self.tags = engine.tagger.tag(self.sentences)

    def by_level(self, engine: PaperCascade) -> list[Scores]:
        """The scores that stopping after each level gives."""
        climb = engine.climb(engine.encoder.batch(self.sentences, self.tags))
        return [score(self.test, engine.finish(self.sentences, self.tags, *at)) for at in climb]

    def best(self, **keys: Any) -> str:
        config = read_recipe("paper", {"levels": {"count": MOST_LEVELS, **keys}}).config
        gold = self.engine.encoder.gold_levels(self.training)
        next(gold)
        scores = self.by_level(
            replace(self.engine, levels=LevelChunkers.train(gold, config, TrainingContext()))
        )
        level = max(range(len(scores)), key=lambda level: scores[level].f1)
        return f"{scores[level].f1:.2f} ({level})"

    def stopping(self) -> list[list[Any]]:
        """A row for each value of `levels.stop`, which training does not depend on."""
        rows = []
        for stop in "count", "no-phrase":
            levels = self.engine.levels
            levels = replace(levels, settings=replace(levels.settings, stop=stop))
            trees = replace(self.engine, levels=levels).parse_batch(self.sentences)
            scores = score(self.test, trees)
            finished = 100 * sum(not tree.fallback for tree in trees) / len(trees)
            rows.append([stop, scores.precision, scores.recall, scores.f1, finished])
        return rows

    def figure(self) -> list[Scores]:
        """The scores after each level, and then after the top S."""
        final = score(self.test, self.engine.parse_batch(self.sentences))
        return [*self.by_level(replace(self.engine, top="")), final]


def plot(steps: list[Scores], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for rate, name, marker in (
        ("precision", "Precision", "^"),
        ("f1", "F1", "o"),
        ("recall", "Recall", "v"),
    ):
        axes.plot([getattr(step, rate) for step in steps], marker=marker, markersize=4, label=name)
    last = len(steps) - 1
    ticks = range(0, last - 1, 2)
    axes.set_xticks([*ticks, last], [*map(str, ticks), "top S"])
    axes.set(xlabel="Last level", ylabel="Per cent, all brackets so far", ylim=(0, 100))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    parser.add_argument("--train-sections")
    parser.add_argument("--test-sections")
    parser.add_argument("--gold-tags", action="store_true")
    parser.add_argument("--figure", type=Path, default=Path("figure-5.png"))
    arguments = parser.parse_args()
    training = read_treebank(arguments.train, arguments.train_sections)
    test = read_treebank(arguments.test, arguments.test_sections)

    cut = len(training) * 5 // 6
    tuning = Experiment(training[:cut], training[cut:], arguments.gold_tags)
    print_table(
        "Table 2: F1 (best last level) by context and k",
        ["Context", "k = 1", "k = 3", "Published, k = 1", "Published, k = 3"],
        [
            [n, *(tuning.best(context=n, k=k) for k in (1, 3)), *paper]
            for n, paper in TABLE_2.items()
        ],
    )
    print_table(
        "Table 3: F1 (best last level) by training data and pairing",
        ["Variant", "Ours", "Published"],
        [[name, tuning.best(**keys), paper] for name, keys, paper in TABLE_3],
    )
    final = Experiment(training, test, arguments.gold_tags)
    print_table(
        "Step 5: when a sentence stops, on the test trees",
        ["`levels.stop`", "Precision", "Recall", "F1", "Coverage"],
        final.stopping(),
    )
    steps = final.figure()
    names = [*map(str, range(len(steps) - 1)), "top S"]
    print_table(
        f"Figure 5, drawn in {arguments.figure}",
        ["Last level", "Precision", "Recall", "F1"],
        [[name, s.precision, s.recall, s.f1] for name, s in zip(names, steps, strict=True)],
    )
    plot(steps, arguments.figure)


if __name__ == "__main__":
    launch(main)
