import ast
from dataclasses import fields
from pathlib import Path

import nltk
import pytest

import chunkparse
from chunkparse.engines.protocol import FindsRoles, releases_gil
from chunkparse.models.engines import ENGINES
from chunkparse.models.grammar_input import classify_input
from chunkparse.models.recipes import read_recipe
from chunkparse.support.files import TextFile
from chunkparse.support.resources import bundled
from chunkparse.trees.tree import Sentence

PACKAGE = Path(chunkparse.__file__).parent


def test_each_engine_declares_what_it_can_do(released):
    engine = chunkparse.load(released).engine
    assert releases_gil(engine) == (
        released.stem in ("linear", "memory", "neural", "paper", "viterbi")
    )
    assert isinstance(engine, FindsRoles) == (released.stem == "nvn")


def test_only_the_table_of_engines_names_one():
    paths = [path for name in ("cli", "models", "trees") for path in (PACKAGE / name).rglob("*.py")]
    naming = {
        path.name
        for path in paths
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if (isinstance(node, ast.Constant) and node.value in ENGINES)
        or (isinstance(node, ast.ImportFrom) and set(node.module.split(".")) & set(ENGINES))
    }
    assert naming == {"engines.py"}
    assert "islands" not in {field.name for field in fields(Sentence)}


def test_grammar_or_treebank(demo, demo_trees):
    viterbi, nvn, rcsg = map(read_recipe, ("viterbi", "nvn", "rcsg"))
    for grammar in bundled("data", "grammars", "harbour.pcfg"), nltk.CFG.fromstring("S -> 'a'"):
        assert isinstance(classify_input(grammar, viterbi), TextFile)
    for treebank in demo / "train.mrg", demo_trees, None:
        assert classify_input(treebank, viterbi) == "treebank"
    assert classify_input(None, nvn) == classify_input((), nvn) == "nothing"
    for given, recipe in (demo_trees, nvn), (demo, nvn), (demo_trees, rcsg), (None, rcsg):
        with pytest.raises(chunkparse.ChunkparseError, match=f"the recipe {recipe.name} takes"):
            classify_input(given, recipe)
