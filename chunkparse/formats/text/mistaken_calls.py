"""Calls from Python that work, but seldom do what was meant."""

import inspect
import re
import warnings
from collections.abc import Mapping

from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.support.errors import UsageWarning, excerpt
from chunkparse.trees.tree import Sentence, Tree

_INNER_END = re.compile(r"[.?!…]\S{0,20}+\s++\S|[。？！]\w|\n\s{0,80}+\S")
_SENTENCE = re.compile(
    r"(?:\S+\s+){4}\S|.*\s.*[a-z]{3}[.?!][\"'”’)]?\s*$|.{2,}[。？！]$", re.DOTALL
)
_LONGEST_TOKEN_LIST = 200


def sentence_mistake(given: object, sentence: Sentence, segmenter: Segmenter) -> str | None:
    """What to say if something that was given as one sentence seems to be several."""
    if isinstance(given, Sentence | Tree):
        return None
    if isinstance(given, str):
        if _INNER_END.search(given) and len(list(split_text(given, segmenter))) > 1:
            return (
                "a string with several sentences is parsed as one. To get a tree for each, call "
                "parse_text."
            )
    elif sentence.tags is None and _are_sentences(sentence.tokens):
        return (
            "a list of strings is read as the tokens of one sentence, but these look like "
            "sentences. To get a tree for each, call parse_many on the list."
        )
    return None


def _are_sentences(tokens: tuple[str, ...]) -> bool:
    joined = "".join(tokens)
    if " " not in joined and "。" not in joined:
        return False
    spaced = sum(" " in token for token in tokens)
    return spaced == len(tokens) > 1 or any(_SENTENCE.match(token[:300]) for token in tokens)


def collection_mistake(given: object) -> str | None:
    """What to say if something that was given as many sentences seems not to be."""
    if hasattr(given, "columns"):
        names = [str(name) for name in given.columns] or ["text"]
        column = excerpt("text" if "text" in names else names[-1])
        return (
            "a data frame gives its column names, so those are parsed. Give its column of "
            f"sentences, as in parse_many(frame[{column}])."
        )
    if isinstance(given, Mapping):
        return "a mapping gives its keys, so those are parsed. To parse its values, give values()."
    if isinstance(given, list | tuple) and 2 < len(given) < _LONGEST_TOKEN_LIST:
        single = all(isinstance(item, str) and len(item.split()) == 1 for item in given)
        if single and given[-1] in (".", "?", "!"):
            return (
                "each string is parsed as a sentence, but these look like the tokens of one. To "
                "get one tree, call parse on the list."
            )
    return None


def warn(message: str) -> None:
    """Warn at the caller's own line, however many of our generators lie between."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("chunkparse."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UsageWarning, stacklevel=level)
