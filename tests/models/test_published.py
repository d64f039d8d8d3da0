"""Models that another distribution offers, as a stranger would publish them."""

import json
import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import chunkparse
from chunkparse.models import bundled, published

PAPER = Path(__file__).parent / "released/1/paper.model"
ENTRY_POINTS = """[chunkparse.models]
harbour = harbour_models
by-function = harbour_models:find
gone = harbour_models
english = harbour_models:find
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    package, record = tmp_path / "site/harbour_models", tmp_path / "site/harbour-1.0.dist-info"
    package.mkdir(parents=True)
    record.mkdir()
    (package / "__init__.py").write_text("def find():\n    return f'{__path__[0]}/other.model'\n")
    (package / "harbour.toml").write_text('language = "fo"\nterms = "CC BY 4.0"\n')
    shutil.copy(PAPER, package / "harbour.model")
    shutil.copy(PAPER, package / "other.model")
    metadata = "Metadata-Version: 2.4\nName: harbour\nVersion: 1.0\nLicense-Expression: MIT\n"
    (record / "METADATA").write_text(metadata)
    (record / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield package
    sys.modules.pop("harbour_models", None)


def test_a_published_model_goes_by_its_name(cli, package):
    Path("harbour").mkdir()  # a folder of that name does not hide it
    expected = cli("parse", "-m", PAPER, stdin="Rain fell.")
    for name in ("harbour", "by-function"):
        assert cli("parse", "-m", name, stdin="Rain fell.") == expected
    assert chunkparse.load("harbour").recipe.name == "paper"
    assert bundled.model_name(package / "harbour.model") == "harbour"
    assert bundled.model_path("english") == bundled.bundled_model_path("english")


def test_models_lists_them_and_tells_of_a_broken_one(cli, package):
    result = cli("models", "--json")
    listed = {model["name"]: model for model in json.loads(result.out)}
    assert (listed["harbour"]["language"], listed["harbour"]["terms"]) == ("fo", "CC BY 4.0")
    assert (listed["by-function"]["terms"], listed["by-function"]["download"]) == ("MIT", None)
    assert listed["english-large"]["download"] == "FacebookAI/roberta-base"
    assert listed["english"]["distribution"] == "chunkparse"
    assert "gone" not in listed and "harbour offers the model gone" in result.err
    assert re.search(r"^harbour +fo +[\d.]+ MB +none +CC BY 4.0$", cli("models").out, re.M)
    refused = cli("parse", "-m", "gone", stdin="Rain fell.")
    assert (refused.status, "Install harbour again" in refused.err) == (1, True)


def test_the_bundled_models_know_their_language():
    assert chunkparse.load("english").language == "en"
    assert chunkparse.load(PAPER).language is None


def test_a_language_that_is_not_installed_gets_the_command(cli, monkeypatch, tmp_path):
    (tmp_path / "my clone/data/languages").mkdir(parents=True)
    git = {"url": "https://example.org/c.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}}
    monkeypatch.setitem(bundled.LANGUAGE_MODELS, "fo", "faroese")
    for origin, command in [
        (git, 'pip install "git+https://example.org/c.git@abc#subdirectory=data/languages"'),
        (
            {"url": (tmp_path / "my clone").as_uri(), "dir_info": {}},
            f'pip install "{tmp_path / "my clone/data/languages"}"',
        ),
        ({"url": "file:///c.whl", "archive_info": {}}, "pip install ./data/languages"),
    ]:
        record = SimpleNamespace(read_text=lambda _, origin=origin: json.dumps(origin))
        monkeypatch.setattr(published, "distribution", lambda _, record=record: record)
        result = cli("parse", "-m", "faroese", stdin="Tað regnar.")
        assert (result.status, command in result.err) == (1, True)
