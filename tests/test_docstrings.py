"""Each public docstring has its parameters and an example. The examples run as doctests."""

import doctest
import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest

import chunkparse
from chunkparse.trees.clauses import ClausePhrase
from chunkparse.trees.explanation import Explanation
from chunkparse.trees.tregex.matches import Match, TreeNode

PAGE = (Path(__file__).parent.parent / "docs/python.md").read_text("utf-8")
PUBLIC = [getattr(chunkparse, name) for name in chunkparse.__all__]
PUBLIC += [ClausePhrase, Explanation, Match, TreeNode]
# Users are given these and never make them, so their fields are no parameters.
RESULTS = {"Model", "Phrase", "Scores", "ChunkparseError", "ClausePhrase", "Explanation", "Match"}
RESULTS.add("TreeNode")
# These have helpers for the reports too. What the manual names is public.
PARTLY_INTERNAL = {"Scores"}


def members(kind):
    """Those that chunkparse defines, and not scikit-learn or NLTK."""
    for base in kind.__mro__:
        for name, member in vars(base).items():
            named = kind.__name__ not in PARTLY_INTERNAL or re.search(rf"`{name}\b", PAGE)
            if base.__module__.startswith("chunkparse.") and not name.startswith("_") and named:
                yield getattr(member, "__func__", member)


MEMBERS = [member for kind in PUBLIC if inspect.isclass(kind) for member in members(kind)]
METHODS = [m for m in MEMBERS if inspect.isfunction(m) and m.__module__.startswith("chunkparse.")]


def parameters(public):
    if public.__name__ in RESULTS:
        return []
    if public is chunkparse.Tree:
        return ["tokens", "tags", "spans"]
    return [name for name in inspect.signature(public).parameters if name != "self"]


@pytest.mark.parametrize("public", PUBLIC + METHODS, ids=lambda each: each.__qualname__)
def test_it_has_its_parameters_and_an_example(public):
    text, _, example = inspect.cleandoc(public.__doc__ or "").partition("\nExample:\n")
    described = re.findall(r"(?m)^    (\w+): \S", text.partition("\nParameters:\n")[2])
    assert described == parameters(public)
    steps = doctest.DocTestParser().get_examples(example)
    assert steps and steps[-1].want, "an example must show a result"
    assert re.search(r"(import|from) chunkparse\b", example), "it must run when it is pasted"


def test_every_property_says_what_it_is():
    properties = [each for each in MEMBERS if isinstance(each, property | cached_property)]
    assert properties
    assert [each for each in properties if not each.__doc__] == []
