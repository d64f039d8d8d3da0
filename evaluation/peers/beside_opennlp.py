"""Accuracy, parsing speed and the cost of training, beside OpenNLP's parser.

OpenNLP and each --recipe are trained on TRAIN. Every system tags for itself, and no sentence is
dropped. Parsing is timed from tokens to trees, in CPU time on one core.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from chunkparse import load, read_treebank
from evaluation.common import launch, print_table
from evaluation.kept import (
    COST_HEADINGS,
    ModelFile,
    add_model_options,
    kept_models,
    name_and_options,
)
from evaluation.parsers import (
    ParseAll,
    TimedParser,
    error_cell,
    in_batches,
    one_by_one,
    time_parsers,
)
from evaluation.peers import opennlp
from evaluation.timing import Turns, median, one_core, ratio


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    add_model_options(parser)
    for flag, row in (("--greedy", "with --beam 1"), ("--loop", "for a loop over Model.parse")):
        parser.add_argument(flag, nargs="+", default=[], metavar="NAME", help=f"adds a row {row}")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="F1 against speed")
    Turns().add_options(parser)
    given = parser.parse_args()
    names = [Path(name).stem for name in given.model]
    names += [name_and_options(recipe)[0] for recipe in given.recipe]
    if not names or len(set(names)) < len(names):
        parser.error("give at least one --recipe or -m, and no two of one name")
    if unknown := {*given.greedy, *given.loop} - set(names):
        parser.error(f"{min(unknown)} is none of the rows, which are {', '.join(names)}")
    return given


def print_systems(rows: Mapping[str, ModelFile], results: Mapping[str, TimedParser]) -> None:
    peer = results[opennlp.NAME]
    print_table(
        f"{peer.scores.sentences:,} test sentences, in {len(peer.speeds)} rounds",
        ["System", "F1", "Tagging", "ECE", "Sentences/s", "× OpenNLP", *COST_HEADINGS],
        [
            [
                *(name, result.scores.f1, result.scores.tagging_accuracy),
                error_cell(result.calibration_error),
                *(median(result.speeds), ratio(result.speeds, peer.speeds)),
                *(rows[name].cost_cells() if name in rows else [""] * len(COST_HEADINGS)),
            ]
            for name, result in results.items()
        ],
    )


def print_loops(loops: Mapping[str, TimedParser], results: Mapping[str, TimedParser]) -> None:
    peer = results[opennlp.NAME].speeds
    print_table(
        "A loop over `Model.parse`",
        ["Model", "Sentences/s", "× `parse_many`", "× OpenNLP"],
        [
            [name, median(s := loop.speeds), ratio(s, results[name].speeds, 2), ratio(s, peer)]
            for name, loop in loops.items()
        ],
    )


def plot(results: Mapping[str, TimedParser], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import ScalarFormatter

    figure = Figure(figsize=(7.5, 6), layout="constrained")
    axes = figure.subplots()
    axes.set(xscale="log", xlabel="Sentences a second, one core", ylabel="Labelled F1, own tags")
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.margins(0.14)
    axes.grid(alpha=0.3)
    labels, taken = [], []
    for name, result in results.items():
        speeds, f1, peer = result.speeds, result.scores.f1, name == opennlp.NAME
        middle, colour = float(np.median(speeds)), "#d55e00" if peer else "#0072b2"
        taken += axes.plot([speeds.min(), speeds.max()], [f1, f1], color=colour, alpha=0.4)
        taken += axes.plot(middle, f1, "s" if peer else "o", color=colour)
        labels.append(
            axes.annotate(name.strip("`"), (middle, f1), (0, 0), textcoords="offset points", size=9)
        )
    figure.draw_without_rendering()
    boxes = [line.get_window_extent() for line in taken]
    places = [(0, 6, "center", "bottom"), (0, -6, "center", "top")]
    places += [(6, 3, "left", "bottom"), (-6, 3, "right", "bottom")]
    places += [(6, -3, "left", "top"), (-6, -3, "right", "top")]
    places += [(reach, 0, "left", "center") for reach in (14, 22)]
    for label in labels:
        for x, y, across, up in (*places, places[0]):  # the first place that is free
            label.set(position=(x, y), ha=across, va=up)
            if not label.get_window_extent().count_overlaps(boxes):
                break
        boxes.append(label.get_window_extent())
    figure.savefig(path, dpi=110)


def main() -> None:
    given = read_arguments()
    test, turns = read_treebank(given.test), Turns.given(given)
    with kept_models([given.train], given.keep) as kept:
        files = [*map(ModelFile.named, given.model), *map(kept.recipe, given.recipe)]
        peer = opennlp.trained(kept)
        batched: dict[str, ParseAll] = {}
        looping: dict[str, ParseAll] = {}
        with one_core():
            for file in files:
                batched[f"`{file.name}`"] = in_batches(model := load(file.path))
                if file.name in given.greedy:
                    batched[f"`{file.name} --beam 1`"] = in_batches(model, beam=1)
                if file.name in given.loop:
                    looping[f"`{file.name}` in a loop"] = one_by_one(model)
            with opennlp.running(peer.path, kept.trees, turns) as theirs:
                parsers = {peer.name: theirs, **batched, **looping}
                results = time_parsers(parsers, test, kept.trees, turns)
        loops = {name.removesuffix(" in a loop"): results.pop(name) for name in looping}
        print_systems({peer.name: peer, **{f"`{file.name}`": file for file in files}}, results)
    if loops:
        print_loops(loops, results)
    if given.plot:
        plot(results, given.plot)


if __name__ == "__main__":
    launch(main)
