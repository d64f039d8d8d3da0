"""The real program, stopped while it is where Python cannot interrupt it."""

import os
import select
import signal
import subprocess
import sys

import pytest

from chunkparse.support import cleanup

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")

# Hashing stands in for a kernel: it releases the GIL, never looks at signals, and takes an hour.
PROGRAM = """
import hashlib, sys, time
from chunkparse.cli import main
from chunkparse.workers.child import ChildProcess
from chunkparse.support.files import atomic_write
from chunkparse.support.threads import ordered_map

def kernel(_=None):
    print("busy", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

def thread():
    list(ordered_map(kernel, [0], 2))

def child():
    sleeper = ChildProcess()
    print(sleeper.process.pid, flush=True)
    sleeper.process.stdin.write(b"ctime\\nsleep\\n(I3600\\ntR.")
    sleeper.process.stdin.flush()
    kernel()

def disguised():
    try:
        print("busy", flush=True)
        time.sleep(3600)
    except KeyboardInterrupt as error:  # as numba does when it is boxing a result
        raise SystemError from error

def command():
    with atomic_write("out") as stream:
        stream.write(b"half")
        globals()[sys.argv[1]]()

main.run = command
main.main()
"""


@pytest.mark.parametrize(
    ("place", "name"),
    [("kernel", "SIGINT"), ("thread", "SIGINT"), ("child", "SIGTERM"), ("disguised", "SIGHUP")],
)
def test_a_signal_ends_it_quietly_and_leaves_the_earlier_file(place, name, tmp_path):
    number = getattr(signal, name)
    (tmp_path / "out").write_text("earlier")
    heeding = f"import signal; signal.signal({int(number)}, signal.SIG_DFL)\n"
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-c", heeding + PROGRAM, place]
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            watched = place == "child" and hasattr(os, "pidfd_open")
            first = process.stdout.readline()
            child = os.pidfd_open(int(first)) if watched else None
            assert b"busy" in (process.stdout.readline() if place == "child" else first)
            assert len(list(tmp_path.iterdir())) == 2
            process.send_signal(number)
            assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
        finally:
            process.kill()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "earlier")]
    if child is not None:
        assert select.select([child], [], [], 60)[0], "the child lives on"
        os.close(child)


def test_only_what_is_pending_is_undone_and_a_failure_stops_nothing(monkeypatch):
    monkeypatch.setattr(cleanup, "_PENDING", {})
    undone = []
    with cleanup.undone_at_abort(lambda: undone.append("finished")):
        cleanup.at_abort(lambda: undone.append("pending"))
    cleanup.at_abort(lambda: 1 / 0)
    cleanup.clean_up()
    assert undone == ["pending"]
