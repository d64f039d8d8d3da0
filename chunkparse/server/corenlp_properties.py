"""The `properties` of a request in CoreNLP's protocol. What we cannot do is refused by name."""

import ast
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from chunkparse.server.languages import language_names
from chunkparse.support.errors import UsageError, excerpt

ANNOTATORS = ("tokenize", "ssplit", "pos", "lemma", "parse")

_BY_DEFAULT = ("tokenize", "ssplit", "pos", "parse")
_NAMES_A_FILE = re.compile(
    r"(?i)(^|\.)(model|models|file|filelist|props|serverProperties|outputDirectory|mapping|rules)$"
    r"|^customAnnotatorClass"
)
_READ = {
    *("tokenize.whitespace", "tokenize.codepoint", "tokenize.language"),
    *("ssplit.eolonly", "ssplit.isOneSentence", "ssplit.newlineIsSentenceBreak"),
}
_HARMLESS = re.compile(
    r"\w+\.(maxlen|maxtime|nthreads|verbose|buildgraphs|originalDependencies)"
    r"|tokenize\.keepeol"  # it only lets CoreNLP's splitter see line ends, which ours always does
    r"|lemma\..*"
)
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


def read_properties(query: Mapping[str, str], language: str | None) -> Properties:
    """Read a URL's parameters, for a model of this language, which is None if it is not known."""
    # As in CoreNLP, a property may also be a parameter of its own, and `props` is `properties`.
    given = {key: value for key, value in query.items() if key not in ("properties", "props")}
    given |= _mapping(query.get("properties") or query.get("props") or "{}")
    for key in given:
        _check_key(key)

    def choice(key: str, *allowed: str) -> str:
        """The first that is allowed is the default."""
        value = given.get(key, allowed[0]).lower()
        if value not in allowed:
            choices = " or ".join(allowed)
            raise UsageError(f"{key} {excerpt(given[key])} is not supported. Ask for {choices}.")
        return value

    def flag(key: str) -> bool:
        return choice(key, "false", "true") == "true"

    choice("outputFormat", "json")
    choice("inputFormat", "text")
    if language:
        choice("pipelineLanguage", *language_names(language), "default")
        choice("tokenize.language", *language_names(language), "unspecified", "whitespace")
    whitespace = flag("tokenize.whitespace")
    whitespace |= given.get("tokenize.language", "").lower() == "whitespace"

    newlines = choice("ssplit.newlineIsSentenceBreak", "two", "always", "never")
    if flag("ssplit.isOneSentence"):
        sentences = "one"
    elif flag("ssplit.eolonly"):
        sentences = "only lines"
    else:
        sentences = "lines" if newlines == "always" else "splitter"
    return Properties(
        annotators=_annotators(given.get("annotators", "")),
        whitespace=whitespace,
        sentences=sentences,
        paragraphs=newlines != "never",
        code_points=flag("tokenize.codepoint"),
    )


def _check_key(key: str) -> None:
    """Refuse a property that would change the answer. Those of other annotators are ignored."""
    if _NAMES_A_FILE.search(key):
        raise UsageError(
            f"the property {excerpt(key)} names a file or a model, which no request may do. "
            "Leave it out, and give the model to 'chunkparse serve -m'."
        )
    is_ours = key.startswith(tuple(f"{name}." for name in ANNOTATORS))
    if is_ours and key not in _READ and not _HARMLESS.fullmatch(key):
        raise UsageError(f"the property {excerpt(key)} is not supported. Leave it out.")


def _annotators(listed: str) -> frozenset[str]:
    names = re.findall(r"[^,\s]+", listed.lower()) or _BY_DEFAULT
    if lacking := [name for name in names if name not in ANNOTATORS]:
        raise UsageError(
            f"chunkparse has no annotator {', '.join(map(excerpt, lacking))}. Ask only for "
            f"{', '.join(ANNOTATORS)}."
        )
    return frozenset(names)


def _mapping(text: str) -> dict[str, str]:
    """Clients write it as JSON, as a Python dict, or as JSON without quotes round its keys."""
    readers = (json.loads, ast.literal_eval, _read_with_bare_keys) if len(text) <= _LONGEST else ()
    for read in readers:
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            found = read(text)
            if isinstance(found, dict):
                return {str(key): _as_text(value) for key, value in found.items()}
    raise UsageError('properties cannot be read. Give JSON, as in {"annotators": "parse"}.')


def _read_with_bare_keys(text: str) -> object:
    return json.loads(_BARE_KEY.sub(r'\1"\2":', text))


def _as_text(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)
