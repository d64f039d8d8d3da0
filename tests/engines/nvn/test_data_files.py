import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.engines.nvn.categories import CATEGORY
from chunkparse.engines.nvn.patterns import disambiguate, read_patterns
from chunkparse.engines.nvn.rules import Constituent
from chunkparse.support.files import TextFile


def categories(classes, patterns):
    clause = [
        Constituent(CATEGORY[kind], kind, n, n + 1, n) for n, kind in enumerate(classes.split())
    ]
    return " ".join(node.category for node in disambiguate(clause, patterns))


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ("noun de verb", "SC AC SC"),
        ("verb noun de adjective verb", "VC SC AC AC SC"),
        ("verb de noun", "SC AC SC"),
        ("verb noun de noun verb", "SC SC AC SC VC"),
        ("verb noun de noun", "VC SC AC SC"),
        ("verb noun conjunction verb noun verb", "SC SC AC SC SC VC"),
        ("adverb verb conjunction verb noun", "AC VC AC VC SC"),
        ("verb adjective verb conjunction adjective verb", "VC AC SC AC AC SC"),
        ("adjective verb noun conjunction noun adverb adverb verb", "AC SC SC AC SC AC AC VC"),
        ("preposition verb adverb verb", "AC SC AC VC"),
        ("preposition adjective noun adjective", "AC AC SC VC"),
        ("preposition adjective verb verb", "AC AC SC VC"),
    ],
)
def test_the_rows_of_table_10(nvn, classes, expected):
    assert categories(classes, nvn.engine.patterns) == expected


@pytest.mark.parametrize(
    ("condition", "expected"),
    [("", "SC SC"), ("EOV", "SC VC"), ("EOV-left", "VC SC"), ("LAST", "VC SC")],
)
def test_conditions_see_earlier_changes(condition, expected):
    assert categories("verb verb", read_patterns(TextFile("p", f"VC>SC {condition}"))) == expected


def test_a_users_files_travel_in_the_model(tmp_path):
    (tmp_path / "c.toml").write_text('[tags]\nnoun = "n r v"\n[words]\nverb = "鱼"', "utf-8")
    (tmp_path / "p.txt").write_text("# none")
    files = {"categories": tmp_path / "c.toml", "patterns": tmp_path / "p.txt"}
    chunkparse.train(recipe="nvn", settings=files).save(tmp_path / "m")
    for file in files.values():
        file.unlink()
    assert chunkparse.load(tmp_path / "m").parse("猫吃鱼").details["predicate"]["text"] == "鱼"


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("patterns", "\nde verbb>SC", "f:2: unknown symbol 'verbb'. Did you mean 'verb'"),
        ("patterns", "de VC", "f:1: this pattern changes nothing"),
        ("patterns", "EOV", "changes nothing"),
        ("patterns", "VC>AC", "no rule turns VC into AC"),
        ("patterns", "VC>SC ^ de", "out of place"),
        ("patterns", "^|VC>SC", "out of place"),
        ("categories", "[tags", "not valid TOML"),
        ("categories", "", "no tag has a class"),
        ("categories", "tags = 3", "is no table"),
        ("categories", "[tag]", "unknown table"),
        ("categories", '[tags]\nnouns = "n"', "Did you mean 'noun'"),
        ("categories", "[tags]\nnoun = 1", "is no string"),
        ("categories", '[tags]\nnoun = "n"\nverb = "n"', "under both noun and verb"),
    ],
)
def test_faults_are_named(tmp_path, key, text, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(ChunkparseError, match=message):
        chunkparse.train(recipe="nvn", settings={key: tmp_path / "f"})
