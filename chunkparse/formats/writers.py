"""The `--format` choices: from a tree to the text that stands for it, line ends included."""

import json
from collections.abc import Sequence
from typing import Any

from chunkparse.formats.treebanks.conll import format_conll
from chunkparse.trees.escapes import escape
from chunkparse.trees.explanation import Explanation
from chunkparse.trees.metadata import under_free_names
from chunkparse.trees.phrase import Phrase
from chunkparse.trees.schemes import Scheme, chunk_tags
from chunkparse.trees.span import walk
from chunkparse.trees.tree import Tree, phrase_fields

# JSON allows these in a string, but many readers would end the line there.
_LINE_BREAKS = {chr(code): f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)
_KEYS = (
    *("tokens", "tags", "file", "row", "line", "offsets", "tree", "phrases", "fallback", "kbest"),
    *("chunk_tags", "chunks", "too_long", "score"),
)
_PHRASE_KEYS = tuple(name for name in Phrase.__dataclass_fields__ if name != "function_tags")
_UNPLACED_KEYS = tuple(name for name in _PHRASE_KEYS if not name.endswith("_char"))


def ptb_line(tree: Tree) -> str:
    return f"{_row_columns(tree)}{tree if tree.tokens else ''}\n"


def _row_columns(tree: Tree) -> str:
    """For a sentence from a table, its file if there are several, and its row, each with a tab."""
    if tree.row is None:
        return ""
    return f"{tree.row}\t" if tree.file is None else f"{tree.file}\t{tree.row}\t"


def row_name(tree: Tree) -> str:
    """The same as a heading. A sentence from elsewhere has none."""
    if tree.row is None:
        return ""
    return f"Row {tree.row}" + ("" if tree.file is None else f" of {' '.join(tree.file.split())}")


def tree_json(tree: Tree) -> str:
    return json_line(_tree_object(tree))


def ranked_lines(trees: Sequence[Tree]) -> str:
    """A line for each tree, after its score and a tab if it has one; then a blank line."""
    lines = (f"{t}\n" if t.score is None else f"{t.score}\t{t}\n" for t in trees if t.tokens)
    row = _row_columns(trees[0])
    return ("".join(row + line for line in lines) or (row and f"{row}\n")) + "\n"


def ranked_json(trees: Sequence[Tree]) -> str:
    ranked = [{"tree": str(t), "score": t.score} for t in trees if t.tokens]
    return json_line(_tree_object(trees[0]) | {"kbest": ranked})


def explanation_text(explanation: Explanation) -> str:
    row = row_name(explanation.tree)
    return f"{row}\n{explanation}\n\n" if row else f"{explanation}\n\n"


def explanation_json(explanation: Explanation) -> str:
    found = _tree_object(explanation.tree)
    for phrase, reason in zip(found["phrases"], explanation.reasons, strict=True):
        phrase.update(reason.facts)
    return json_line(found)


def _tree_object(tree: Tree) -> dict[str, Any]:
    phrases = _phrases(tree)
    if tree.shows_function_tags:
        for phrase, span in zip(phrases, tree.spans, strict=True):
            phrase["function_tags"] = span.function_tags
    return {
        "tokens": tree.tokens,
        "tags": tree.tags,
        **({} if tree.lemmas is None else {"lemmas": tree.lemmas}),
        **_places(tree),
        "tree": str(tree) if tree.tokens else "",
        "phrases": phrases,
        "fallback": tree.fallback,
        **(tree.details or {}),
    }


def chunk_conll(tree: Tree, scheme: Scheme) -> str:
    known = (("file", tree.file), ("row", tree.row)) if tree.row else ()
    comments = "".join(f"# {key} = {value}\n" for key, value in known if value)
    return f"{comments}{format_conll(tree, scheme)}\n"


def chunk_brackets(tree: Tree, scheme: Scheme) -> str:
    """As in Tjong Kim Sang: `(NP Estimated volume) was a light (QP 2.4 million) ounces`."""
    pieces = []
    for event in walk(tree.spans, len(tree.tokens)):
        if event is None:
            pieces.append(")")
        elif isinstance(event, int):
            pieces.append(f" {escape(tree.tokens[event])}")
        else:
            pieces.append(f" ({escape(event.label)}")
    return _row_columns(tree) + "".join(pieces)[1:] + "\n"


def chunk_json(tree: Tree, scheme: Scheme) -> str:
    return json_line(
        {
            "tokens": tree.tokens,
            "tags": tree.tags,
            **_places(tree),
            "chunk_tags": chunk_tags(tree.spans, len(tree.tokens), scheme),
            "chunks": _phrases(tree),
            "fallback": tree.fallback,
            **({"too_long": True} if "too_long" in (tree.details or ()) else {}),
        }
    )


def _places(tree: Tree) -> dict[str, Any]:
    known = (("file", tree.file), ("row", tree.row), ("line", tree.line), ("offsets", tree.offsets))
    places = {key: value for key, value in known if value is not None}
    if not tree.metadata:
        return places
    taken = {*_KEYS, *(tree.details or ())}
    if tree.lemmas is not None:
        taken.add("lemmas")
    return {**places, **under_free_names(tree.metadata, taken)}


def _phrases(tree: Tree) -> list[dict[str, Any]]:
    names = _PHRASE_KEYS if tree.offsets else _UNPLACED_KEYS  # either is the first of the fields
    return [dict(zip(names, values, strict=False)) for values in phrase_fields(tree)]


def json_line(value: dict[str, Any]) -> str:
    line = _ENCODER.encode(value)
    for character, escaped in _LINE_BREAKS.items():
        line = line.replace(character, escaped)
    return line + "\n"
