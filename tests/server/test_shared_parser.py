import threading

import pytest

from chunkparse.server import shared_parser
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence


def test_waiting_requests_share_a_batch_and_too_many_are_refused(monkeypatch):
    started, go, batches = threading.Event(), threading.Event(), []

    def run(batch):
        batches.append(given := [sentence.tokens[0] for sentence in batch.sentences])
        started.set()
        go.wait(60)
        return [f"trees of {word}" if word != "bad" else 1 / 0 for word in given]

    def submit(word, **options):
        return parser.submit([Sentence((word,))], ParseOptions(**options))[0]

    monkeypatch.setattr(shared_parser, "MOST_WAITING_TOKENS", 5)
    parser = shared_parser.SharedParser(run, 1)
    submit("first")
    assert started.wait(60)
    a, gone = submit("a"), submit("gone")
    b, bad, c = submit("b", k=2), submit("bad", k=2), submit("c")
    with pytest.raises(shared_parser.BusyError):
        submit("d")
    gone.cancel()
    go.set()
    assert isinstance(bad.exception(60), ZeroDivisionError)
    assert [each.result(60) for each in (a, b, c)] == [[f"trees of {word}"] for word in "abc"]
    assert batches == [["first"], ["a", "c"], ["b", "bad"], ["b"], ["bad"]]
    parser.close()
