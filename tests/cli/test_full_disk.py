import subprocess
import sys
from pathlib import Path

import pytest

MODEL = Path(__file__).parents[1] / "models/released/1/rcsg.model"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
@pytest.mark.parametrize(
    "command",
    [
        "score {0} {0} --json",
        "score {0} {0}",
        "search NP {0} --count",
        "search NP {0}",
        "measure {0} --json",
        "inspect {0}",
        "convert {0}",
        "info {1}",
        "parse {0} --input trees -m {1}",
        "--version",
    ],
)
def test_output_that_is_lost_is_an_error(command, demo):
    arguments = [word.format(demo / "test.mrg", MODEL) for word in command.split()]
    with Path("/dev/full").open("wb") as full:
        program = [sys.executable, "-m", "chunkparse", *arguments]
        done = subprocess.run(program, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.endswith(
        "No space left on device. Free some space, or write somewhere else.\n"
    )
    assert done.stderr.count("error") == 1 and "Traceback" not in done.stderr
