"""How long the editor takes to give a new tree, beside a plain parse of the same sentence.

In each sentence of about 40 words, a user asks for a gold bracket that the parse lacks.
The time is that of the whole request: the change, the parse round it, the drawing and the JSON.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import chunkparse
from evaluation.common import launch, print_table
from evaluation.performance.server import RunningServer, serving
from evaluation.timing import timed, wall_clock

_LENGTH_MARGIN = 3  # tokens on either side of the length that is asked for


def mending_request(server: RunningServer, sentence_id: str, gold: chunkparse.Tree) -> Any:
    """Ask for the highest gold bracket that the parse lacks or, if it lacks none, for the last."""
    draft = server.ask("/api/editor/open", {"sentence": sentence_id})["draft"]
    found = {(each["label"], each["start"], each["end"]) for each in draft["trees"][0]["brackets"]}
    lacking = (span for span in gold.spans if (span.label, span.start, span.end) not in found)
    span = next(lacking, gold.spans[-1])
    selection = {"tree": 0, "start": span.start, "end": span.end, "bracket": None}
    command = {"name": "label", "text": span.label, "selection": selection, "reparses": True}
    return {"draft": draft, "command": command}


def sentence_ids(server: RunningServer, total: int) -> list[str]:
    ids: list[str] = []
    while len(ids) < total:
        ids += (tree["id"] for tree in server.ask(f"/api/trees?start={len(ids)}")["trees"])
    return ids


def cpu_time(server: RunningServer) -> float:
    """Return that of this process and the server together. The server's moves in steps of 10 ms."""
    used = server.process.cpu_times()
    return float(time.process_time() + used.user + used.system)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="whose sentences are mended")
    parser.add_argument("-m", "--model", default="english")
    parser.add_argument("--length", type=int, default=40, help="of the sentences, in tokens")
    parser.add_argument("--sentences", type=int, default=50)
    options = parser.parse_args()
    trees = chunkparse.read_treebank(options.treebank)
    fitting = [tree for tree in trees if abs(len(tree.tokens) - options.length) <= _LENGTH_MARGIN]
    golds = [tree for tree in fitting if tree.spans][: options.sentences]
    if not golds:
        raise chunkparse.ChunkparseError(
            "no sentence has about that length. Give another --length."
        )
    model = chunkparse.load(options.model)
    model.parse(golds[0].tokens)

    seconds: dict[str, list[float]] = {}
    cpu_seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "text.txt")
        text.write_text("".join(" ".join(tree.tokens) + "\n" for tree in golds), "utf-8")
        arguments = (text, "--input", "tokens", "--edit", Path(folder, "mine.mrg"), "--jobs", 1)
        with serving(*arguments, "-m", options.model) as server:
            ids = sentence_ids(server, len(golds))
            # The first change may have to wait for a kernel to be loaded or compiled.
            server.ask("/api/editor/change", mending_request(server, ids[0], golds[0]))
            for sentence_id, gold in zip(ids, golds, strict=True):
                request = mending_request(server, sentence_id, gold)
                # They take turns on each sentence, so that a busy moment slows them all alike.
                actions: dict[str, Callable[[], object]] = {
                    "`model.parse`": partial(model.parse, gold.tokens),
                    "A label, and a new tree": partial(server.ask, "/api/editor/change", request),
                    "Five other readings": partial(server.ask, "/api/editor/readings", request),
                    "Accepting": partial(server.ask, "/api/editor/accept", request),
                }
                for name, action in actions.items():
                    before = cpu_time(server)
                    seconds.setdefault(name, []).append(timed(action, wall_clock)[1])
                    cpu_seconds.setdefault(name, []).append(cpu_time(server) - before)

    plain = np.mean(cpu_seconds["`model.parse`"])
    rows = []
    for name, cpu in cpu_seconds.items():
        figures = (np.median(seconds[name]), max(seconds[name]), np.mean(cpu), max(cpu))
        rows.append([name, *(f"{each:.3f}" for each in figures), f"{np.mean(cpu) / plain:.1f}"])
    print_table(
        f"{options.model}, {len(golds)} sentences of about {options.length} tokens",
        ["Step", "Median seconds", "Most", "Mean CPU seconds", "Most", "Ratio of CPU"],
        rows,
    )


if __name__ == "__main__":
    launch(main)
