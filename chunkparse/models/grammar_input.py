"""Finds out whether `train` was given a grammar, and reads it and the sentences after it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from chunkparse.engines.protocol import TrainingInput
from chunkparse.formats.io.decoding import read_text, starts_like
from chunkparse.formats.treebanks.brackets import looks_like_brackets
from chunkparse.models.engines import takes
from chunkparse.models.recipes import Recipe
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.files import TextFile
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.tree import Sentence

_SUFFIXES = frozenset({".cfg", ".pcfg", ".scfg", ".grammar"})
_FIRST_RULE = re.compile(r"(?>(?:\s*#.*\n)*)\s*(?:%\s*start|[^\s(]+?\s*(?:--?>|→|::=))")
_SYNTAX = re.compile(r"""[\s'"|\[\]#%>\\]""")
_NO_NAME = re.compile(r"[^\w\U00010000-\U0010ffff]")


def classify_input(
    given: Any, recipe: Recipe, encoding: str | None = None
) -> TextFile | Literal["treebank", "nothing"]:
    """What the recipe is to be trained from: a grammar, which is read here, a treebank, or nothing.

    `given` is a path, one of NLTK's grammars, trees, or None from a command without a PATH.
    """
    accepted = takes(recipe.engine)
    is_path = isinstance(given, str | os.PathLike)
    if is_path and _is_grammar(path := Path(given).expanduser(), accepted, encoding):
        return TextFile(str(given), read_text(path, encoding))
    if "grammar" in accepted and hasattr(given, "start") and hasattr(given, "productions"):
        return _nltk_grammar_file(given)
    if "treebank" in accepted:
        return "treebank"
    if not accepted and not is_path and not any(as_tree(tree).tokens for tree in given or ()):
        return "nothing"
    if is_path or given is None:
        wanted = "a grammar as its" if accepted else "no"
        raise UsageError(f"the recipe {recipe.name} takes {wanted} PATH.")
    wanted = "a grammar" if accepted else "nothing"
    raise UsageError(f"the recipe {recipe.name} takes no treebank. Give it {wanted}.")


def _is_grammar(path: Path, accepted: Sequence[TrainingInput], encoding: str | None) -> bool:
    """Whether an engine that takes these inputs should read the path as a grammar."""
    if "grammar" not in accepted:
        return False
    if "treebank" not in accepted or _SUFFIXES & {suffix.lower() for suffix in path.suffixes}:
        return True
    return starts_like(_FIRST_RULE, path, encoding)


def _nltk_grammar_file(given: Any) -> TextFile:
    lines = [f"%start {_spelled(given.start())}"]
    for rule in given.productions():
        parts = map(_spelled, rule.rhs())
        weight = f"[{float(rule.prob())}]" if hasattr(rule, "prob") else ""
        lines.append(" ".join([_spelled(rule.lhs()), "->", *parts, weight]))
    return TextFile("the NLTK grammar", "\n".join(lines))


def _spelled(part: Any) -> str:
    """A symbol or a word. A treebank has some, such as '' and #, that the syntax cannot spell."""
    unsafe = _SYNTAX if isinstance(part, str) else _NO_NAME
    text = unsafe.sub(lambda found: f"-U+{ord(found[0]):04X}-", str(part))
    return f"'{text}'" if isinstance(part, str) else text


def plain_sentences(paths: Sequence[Path], encoding: str | None) -> list[Sentence]:
    """The sentences of files that have one a line, with white space between the tokens."""
    sentences = []
    for path in paths:
        text = read_text(path, encoding)
        if looks_like_brackets(text):
            raise UsageError(f"{path} holds trees. Give a treebank alone, or plain sentences.")
        lines = [Sentence(tuple(line.split())) for line in text.split("\n") if line.strip()]
        if not lines:
            raise InputError("there is no sentence here. Give one a line.", path)
        sentences += lines
    return sentences
