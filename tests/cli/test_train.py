import json
import shutil
from pathlib import Path

import pytest

from chunkparse.tagging.tagger import TaggerDataset


def test_the_penn_treebank_route_works_as_typed(cli, demo_trees, tmp_path, monkeypatch):
    for section in range(25):
        folder = tmp_path / "treebank_3/parsed/mrg/wsj" / f"{section:02}"
        folder.mkdir(parents=True)
        trees = demo_trees[3 * section : 3 * section + 3]
        text = "".join(
            str(tree).replace("(TOP", "(").replace(" (VP", "\n  (VP") + "\n" for tree in trees
        )
        (folder / f"wsj_{section:02}01.mrg").write_text(text)
    monkeypatch.setenv("CHUNKPARSE_TREEBANK", str(tmp_path / "treebank_3"))
    assert "Read 60 trees from 20 files" in cli("train", "--sections", "02-21").err
    parsed = cli("parse", stdin="The dog waited.")
    assert parsed.out.startswith("(TOP (S (NP (DT The) (NN dog))")
    assert "chunkparse.model" in parsed.err
    (scores,) = json.loads(cli("evaluate", "--sections", "23", "--json").out)
    assert scores["sentences"] == 3
    missing = cli("evaluate", "--sections", "25")
    assert missing.status == 1
    assert "Sections present: 00-24" in missing.err


def test_conll_chunks_train_and_evaluate(cli, paper_file, demo):
    cli("chunk", demo / "train.mrg", "--input", "trees", "-m", paper_file, "-o", "chunks.txt")
    assert "80 chunked sentences" in cli("train", "chunks.txt", "--recipe", "paper").err
    (scores,) = json.loads(cli("evaluate", "chunks.txt", "--json").out)
    assert scores["f1"] > 95
    assert "levels" not in scores
    parsed = cli("parse", stdin="Nobody heard the bell.").out
    assert parsed == "(TOP (NP (NN Nobody)) (VBD heard) (NP (DT the) (NN bell)) (. .))\n"


def test_untyped_chunks_without_parts_of_speech(cli):
    Path("np.txt").write_text("the B\ndog I\nran O\n\n" * 10)
    cli("train", "np.txt", "--recipe", "paper")
    assert cli("chunk", stdin="the dog ran").out == "the _ B\ndog _ I\nran _ O\n\n"


def test_a_malformed_tree_stops_training_unless_it_is_skipped(cli, demo):
    Path("a.mrg").write_text((demo / "test.mrg").read_text() + "(S (NP (NN a))\n")
    stopped = cli("train", "a.mrg")
    assert (stopped.status, Path("chunkparse.model").exists()) == (1, False)
    assert "a.mrg:22: " in stopped.err
    assert "Skipped 1 malformed sentence" in cli("train", "a.mrg", "--skip-bad").err
    assert Path("chunkparse.model").exists()


def test_ctrl_c_leaves_the_earlier_model(cli, demo, paper_file, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    shutil.copy(paper_file, "chunkparse.model")
    monkeypatch.setattr(TaggerDataset, "tagger", interrupt)
    assert cli("train", demo / "test.mrg").status == 130
    assert Path("chunkparse.model").read_bytes() == paper_file.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["absent"], 1, "absent: there is no such file"),
        (["a.mrg", "-o", "no/folder/m"], 1, "does not exist"),
        (["a.mrg", "-o", "a.mrg"], 2, "is also an input"),
        ([".", "-o", "a.mrg"], 2, "is also an input"),
        (["a.mrg", "--recipe", "papre"], 2, "Did you mean 'paper'"),
        (["a.mrg", "--recipe", "paper", "--set", "level.k=3"], 2, "Did you mean 'levels.k'"),
        (["a.mrg", "--sections", "x"], 2, "cannot read the sections"),
        (["a.mrg", "--encoding", "klingon"], 2, "unknown encoding"),
        (["a.mrg", "--jobs", "0"], 2, "jobs is 0"),
        (["--colour"], 2, "No such option"),
    ],
)
def test_faults(cli, demo, arguments, status, message):
    shutil.copy(demo / "test.mrg", "a.mrg")
    result = cli("train", *arguments)
    assert (result.status, result.out) == (status, "")
    assert message in result.err
    assert Path("a.mrg").read_bytes() == (demo / "test.mrg").read_bytes()


def test_demo(cli):
    result = cli("demo")
    assert result.status == 0
    assert all(part in result.out for part in ("(TOP (S (NP", "By level", "model-labelled"))
    assert "Nobody" in result.out.partition("The bundled model english")[2]
    assert not list(Path().iterdir())
