"""The distribution `chunkparse-languages`, and each of its models on the real xlm-roberta-base."""

import json
import re
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

import chunkparse
from chunkparse.models import large
from chunkparse.models.bundled import LANGUAGE_MODELS
from tests import shell_examples
from training.language_builds.table import read_languages

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "data/languages"
PROJECT = tomllib.loads((FOLDER / "pyproject.toml").read_text("utf-8"))["project"]
OFFERED = PROJECT["entry-points"]["chunkparse.models"]

SCORED_TREES = 100
# The F1 on so many trees from all over dev, less about a point.
FLOORS = {
    "spanish": 93.4,
    "french": 92.9,
    "german": 89.5,
    "dutch": 87.2,
    "japanese": 88.8,
    "icelandic": 90.3,
    "indonesian": 89.8,
}


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Makes the folder look installed, with a cache of merged models that is deleted afterwards."""
    record = tmp_path / "site/chunkparse_languages-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: chunkparse-languages\nVersion: 1.0\n")
    lines = [f"{name} = {package}" for name, package in OFFERED.items()]
    (record / "entry_points.txt").write_text("\n".join(["[chunkparse.models]", *lines]))
    monkeypatch.syspath_prepend(record.parent)
    monkeypatch.syspath_prepend(FOLDER)
    monkeypatch.setattr(large, "cache_folder", lambda: tmp_path / "cache")
    yield
    sys.modules.pop("chunkparse_languages", None)
    shutil.rmtree(tmp_path / "cache", ignore_errors=True)


def test_chunkparse_names_the_very_models_that_are_offered():
    files = {path.stem for path in FOLDER.glob("chunkparse_languages/*.model")}
    assert set(LANGUAGE_MODELS.values()) == set(OFFERED) == files == set(FLOORS)


@pytest.mark.parametrize(("code", "name"), LANGUAGE_MODELS.items())
def test_each_is_small_and_has_its_credit_and_terms(code, name, installed, cli):
    language = read_languages()[name]
    (listed,) = [row for row in json.loads(cli("models", "--json").out) if row["name"] == name]
    assert listed["bytes"] <= 8_000_000
    assert (listed["language"], listed["download"]) == (code, large.XLM_ROBERTA_BASE.name)
    assert (listed["terms"], listed["credit"]) == (language.terms, language.credit)
    notice = " ".join((FOLDER / "licences/NOTICE.txt").read_text("utf-8").split())
    entry = re.search(rf"{name}\.model: {re.escape(language.credit)}\. .*?in (\S+\.txt)", notice)
    assert entry and language.terms in entry[0]
    assert (FOLDER / "licences" / entry[1]).is_file()


@pytest.mark.parametrize("name", LANGUAGE_MODELS.values())
def test_each_gives_the_manuals_tree_and_reaches_its_score(name, installed, hub, cli, request):
    hub(large.XLM_ROBERTA_BASE.name)
    page = (ROOT / "docs/languages.md").read_text("utf-8")
    (example,) = re.findall(rf"(?m)^\$ echo .* -m {name}\b.*\n(?:(?!```).*\n)+", page)
    for command, shown in shell_examples.commands(example):
        shell_examples.run(command, shown, cli)

    language = read_languages()[name]
    dev = language.trees(request.getfixturevalue("corpora") / language.dev)
    dev = dev[:: len(dev) // SCORED_TREES][:SCORED_TREES]
    parses = chunkparse.load(name).parse_many([tree.tokens for tree in dev])
    assert chunkparse.score(dev, parses).f1 >= FLOORS[name]
