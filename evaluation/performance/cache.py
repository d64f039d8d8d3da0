"""The time of a whole `search` of a folder of text: without `--cache`, filling it, and from it."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from evaluation.common import CHUNKPARSE, launch, print_table, run
from evaluation.timing import Turns, median, ratio, wall_clock

_PATTERN = "VP < (/^VB/ < was|were) < (VP < VBN)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="a file or a folder")
    parser.add_argument("-m", "--model", default="english")
    parser.add_argument("--jobs", type=int, default=-1)
    Turns(rounds=3, seconds=0).add_options(parser)
    options = parser.parse_args()
    command = [*CHUNKPARSE, "search", _PATTERN, options.text, "-m", options.model]
    outputs: set[str] = set()

    def search(*more: object) -> None:
        outputs.add(run([*command, "--jobs", options.jobs, *more]).out)

    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "parses.cache")

        def search_with_empty_cache() -> None:
            for file in Path(folder).iterdir():
                file.unlink()
            search("--cache", cache)

        times = Turns.given(options, wall_clock).times(
            {
                "None": search,
                "Empty": search_with_empty_cache,
                "Full": partial(search, "--cache", cache),
            }
        )
        megabytes = cache.stat().st_size / 1e6
    same = "the same" if len(outputs) == 1 else "NOT the same"
    print_table(
        f"{options.model}: the matches are {same}, and the cache takes {megabytes:.1f} MB",
        ["Cache", "Seconds", "Times as fast"],
        [[name, median(own, 1), ratio(times["None"], own)] for name, own in times.items()],
    )


if __name__ == "__main__":
    launch(main)
