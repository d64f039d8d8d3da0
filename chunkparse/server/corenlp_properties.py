"""The `properties` of a request in CoreNLP's protocol. What we cannot do is refused by name."""

import ast
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from chunkparse.support.errors import UsageError, excerpt

ANNOTATORS = ("tokenize", "ssplit", "pos", "parse")

_IGNORED_ANNOTATORS = ("lemma",)  # NLTK always asks for it, and never reads it
_NAMES_A_FILE = re.compile(
    r"(?i)(^|\.)(model|models|file|filelist|props|serverProperties|outputDirectory|mapping|rules)$"
    r"|^customAnnotatorClass"
)
_READ = {
    *("tokenize.whitespace", "tokenize.codepoint", "tokenize.language"),
    *("ssplit.eolonly", "ssplit.isOneSentence", "ssplit.newlineIsSentenceBreak"),
}
_HARMLESS = re.compile(r"\w+\.(maxlen|maxtime|nthreads|verbose|buildgraphs|originalDependencies)")
_ENGLISH = ("en", "english")
_BARE_KEY = re.compile(r"([{,]\s*)([\w.]+)\s*:")
_LONGEST = 10_000


@dataclass(frozen=True)
class Properties:
    """What a request asks for.

    Attributes:
        annotators: Those of `ANNOTATORS` that it names.
        whitespace: Whether tokens end at white space, and nowhere else.
        sentences: Where a sentence ends: by the "splitter", at each of the "lines" too, at
            "only lines", or nowhere, so that there is "one".
        paragraphs: Whether a blank line ends a sentence.
        code_points: Whether tokens get offsets in code points, beside those in Java's chars.
    """

    annotators: frozenset[str]
    whitespace: bool
    sentences: str
    paragraphs: bool
    code_points: bool


def read_properties(query: Mapping[str, str]) -> Properties:
    """Read a URL's parameters. As in CoreNLP, a property may also be a parameter of its own."""
    given = {key: value for key, value in query.items() if key != "properties"}
    given |= _mapping(query.get("properties") or "{}")
    for key in given:
        if _NAMES_A_FILE.search(key):
            raise UsageError(
                f"the property {excerpt(key)} names a file or a model, which no request may do. "
                "Leave it out, and give the model to 'chunkparse serve -m'."
            )
        if key.startswith(tuple(f"{name}." for name in ANNOTATORS)):  # noqa: SIM102
            if key not in _READ and not _HARMLESS.fullmatch(key):
                raise UsageError(f"the property {excerpt(key)} is not supported. Leave it out.")

    def choice(key: str, *allowed: str) -> str:
        if (value := given.get(key, allowed[0]).lower()) not in allowed:
            choices = " or ".join(allowed)
            raise UsageError(f"{key} {excerpt(given[key])} is not supported. Ask for {choices}.")
        return value

    def flag(key: str) -> bool:
        return choice(key, "false", "true") == "true"

    choice("outputFormat", "json")
    choice("inputFormat", "text")
    choice("pipelineLanguage", *_ENGLISH)
    language = choice("tokenize.language", *_ENGLISH, "unspecified", "whitespace")
    newlines = choice("ssplit.newlineIsSentenceBreak", "two", "always", "never")
    sentences = "lines" if newlines == "always" else "splitter"
    sentences = "only lines" if flag("ssplit.eolonly") else sentences
    return Properties(
        _annotators(given.get("annotators", "")),
        flag("tokenize.whitespace") or language == "whitespace",
        "one" if flag("ssplit.isOneSentence") else sentences,
        newlines != "never",
        flag("tokenize.codepoint"),
    )


def _annotators(listed: str) -> frozenset[str]:
    names = re.findall(r"[^,\s]+", listed.lower()) or ANNOTATORS
    if lacking := [name for name in names if name not in (*ANNOTATORS, *_IGNORED_ANNOTATORS)]:
        raise UsageError(
            f"chunkparse has no annotator {', '.join(map(excerpt, lacking))}. Ask only for "
            f"{', '.join(ANNOTATORS)}."
        )
    return frozenset(names) & frozenset(ANNOTATORS)


def _mapping(text: str) -> dict[str, str]:
    """Clients write it as JSON, as a Python dict, or as JSON without quotes round its keys."""
    for read in (json.loads, ast.literal_eval, lambda t: json.loads(_BARE_KEY.sub(r'\1"\2":', t))):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if len(text) <= _LONGEST and isinstance(found := read(text), dict):
                return {
                    str(key): ",".join(map(str, value)) if isinstance(value, list) else str(value)
                    for key, value in found.items()
                }
    raise UsageError('properties cannot be read. Give JSON, as in {"annotators": "parse"}.')
