import gc
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import chunkparse
from chunkparse.models import row_file
from chunkparse.models.bundled import bundled_model_path
from chunkparse.models.row import Row
from chunkparse.pipeline import parse_cache
from chunkparse.workers import batches
from tests.pipeline.test_dispatch import cut_small

MODELS = Path(__file__).parents[1] / "models/released/1"
LINEAR = ("-m", MODELS / "linear.model")
TEXT = "".join(f"The cook rowed {n} boats. The dog waited.\n" for n in range(40))


def entries(path="cache"):
    with closing(sqlite3.connect(path)) as database:
        values = database.execute("SELECT value FROM parses").fetchall()
    return sum(b"line_starts" not in value for (value,) in values)  # less the parts of prose


def test_every_engine_prints_the_same_with_it(cli, released):
    sentences = chunkparse.read_treebank(released.with_suffix(".parses"))
    text = "\n\n".join(" ".join(tree.tokens) for tree in sentences) + "\nzzz the\n"
    for options in ("--input tokens --format json", "--input lines --format json --kbest 2"):
        command = ["parse", "-m", released, *options.split()]
        expected = cli(*command, stdin=text)
        assert [cli(*command, "--cache", "cache", stdin=text) for _ in range(2)] == [expected] * 2


def test_commands_share_it_and_a_second_run_opens_no_model(cli, monkeypatch):
    Path("a").write_text(TEXT)
    commands = [["parse", "a"], ["search", "NP", "a", "--format", "json"], ["measure", "a"]]
    expected = [cli(*command, *LINEAR) for command in commands]
    assert not Path("cache").exists()
    cli("parse", "a", *LINEAR, "--cache", "cache")
    monkeypatch.setattr(row_file, "read_row", None)
    monkeypatch.setattr(parse_cache, "split_part", None)
    assert [cli(*command, *LINEAR, "--cache", "cache") for command in commands] == expected


def test_a_changed_text_is_split_as_if_there_were_no_cache(cli, monkeypatch):
    cut_small(monkeypatch, 200, 100, 0)
    command = ["parse", "-m", MODELS / "rcsg.model", "--format", "json", "-j", 1]
    listed = "Bring:\n1. a rope\n> and\n> a lamp\n2. nets\n\n"
    for text in (TEXT + listed * 9, TEXT.replace("9 boats.", "9 boats,") + listed * 9, TEXT[5:]):
        assert cli(*command, "--cache", "cache", stdin=text) == cli(*command, stdin=text)


def test_another_model_other_options_and_other_tags_are_parsed_anew(cli):
    counts = []
    for model, options, line in [
        ("linear", "--input tokens", "Rain fell"),
        ("paper", "--input tokens", "Rain fell"),
        ("paper", "--input tokens --beam 1", "Rain fell"),
        ("paper", "--input tagged --beam 1", "Rain/VB fell/NN"),
    ]:
        shutil.copy(MODELS / f"{model}.model", "my.model")
        command = ["parse", "-m", "my.model", *options.split(), "--format", "json"]
        assert cli(*command, "--cache", "cache", stdin=line) == cli(*command, stdin=line)
        counts.append(entries())
    assert counts == sorted(set(counts))


def recorded_parsing(monkeypatch, may_go_on=lambda parsed: True):
    """Return the list that gets each sentence which reaches the parser."""
    parsed, parse = [], Row.parse

    def recording(row, batch):
        if not may_go_on(parsed):
            raise chunkparse.ChunkparseError("stopped")
        parsed.extend(batch.sentences)
        return parse(row, batch)

    monkeypatch.setattr(Row, "parse", recording)
    return parsed


@pytest.mark.parametrize("order", [1, -1])
def test_function_tags_cost_no_second_parse(cli, monkeypatch, order):
    Path("a").write_text(TEXT)
    commands = [["search", "NP", "a", "--function-tags"], ["measure", "a"]][::order]
    expected = [cli(*command) for command in commands]
    parsed = recorded_parsing(monkeypatch)
    assert [cli(*command, "--cache", "cache", "-j", 1) for command in commands] == expected
    assert len(parsed) == 41
    monkeypatch.setattr(row_file, "read_row", None)
    assert [cli(*command, "--cache", "cache") for command in commands] == expected


def test_another_release_parses_anew(cli, monkeypatch):
    parsed = recorded_parsing(monkeypatch)
    for version in ("0.4.0", "0.4.0", "0.4.1"):
        monkeypatch.setattr(parse_cache, "__version__", version)
        cli("parse", *LINEAR, "--cache", "cache", stdin="Rain fell.")
    assert len(parsed) == 2


def test_a_read_only_cache_serves_and_stays_as_it_is(cli, monkeypatch, caplog):
    Path("shelf").mkdir()
    command = ["parse", *LINEAR, "--cache", "shelf/50% #1"]
    expected = cli(*command, stdin=TEXT)
    gc.collect()  # which closes the file
    before = Path("shelf/50% #1").read_bytes()
    # The rights themselves would not stop an administrator.
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "shelf")
    parsed = recorded_parsing(monkeypatch)
    assert (cli(*command, stdin=TEXT), parsed, caplog.text) == (expected, [], "")
    assert cli(*command, stdin="Rain fell.").out == cli("parse", *LINEAR, stdin="Rain fell.").out
    assert caplog.text.count("the cache is read-only") == 1
    assert [path.read_bytes() for path in Path("shelf").iterdir()] == [before]


def test_an_interrupted_run_goes_on_where_it_was(cli, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_TOKENS", 50)
    parsed = recorded_parsing(monkeypatch, lambda parsed: len(parsed) < limit)
    for limit in (20, 99):
        result = cli("parse", *LINEAR, "--cache", "cache", "-j", 1, stdin=TEXT)
        assert result.status == (limit == 20)
    assert len(parsed) == len(set(parsed)) == 41


def test_workers_and_other_processes_share_it(cli, monkeypatch):
    Path("a").write_text(TEXT * 2)
    command = ["parse", "a", "-m", str(MODELS / "rcsg.model"), "--format", "json"]
    expected = cli(*command).out
    program = [sys.executable, "-m", "chunkparse", *command, "--cache", "cache"]
    both = [
        subprocess.Popen(program, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) for _ in "ab"
    ]
    assert [process.communicate()[0].decode() for process in both] == [expected] * 2
    subprocess.run(program, capture_output=True, check=True)
    assert not list(Path().glob("cache-*"))  # no log with the text is left beside it
    cut_small(monkeypatch, 200, 100, 0)
    assert cli(*command, "--cache", "other", "-j", 2).out == expected
    assert entries("other") == entries()


@pytest.mark.parametrize("seed", range(12))
def test_damage_is_told_and_gives_no_wrong_tree(cli, caplog, seed):
    command = ["parse", *LINEAR, "--format", "json", "--cache"]
    expected = cli(*command, "sound", stdin=TEXT).out
    with closing(sqlite3.connect("sound")) as database:
        database.execute("VACUUM INTO 'cache'")
    data, chance = bytearray(Path("cache").read_bytes()), random.Random(seed)
    if seed == 0:
        data = data.replace(b'"NP"', b'"VP"')
    for _ in range(seed * 5):
        data[chance.randrange(len(data))] = chance.randrange(256)
    Path("cache").write_bytes(data[: len(data) // 2] if seed == 1 else data)
    result = cli(*command, "cache", stdin=TEXT)
    assert (result.status, result.out) in [(0, expected), (1, "")]
    assert seed > 1 or "damaged" in result.err + caplog.text


def test_another_file_is_refused_and_left_alone(cli):
    Path("essay.txt").write_text(TEXT)
    with closing(sqlite3.connect("other.db")) as database:
        database.execute("CREATE TABLE marks (name)")
    for name in ("essay.txt", "other.db"):
        before, result = Path(name).read_bytes(), cli("parse", *LINEAR, "--cache", name)
        assert (result.status, "no cache of parses" in result.err) == (1, True)
        assert Path(name).read_bytes() == before
    assert cli("parse", *LINEAR, "--cache", "same", "-o", "same").status == 2


def test_a_copy_of_a_bundled_model_does_not_hide_its_lemmatiser(cli):
    Path("chunkparse").mkdir()
    copy = shutil.copy(bundled_model_path("english"), "chunkparse/english-202612251146.model")
    command = ["parse", "--lemmas", "--format", "json", "--cache", "cache", "-m"]
    assert "has not learnt lemmas" in cli(*command, copy, stdin="Rain fell.").err
    assert json.loads(cli(*command, "english", stdin="Rain fell.").out)["lemmas"][1] == "fall"
