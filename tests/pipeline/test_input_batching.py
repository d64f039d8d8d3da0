import os
from contextlib import nullcontext
from pathlib import Path

from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.text.parts import WholePart
from chunkparse.pipeline.input_batching import runs_of, with_waits


def runs(sizes, source):
    arrivals = [[WholePart("f", size, print)] for size in sizes]
    return [[part.size for part in run] for run in runs_of(with_waits(arrivals, source))]


def test_a_file_on_disk_is_one_run():
    assert runs([30, 0, 2000], Path(__file__)) == [[30, 0, 2000]]


def test_a_pipe_is_read_on_only_after_bulk_and_if_more_is_waiting():
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as stream, os.fdopen(writing, "wb", 0) as sender:
        pipe = CorpusFile("pipe", lambda: nullcontext(stream))
        assert runs([30, 2000, 30], pipe) == [[30], [2000], [30]]
        sender.write(b"more\n")
        assert runs([30, 2000, 30], pipe) == [[30], [2000, 30]]
