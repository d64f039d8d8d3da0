"""This checkout beside an earlier release: its speed from tokens to trees, and its trees.

Each runs in a process of its own, which keeps its model open and times its own passes. They take
turns on one core. Install the release with `pip install --no-deps --target FOLDER`.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import chunkparse
from evaluation.common import launch, print_table
from evaluation.timing import OwnSeconds, Turns, median, one_core, ratio

# It uses only what every release offers.
_PROGRAM = """
import json, sys, time
import chunkparse

name, options, sentences = json.loads(input())
model = chunkparse.load(name)
for request in sys.stdin:
    start = time.process_time()
    trees = list(model.parse_many(sentences, **options))
    seconds = time.process_time() - start
    shown = [[str(tree), [span.confidence for span in tree.spans]] for tree in trees]
    print(json.dumps([seconds, shown]), flush=True)
"""


class _Parser:
    """A process that imports chunkparse from a folder, and parses the sentences when it is told."""

    def __init__(self, folder: Path, task: Sequence[object], opened: ExitStack) -> None:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONPATH": str(folder)},
        )
        self._process = opened.enter_context(process)
        self.trees: list[object] = []
        print(json.dumps(task), file=process.stdin, flush=True)

    def parse(self) -> OwnSeconds:
        assert self._process.stdout
        print(file=self._process.stdin, flush=True)
        reply = self._process.stdout.readline()
        if not reply:
            sys.exit("error: a parser has stopped. Its own message is above.")
        seconds, self.trees = json.loads(reply)
        return OwnSeconds(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="the folder that holds its package")
    parser.add_argument("test", type=Path, help="a treebank, whose tokens are parsed")
    parser.add_argument("-m", "--model", action="append", required=True)
    parser.add_argument("--beam", type=int)
    parser.add_argument("--function-tags", action="store_true")
    Turns(rounds=9, seconds=1).add_options(parser)
    arguments = parser.parse_args()
    if not (arguments.release / "chunkparse").is_dir():
        parser.error(f"{arguments.release} has no folder chunkparse")
    sentences = [tree.tokens for tree in chunkparse.read_treebank(arguments.test)]
    options = {"beam": arguments.beam, "function_tags": arguments.function_tags}
    checkout = Path(chunkparse.__file__).parents[1]
    rows = []
    for name in arguments.model:
        with one_core(), ExitStack() as opened:
            old = _Parser(arguments.release, [name, options, sentences], opened)
            new = _Parser(checkout, [name, options, sentences], opened)
            times = Turns.given(arguments).times({"old": old.parse, "new": new.parse})
        same = sum(ours == theirs for ours, theirs in zip(new.trees, old.trees, strict=True))
        speeds = [median(len(sentences) / own) for own in times.values()]
        faster = ratio(times["old"], times["new"], 2)
        rows.append([f"`{Path(name).stem}`", *speeds, faster, f"{same} of {len(sentences)}"])
    headings = ["Model", "The release", "This checkout", "Times as fast", "Same trees"]
    print_table("Sentences a second, and trees with their confidences", headings, rows)


if __name__ == "__main__":
    launch(main)
