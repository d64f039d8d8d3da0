import subprocess
import sys
import time

import numpy as np
import pytest

from evaluation.timing import OwnSeconds, Turns, cpu_clock, ratio


class Machine:
    """Its clock moves only by the work that is done on it."""

    def __init__(self):
        self.now, self.calls = 0.0, []

    def system(self, name, seconds_an_item):
        def work(items):
            self.calls.append((name, list(items)))
            self.now += seconds_an_item * len(items)

        return work


def test_systems_warm_up_and_then_take_turns_on_the_same_shares():
    machine = Machine()
    turns = Turns(rounds=2, seconds=0, clock=lambda: machine.now)
    systems = {"slow": machine.system("slow", 2), "fast": machine.system("fast", 0.25)}
    speeds = turns.speeds(systems, turns.shares([1, 2, 3]), warm_up=[0])
    assert machine.calls == [(name, items) for items in ([0], [1, 3], [2]) for name in systems]
    assert {name: each.tolist() for name, each in speeds.items()} == {
        "slow": [0.5, 0.5],
        "fast": [4, 4],
    }


def test_a_turn_is_filled_with_passes_and_gives_their_mean():
    machine = Machine()
    work = machine.system("only", 2)
    assert Turns(seconds=0.2, clock=lambda: machine.now).turn(lambda: work([1])) == 2
    assert len(machine.calls) > 1


def test_a_pass_may_time_itself():
    assert Turns(2, 0).times({"own": lambda: OwnSeconds(7)})["own"].tolist() == [7, 7]


def test_a_ratio_is_taken_within_each_round():
    peer = np.array([1.0, 10, 4])
    assert (ratio(np.array([3.0, 20, 20]), peer), ratio(peer, peer)) == ("3.0 (2.0 to 5.0)", "1")


@pytest.mark.parametrize(("thread", "counts"), [("java", True), ("C2 CompilerThre", False)])
def test_the_cpu_clock_counts_a_running_program_but_not_javas_compiler(thread, counts):
    busy = f"import pathlib, time\npathlib.Path('/proc/self/comm').write_text('{thread}')\n"
    busy += "while time.process_time() < 0.3: pass\nprint(flush=True)\ninput()"
    start = cpu_clock() - time.process_time()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", busy], **pipes) as child:
        child.stdout.readline()
        counted = cpu_clock() - time.process_time() - start
        child.communicate(b"\n")
    assert (counted > 0.25) == counts
