"""Wherever the input is cut, and wherever it is answered, a command prints the same."""

import os
import pickle
import select
import shutil
import signal
import subprocess
import sys
import threading
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from chunkparse.formats.io import pauses
from chunkparse.formats.text import parts
from chunkparse.formats.text.inputs import InputOptions
from chunkparse.models import bundled, row_file
from chunkparse.models.model import row_of
from chunkparse.pipeline import dispatch
from chunkparse.pipeline.reader import SentenceReader
from chunkparse.pipeline.runner import Runner
from chunkparse.pipeline.tasks import Task
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.workers import executor
from chunkparse.workers.calls import pack
from chunkparse.workers.pool import WorkerPool

NVN = Path(__file__).parents[1] / "models/released/1/nvn.model"

WORDS = [
    *("The cook rowed", "the dog waited in the fog", "Rain fell", "Harbour Notes", "Dr.", "No."),
    *("How many?", "1.", "2.", "3.", "b.", "(a)", "-", "•", "#", "har-\nbour", "é", "。", ":", "4"),
    "and then the long grey boats of the harbour came slowly home",
]
GAPS = [" ", " ", " ", ". ", ".\n", "\n", "\n", "\n\n", "\r\n", "\r", '!" ']
PROSE = st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(GAPS)).map("".join), max_size=40)
TREE = "(TOP (S (NP (DT The) (NN cook))\n  (VP (VBD rowed))))\n"
CUTS = st.tuples(st.integers(1, 80), st.integers(0, 200), st.sampled_from([0, 9]))


def lines(*choices, start=""):
    return st.lists(st.sampled_from(choices), max_size=14).map(lambda some: start + "".join(some))


# Options, and input for them in which some sentences are bad.
INPUTS = st.one_of(
    st.tuples(st.just("--input text"), PROSE.map("".join)),
    st.tuples(st.just("--input lines"), PROSE.map("".join)),
    st.tuples(st.just("--file-format markdown"), PROSE.map("".join)),
    st.tuples(st.just("--input tagged"), lines("Rain/NN fell/VBD\n", "\r\n", "Rain fell\n")),
    st.tuples(st.just("--input conll"), lines("Rain NN B-NP\n", "fell VBD O\n", "\n", "odd\n")),
    st.tuples(st.just("--input trees"), lines(TREE, "\n", "(TOP (S (NN a) b))\n", start=TREE)),
    st.tuples(
        st.just("--file-format csv"),
        lines("1,Rain fell. It did.\n", "2,\n", '3,"a\nb"\n', "4,a,b\n", start="id,text\n"),
    ),
)
COMMANDS = [
    *("parse --format json", "parse --kbest 2", "parse --format html", "parse --format svg"),
    *("chunk", "search NP --format json", "search NP --count-by text"),
    *("measure --csv -", "measure --json --by sentence", "measure --json --by row"),
]


class PicklingWorkers:
    """Worker processes without the processes: all that goes either way is pickled."""

    def __init__(self, jobs, data, load, fallback):
        self.here = fallback
        self.jobs = jobs
        self.owner = os.getpid()

    def start_at_once(self):
        pass

    def answer(self, call, batch):
        return pickle.loads(pack(self.here(*pickle.loads(pack((call, batch))))))

    def capacity(self):
        return 3

    def close(self):
        pass


def cut_small(patch, part_size, lead_in, seconds):
    patch.setattr(parts, "PART_SIZE", part_size)
    patch.setattr(parts, "LEAD_IN", lead_in)
    patch.setattr(dispatch, "STRETCH_SECONDS", seconds)
    patch.setattr(dispatch, "LARGE", 2 * part_size)
    patch.setattr(dispatch, "BACKLOG", 0)


@pytest.fixture
def command(cli, paper, paper_file, monkeypatch):
    monkeypatch.setattr(row_file, "read_row", lambda *_: row_of(paper))
    monkeypatch.setattr(executor, "WorkerPool", PicklingWorkers)
    return lambda line, jobs, **stdin: cli(*line.split(), "-m", paper_file, "-j", jobs, **stdin)


@settings(max_examples=50)
@given(st.sampled_from(COMMANDS), INPUTS, CUTS, st.booleans(), st.booleans())
def test_any_cuts_give_the_same_output_and_messages(command, name, given, cuts, skip, piped):
    options, text = given
    Path("a").write_bytes(text.encode())
    Path("empty").write_text("\n")
    line = f"{name} {options} {'-' if piped else 'a'} empty a {'--skip-bad' * skip}"
    expected = command(line, 1, stdin=text)
    with pytest.MonkeyPatch.context() as patch:
        cut_small(patch, *cuts)
        assert command(line, 2, stdin=text) == expected


@given(PROSE.map("".join), CUTS, st.integers(5, 300))
# The number of a list decides a sentence's end long after it has left the lead-in.
@example("2. Rain fell.\n" + "The dog waited.\n" * 12 + "How many? 3. The cook.\n", (80, 9, 0), 300)
def test_prose_is_split_alike_from_any_lead_in(command, text, cuts, block):
    Path("a").write_bytes(text.encode())
    expected = command("chunk a --format json", 1)
    with pytest.MonkeyPatch.context() as patch:
        cut_small(patch, *cuts)
        patch.setattr(pauses, "_BLOCK_BYTES", block)
        assert command("chunk a --format json", 2) == expected


@pytest.mark.parametrize("gap", [" ", "\n", "\n\n"])
def test_ordinary_prose_is_read_once(command, monkeypatch, gap):
    sentence = "The cook of the ship said that {} boats were waiting in the fog."
    Path("a").write_text(gap.join(["1. Rain fell.", *map(sentence.format, range(400))]))
    fitted, fits = [], parts.Seam.fits
    monkeypatch.setattr(parts.Seam, "fits", lambda *seam: fitted.append(fits(*seam)) or fitted[-1])
    cut_small(monkeypatch, parts.PART_SIZE, parts.LEAD_IN, 0)
    assert command("chunk a --format brackets", 2).out.count("\n") == 401
    assert len(fitted) > 5 and all(fitted)


def test_a_small_input_starts_no_process(cli, paper_file, monkeypatch):
    monkeypatch.setattr(executor, "WorkerPool", None)
    assert cli("parse", "-m", paper_file, "-j", 2, stdin="Rain fell. " * 500).status == 0


def test_workers_open_the_model_and_segment_for_it(cli, monkeypatch):
    Path("a").write_text("我们喜欢音乐。他们在学校学习中文。\n" * 20, "utf-8")
    arguments = ["parse", "a", "-m", NVN, "--format", "json", "--kbest", 2]
    expected = cli(*arguments, "-j", 1)
    cut_small(monkeypatch, 50, 30, 0)
    monkeypatch.setattr(Runner, "row", None)
    assert cli(*arguments, "-j", 2) == expected
    assert "keeps one analysis" in expected.err


def test_a_bad_model_is_refused_once_and_before_any_output(cli, monkeypatch, caplog):
    Path("a").write_text("Rain fell. " * 50)
    arguments = ["parse", "a", "-m", "a", "--format", "html"]
    expected = cli(*arguments, "-j", 1)
    cut_small(monkeypatch, 50, 30, 0)
    assert cli(*arguments, "-j", 2) == expected
    assert (expected.status, expected.out, caplog.text) == (1, "", "")


def test_what_dead_workers_leave_is_done_here(cli, monkeypatch, caplog):
    def doomed(*arguments):
        pool = WorkerPool(*arguments)
        answer, calls = pool.answer, []

        def killing(call, batch):
            calls.append(call)
            if len(calls) == 9:
                for child in pool.children:
                    child.process.kill()
            return answer(call, batch)

        pool.answer = killing
        return pool

    Path("bank").mkdir()
    for number in range(30):
        Path(f"bank/{number}.mrg").write_text(TREE * 3)
    expected = cli("search", "NP", "bank", "--with-file", "-j", 1)
    cut_small(monkeypatch, 20, 0, 0)
    monkeypatch.setattr(executor, "WorkerPool", doomed)
    assert cli("search", "NP", "bank", "--with-file", "-j", 2) == expected
    assert "A worker process failed (killed by signal 9)" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="it needs pipes that can be waited on")
@pytest.mark.parametrize("ending", ["ctrl-c", "closed pipe"])
def test_after_a_flood_a_pipe_is_answered_line_by_line_and_ends_quietly(ending):
    flood = 5 * dispatch.LARGE // len(TREE)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    arguments = [sys.executable, "-m", "chunkparse", "search", "TOP << last", "-j", "2"]
    last = "(TOP (S (NN last)))\n"
    with subprocess.Popen(arguments, **pipes) as process:

        def send(text):
            process.stdin.write(text.encode())
            process.stdin.flush()

        try:
            (writer := threading.Thread(target=send, args=[TREE * flood + last])).start()
            for _ in range(3):
                assert select.select([process.stdout], [], [], 120)[0], "no answer came"
                assert process.stdout.readline().decode() == last
                writer.join()
                send(last * (_ < 2))
            if ending == "ctrl-c":
                process.send_signal(signal.SIGINT)
            else:
                process.stdout.close()
                send(last)
            process.wait(120)
            assert process.stderr.read() == b""
        finally:
            process.kill()


@pytest.mark.parametrize("is_large", [False, True])
def test_any_fault_in_reading_ahead_is_raised(cli, paper_file, monkeypatch, is_large):
    def failing(reader, sources, read):
        yield from islice(steps(reader, sources, read), 40)
        raise MemoryError

    steps = SentenceReader.steps
    Path("a").write_text("Rain fell on the harbour. " * 2000)
    cut_small(monkeypatch, 200, 100, 0)
    monkeypatch.setattr(dispatch, "LARGE", 400 if is_large else 1_000_000)
    monkeypatch.setattr(executor, "WorkerPool", PicklingWorkers)
    monkeypatch.setattr(SentenceReader, "steps", failing)
    reader = SentenceReader(["a"], InputOptions(), skip_bad=False)
    dispatcher = dispatch.Dispatcher(2, Runner(paper_file))
    with (
        pytest.raises(MemoryError),
        reader.sentence_runs(dispatcher, Task(str, ParseOptions())) as runs,
    ):
        for run in runs:
            list(reader.answers(run))
    assert dispatcher._is_large == is_large


def test_workers_get_the_model_that_is_open_whatever_its_file_or_their_install(cli, paper_file):
    shutil.copy(paper_file, "mine.model")
    runner = Runner(Path("mine.model"))
    assert runner.abilities.recipe == "paper"
    shutil.copy(NVN, "mine.model")
    assert runner.loader()(runner.model_file()).abilities.recipe == "paper"

    english = Runner(bundled.bundled_model_path("english"))
    load, data = english.loader(), english.model_file()
    with pytest.MonkeyPatch.context() as elsewhere:
        elsewhere.setattr(bundled, "bundled_model_path", Path)
        assert "lemmas" in load(data).abilities.annotations
