"""The main process's share of the CPU time under --jobs 2, and the speed-up over one job.

It needs Linux, which tells a process's own CPU time from that of its children.
"""

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.treebanks.reader import read_treebank
from chunkparse.kernels.compiled import Array
from evaluation.common import CHUNKPARSE, launch, print_table
from evaluation.timing import at_least_one, median, with_spread

_PATTERN = "NP < (PP <# (IN < of))"
_SHARE = 3
"""Only one part in so many of the text is searched and measured, to keep the run short."""


class _Timings(NamedTuple):
    """Of one command, with an entry for each round."""

    digest: Array
    seconds: Array
    main_cpu: Array
    workers_cpu: Array


def _in_turns(
    arguments: Sequence[object], file: Path, pipes: Sequence[bool], jobs: int, rounds: int
) -> list[_Timings]:
    """The command with one job, and then with `jobs` for each way to give it the file."""
    ways = [(1, False), *((jobs, piped) for piped in pipes)]
    runs = [
        [_timing([*arguments, "--jobs", count], file, piped) for count, piped in ways]
        for _ in range(rounds)
    ]
    return [_Timings(*map(np.array, zip(*own, strict=True))) for own in zip(*runs, strict=True)]


def _timing(
    arguments: Sequence[object], file: Path, piped: bool
) -> tuple[str, float, float, float]:
    with ExitStack() as opened:
        out, err = (opened.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        start, pipe = time.perf_counter(), None
        if piped:
            writer = subprocess.Popen(["cat", file], stdout=subprocess.PIPE)
            pipe = opened.enter_context(writer).stdout
        command = list(map(str, [*CHUNKPARSE, *arguments, "-" if piped else file]))
        process = subprocess.Popen(command, stdin=pipe, stdout=out, stderr=err)
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its times are still listed
        seconds = time.perf_counter() - start
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(") ")[2].split()
        times = [int(ticks) / os.sysconf("SC_CLK_TCK") for ticks in fields[11:15]]
        out.seek(0)
        err.seek(0)
        if process.wait():
            sys.exit(f"{arguments[0]} failed:\n{err.read().decode()[-2000:]}")
        digest = hashlib.file_digest(out, "sha256").hexdigest()
    return digest, seconds, sum(times[:2]), sum(times[2:])


def _write(path: Path, text: str, size: int) -> None:
    """The text, repeated or cut at a line's end to be of about this size."""
    text = f"{text}\n" * (size // (len(text) + 1) + 1)
    path.write_text(text[: text.index("\n", size) + 1], "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path)
    parser.add_argument("treebank", type=Path)
    parser.add_argument("-m", "--model", default="english-fast")
    parser.add_argument("--characters", type=int, default=2_000_000, help="of text, and of trees")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--rounds", type=at_least_one, default=3)
    given = parser.parse_args()
    parse, model = ["parse", "--format", "json"], ["-m", given.model]
    search, measure = ["search", _PATTERN], ["measure", "--json"]
    with tempfile.TemporaryDirectory() as folder:
        text, some, trees, short = (Path(folder, n) for n in ("text", "some", "trees", "short"))
        _write(text, read_text(given.text), given.characters)
        _write(some, read_text(text), given.characters // _SHARE)
        _write(short, "Rain fell.", 0)
        treebank = "\n".join(map(str, read_treebank(given.treebank)))
        _write(trees, treebank, given.characters)
        _timing([*parse, *model], short, False)  # it may compile
        rows = []
        for arguments, file, pipes in (
            (parse + model, text, (False, True)),
            (search + model, some, (False,)),
            (measure + model, some, (False,)),
            (search, trees, (False,)),
            (measure, trees, (False,)),
        ):
            kind = f"{file.stat().st_size / 1e6:.1f} MB of {'trees' if file is trees else 'text'}"
            alone, *others = _in_turns(arguments, file, pipes, given.jobs, given.rounds)
            for piped, found in zip(pipes, others, strict=True):
                cpu = found.main_cpu + found.workers_cpu
                rows.append(
                    [
                        *(arguments[0], kind + ", piped" * piped, median(alone.seconds, 1)),
                        with_spread(alone.seconds / found.seconds, 2),
                        *(median(cpu, 1), median(found.main_cpu, 2)),
                        with_spread(100 * found.main_cpu / cpu),
                        "yes" if len({*found.digest, *alone.digest}) == 1 else "NO",
                    ]
                )
    headings = ["Command", "Input", "One job (s)", "Speed-up", "All CPU (s)", "Main process (s)"]
    title = f"--jobs {given.jobs} with {given.model}, starting included"
    print_table(title, [*headings, "Its share, %", "Same output"], rows)
    if any(row[-1] != "yes" for row in rows):
        sys.exit("The outputs differ.")


if __name__ == "__main__":
    launch(main)
