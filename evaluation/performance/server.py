"""The speed of `serve` beside `parse_many`, its memory over many requests, and its search."""

import argparse
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from itertools import cycle, islice
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import numpy as np
import psutil

import chunkparse
from evaluation.common import CHUNKPARSE, launch, print_table
from evaluation.timing import Turns, median, ratio, timed, wall_clock, with_spread

_CLIENTS = 8
_PROPERTIES = {"annotators": "parse", "tokenize.whitespace": True, "ssplit.isOneSentence": True}
_PARSE = "/?" + urlencode({"properties": json.dumps(_PROPERTIES)})
# Two that are common, one with rare labels, and a rare one with common labels.
_PATTERNS = ("NP < (PP < IN)", "VP < (VBD < were)", "SQ < (NP < EX)", "NP < (DT . DT)")


class RunningServer:
    """A `chunkparse serve` on a loopback port, and the requests that are timed."""

    def __init__(self, process: psutil.Process, port: int) -> None:
        self.process = process
        self._port = port
        self._searches = 0

    def ask(self, path: str, body: object = None) -> Any:
        with closing(HTTPConnection("127.0.0.1", self._port)) as connection:
            return _answer(connection, path, None if body is None else json.dumps(body).encode())

    def parse(self, sentences: Sequence[str]) -> None:
        """Deal the sentences out to the clients. Each sends one, and waits for its tree."""
        with ThreadPoolExecutor(_CLIENTS) as pool:
            list(pool.map(self._send, (sentences[n::_CLIENTS] for n in range(_CLIENTS))))

    def first_matches(self, pattern: str) -> None:
        """Search as the page does, until there is a match to show or the corpus ends."""
        # The server remembers a search, so each is made to look new by spaces at its end.
        self._searches += 1
        path = "/api/search?" + urlencode({"pattern": pattern + " " * self._searches})
        found = self.ask(path)
        while not (found["rows"] or found["isDone"]):
            found = self.ask(path)

    def _send(self, sentences: Sequence[str]) -> None:
        with closing(HTTPConnection("127.0.0.1", self._port)) as connection:
            for sentence in sentences:
                _answer(connection, _PARSE, sentence.encode())


def _answer(connection: HTTPConnection, path: str, body: bytes | None = None) -> Any:
    connection.request("POST" if body else "GET", path, body)
    response = connection.getresponse()
    if response.status != 200:
        raise chunkparse.ChunkparseError(f"the server refused a request: {response.read()!r}")
    return json.load(response)


@contextmanager
def serving(*arguments: object) -> Iterator[RunningServer]:
    """Start a server, and wait until it has warmed up and read its files."""
    command = [*CHUNKPARSE, "serve", "--port", "0", "--no-browser", *arguments]
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            line = process.stderr.readline()
            if not (port := re.search(r"127\.0\.0\.1:(\d+)/", line)):
                raise chunkparse.ChunkparseError(f"the server did not start: {line}")
            server = RunningServer(psutil.Process(process.pid), int(port[1]))
            status = server.ask("/api/status")
            while status["progress"] is not None or not status["ready"]:
                time.sleep(0.1)
                status = server.ask("/api/status")
            yield server
        finally:
            process.terminate()


def print_speed(server: RunningServer, sentences: list[str], options: argparse.Namespace) -> None:
    model, tokens = chunkparse.load(options.model), [text.split() for text in sentences]
    times = Turns.given(options, wall_clock).times(
        {
            "`parse_many`": lambda: list(model.parse_many(tokens, options.jobs)),
            f"{_CLIENTS} clients": partial(server.parse, sentences),
        }
    )
    speeds = {name: len(sentences) / seconds for name, seconds in times.items()}
    print_table(
        f"{options.model}, --jobs {options.jobs}",
        ["Asked by", "Sentences a second", "Ratio"],
        [
            [name, median(own), ratio(own, speeds["`parse_many`"], 2)]
            for name, own in speeds.items()
        ],
    )


def print_memory(server: RunningServer, sentences: list[str], requests: int) -> None:
    # Each request has a new word, so that a cache with no bound would show.
    texts = (f"Cook{number} {text}" for number, text in enumerate(cycle(sentences)))
    step, sizes = max(requests // 5, 1), []
    for _ in range(5):
        server.parse(list(islice(texts, step)))
        sizes.append(server.process.memory_info().rss >> 20)
    rows = [[f"{step * n:,}", size, size / sizes[0]] for n, size in enumerate(sizes, 1)]
    print_table("The server's memory", ["Requests", "MB", "Ratio"], rows)


def print_search(trees: Sequence[chunkparse.Tree], options: argparse.Namespace) -> None:
    """The first search of a corpus is timed too, since it is the one that a user sees first."""
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder, "corpus.mrg")
        corpus.write_text("\n".join(map(str, islice(cycle(trees), options.corpus))), "utf-8")
        with serving(corpus, "-m", options.model) as server:
            rows, loaded = [], sum(size for _, size in server.ask("/api/status")["files"])
            for pattern in _PATTERNS:
                search = partial(server.first_matches, pattern)
                seconds = [timed(search, wall_clock)[1] for _ in range(options.rounds)]
                rows.append([f"`{pattern}`", with_spread(np.array(seconds), 3)])
    print_table(f"{loaded:,} trees", ["Pattern", "Seconds to the first matches"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="whose sentences are sent and searched")
    parser.add_argument("-m", "--model", default="english")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--requests", type=int, default=50_000, help="for the memory; 0 skips it")
    parser.add_argument("--corpus", type=int, default=50_000, help="trees to search; 0 skips it")
    Turns().add_options(parser)
    options = parser.parse_args()
    trees = chunkparse.read_treebank(options.treebank)
    sentences = [" ".join(tree.tokens) for tree in trees]
    with serving("-m", options.model, "--jobs", options.jobs) as server:
        print_speed(server, sentences, options)
        if options.requests:
            print_memory(server, sentences, options.requests)
    if options.corpus:
        print_search(trees, options)


if __name__ == "__main__":
    launch(main)
