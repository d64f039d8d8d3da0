"""The build of a language's model, from a tiny stand-in for xlm-roberta-base."""

import sys
import tomllib
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import chunkparse
from chunkparse.models import large

TRAINING = Path(__file__).parents[2] / "training"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(TRAINING)
    return import_module("build_language")


def test_fine_tags_become_coarse_ones(script):
    languages = script.read_languages()
    for name, fine, coarse in [
        ("spanish", "vmip3s0", "vmi"),
        ("spanish", "ncfs000", "nc"),
        ("dutch", "WW_pv_tgw_ev", "WW_pv"),
        ("icelandic", "so_1_þf_fh_p3_et_nt_gm", "so_fh"),
        ("icelandic", "no_et_þgf_kk", "no_þgf"),
        ("french", "P+D", "P+D"),
    ]:
        assert languages[name].coarse_tag(fine) == coarse


def test_a_build_gives_a_whole_model_and_does_not_tune_twice(
    script, tiny_bert, demo, monkeypatch, tmp_path
):
    pytest.importorskip("torch")
    text = (demo / "train.mrg").read_text("utf-8").replace("(S (NP ", "(S (NP-SBJ ")
    (tmp_path / "train.mrg").write_text(text.replace(" harbour)", " outer_harbour)"), "utf-8")
    settings = {"neural.adapter_rank": 2, "neural.epochs": 1, "neural.frozen_layers": 1}
    french = replace(script.read_languages()["french"], train="train.mrg", settings=settings)
    monkeypatch.setattr(script, "read_languages", lambda: {"french": french})
    monkeypatch.setattr(script, "read_recipe", lambda name, keys: read_with(tiny_bert, name, keys))
    monkeypatch.setattr(large, "cache_folder", lambda: tmp_path / "cache")
    for module in (large, *(sys.modules[f"language_builds.{n}"] for n in ("tuning", "finishing"))):
        monkeypatch.setattr(module, "checked_download", lambda *_: tiny_bert)
    arguments = [tmp_path, "french", "-o", tmp_path, "--work", tmp_path / "work", "--jobs", 1]
    monkeypatch.setattr(sys, "argv", ["build_language.py", *map(str, arguments)])

    script.main()
    built = (tmp_path / "french.model").read_bytes()
    monkeypatch.setattr("language_builds.tuning.tune", None)
    script.main()
    assert (tmp_path / "french.model").read_bytes() == built

    assert tomllib.loads((tmp_path / "french.toml").read_text("utf-8"))["terms"] == french.terms
    model = chunkparse.load(large.merged_file(tmp_path / "french.model"))
    assert (model.language, [part.saved_as for part in model.parts]) == ("fr", ["learnt_segmenter"])
    (tree,) = model.parse_text("The dog waited.", function_tags=True)
    assert (tree.tokens, tree.shows_function_tags) == (("The", "dog", "waited", "."), True)


def read_with(encoder, name, keys):
    return chunkparse.models.recipes.read_recipe(name, keys | {"encoder": str(encoder)})
