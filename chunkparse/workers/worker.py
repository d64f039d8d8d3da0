"""The program that each `ChildProcess` runs."""

import gc
import logging
import os
import pickle
import sys
from collections.abc import Callable
from typing import NamedTuple

from chunkparse.support.errors import ChunkparseError
from chunkparse.workers.calls import pack


class LogMessage(NamedTuple):
    """What the library logs in a worker. It comes before the reply."""

    level: int
    text: str


class _LogForwarder(logging.Handler):
    def __init__(self, send: Callable[[object], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(LogMessage(record.levelno, record.getMessage()))


def serve() -> None:
    """Take a model file, then answer calls. Any fault, or the parent's end, ends the process."""
    requests = sys.stdin.buffer
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    gc.set_threshold(100_000)  # trees are many objects, with few cycles

    def send(reply: object) -> None:
        replies.write(pack(reply))
        replies.flush()

    logging.getLogger("chunkparse").addHandler(_LogForwarder(send))
    logging.getLogger("chunkparse").setLevel(logging.INFO)
    load, data = pickle.load(requests)
    try:
        model = load(data)
    except ChunkparseError:  # the parent will meet the same fault, and report it
        send(False)
        return
    del data
    send(True)
    while True:
        call, batch = pickle.load(requests)
        send(call(model, batch))
