"""Ends the program promptly on Ctrl-C or SIGTERM, wherever its threads are.

Python runs a signal's handler only on the main thread, between two bytecodes, and joins other
threads before it exits. A kernel can hold either up for minutes. So a watchdog thread hears of
the signal too, and if the command has not unwound soon after, cleans up and ends the process.
Kernels release the GIL, which lets it run.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from chunkparse.support.cleanup import clean_up

_GRACE_SECONDS = 0.7
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # the last is Ctrl-Break on Windows


@contextmanager
def interruptible() -> Iterator[None]:
    """From here on a signal ends the process, quietly, with the status 128 plus its number."""
    received: list[int] = []
    running = True

    def interrupt(number: int, frame: object) -> None:
        if not running:
            _abort(number)
        if not received:  # a second signal must not cut the cleaning short
            received.append(number)
            sys.unraisablehook = lambda _: None  # this may be raised inside a finaliser
            raise KeyboardInterrupt

    # A signal that the caller ignores, as nohup does, stays ignored.
    known = (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name))
    numbers = [number for number in known if signal.getsignal(number) != signal.SIG_IGN]
    reader, writer = socket.socketpair()  # Windows cannot wake a pipe
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(reader, numbers), daemon=True).start()
    try:
        for number in numbers:
            signal.signal(number, interrupt)
        yield
    finally:
        running = False
        if received:  # whatever a library has made of the KeyboardInterrupt
            with suppress(OSError, ValueError, AttributeError):
                sys.stdout.flush()
            _abort(received[0])


def _watch(reader: socket.socket, numbers: list[int]) -> None:
    while heard := reader.recv(1):
        if heard[0] in numbers:
            time.sleep(_GRACE_SECONDS)
            _abort(heard[0])


def _abort(number: int) -> NoReturn:
    clean_up()
    os._exit(128 + number)
