"""The editor's routes. Each takes JSON, and none takes the name of a file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.drawing.pictures import DrawingOptions, PictureFormat, picture
from chunkparse.drawing.svg import selectable_svg
from chunkparse.reports.label_names import label_meaning, meanings, tag_meaning, uses_penn_tags
from chunkparse.reports.tree_page.sentences import doubt_class
from chunkparse.server.editor.commands import read_command
from chunkparse.server.editor.drafts import Draft, DraftTree, Origin, read_draft
from chunkparse.server.editor.editor import Editor
from chunkparse.server.editor.operations import take_reading
from chunkparse.server.editor.treebank import ConflictError, EditedTreebank, key_of, letters_of
from chunkparse.server.exchange import json_response, read_json, workspace_of
from chunkparse.support.errors import UsageError
from chunkparse.support.text import visible
from chunkparse.trees.explanation import shortened
from chunkparse.trees.span import Span
from chunkparse.trees.tree import ROOT, Tree

_READINGS = 5
_MOST_DIFFERENCES = 4
_CONTEXT_WORDS = 30


def queue(editor: Editor, given: dict[str, Any]) -> Any:
    passed = given.get("passed")
    keys = set(map(str, passed)) if isinstance(passed, list) else set()
    found = editor.queue(str(given.get("kind")), keys)
    return {"entries": found.entries, "total": found.total, "waitingFor": found.waiting_for}


def names(editor: Editor, given: dict[str, Any]) -> Any:
    """Give the labels and the tags to offer, each with its meaning if they are Penn's."""
    labels, tags = editor.names()
    is_penn = uses_penn_tags(tags[:20])
    return {
        "labels": [(label, label_meaning(label) if is_penn else "") for label in labels],
        "tags": [(tag, tag_meaning(tag) if is_penn else "") for tag in tags],
    }


def open_draft(editor: Editor, given: dict[str, Any]) -> Any:
    """Start on a `sentence` of the corpus, or on the treebank's `tree` that has this key."""
    editor.reparser.warm_up()
    if "sentence" in given:
        return _drawn(editor, editor.open_sentence(str(given["sentence"])))
    treebank = _treebank(editor)
    near = given["near"] if isinstance(given.get("near"), int) else 0
    with treebank.lock:
        draft = treebank.draft(treebank.find([str(given.get("tree"))], near))
    return _drawn(editor, draft)


def change(editor: Editor, given: dict[str, Any]) -> Any:
    earlier = read_draft(given.get("draft"))
    draft, selection = editor.commands.run(earlier, read_command(given.get("command"), earlier))
    return _drawn(editor, draft, earlier) | {"selection": selection._asdict()}


def readings(editor: Editor, given: dict[str, Any]) -> Any:
    """Give the best other trees of the selected sentence, each with how it differs."""
    draft = read_draft(given.get("draft"))
    at = read_command(given.get("command"), draft).selection.tree
    present = draft.trees[at]
    found = []
    seen = {present.tree()}
    for reading in editor.reparser.readings(present, _READINGS + 1):
        if reading.tree() in seen:
            continue
        seen.add(reading.tree())
        reading = take_reading(present, reading)
        whole = replace(draft, trees=(*draft.trees[:at], reading, *draft.trees[at + 1 :]))
        found.append(
            {
                "drawn": _drawn(editor, whole),
                "differences": _differences(present, reading),
                "svg": _svg(reading, present),
            }
        )
    return found[:_READINGS]


def picture_of(given: dict[str, Any], form: PictureFormat) -> bytes:
    """Draw the `draft` in a `style`, with or without its `root` and its `tags`."""
    options = DrawingOptions(
        style="textbook" if given.get("style") == "textbook" else "plain",
        root=bool(given.get("root")),
        tags=bool(given.get("tags", True)),
    )
    return picture([tree.tree() for tree in read_draft(given.get("draft")).trees], form, options)


def preview(editor: Editor, given: dict[str, Any]) -> Any:
    return {"svg": picture_of(given, "svg").decode()}


def accept(editor: Editor, given: dict[str, Any]) -> Any:
    return _drawn(editor, editor.accept(read_draft(given.get("draft"))))


def take_out(editor: Editor, given: dict[str, Any]) -> Any:
    """Remove a draft's trees from the treebank. The draft stays, and can be accepted again."""
    draft = read_draft(given.get("draft"))
    if draft.origin.first is None:
        raise UsageError("this tree has not been saved, so there is nothing to take out.")
    _treebank(editor).remove(draft.origin)
    keys = tuple(key_of(letters_of(tree.tokens)) for tree in draft.trees)
    return _drawn(editor, replace(draft, origin=Origin("Taken out of the treebank", keys)))


def reload(editor: Editor, given: dict[str, Any]) -> Any:
    _treebank(editor).reload()
    return {}


def check_again(editor: Editor, given: dict[str, Any]) -> Any:
    _treebank(editor)
    if editor.doubts:
        editor.doubts.check_again()
    return {}


def _treebank(editor: Editor) -> EditedTreebank:
    if editor.treebank is None:
        raise UsageError("no treebank is being edited. The server was started without one.")
    return editor.treebank


def _drawn(editor: Editor, draft: Draft, earlier: Draft | None = None) -> dict[str, Any]:
    """Return a draft with all that the page shows of it, such as what is new since `earlier`."""
    old_trees = {tree.tokens: tree for tree in earlier.trees} if earlier else {}
    return {
        "draft": asdict(draft),
        "drawings": [
            {
                "svg": _svg(tree, old_trees.get(tree.tokens, tree)),
                "text": visible(tree.text()),
                "meanings": meanings(tree.tree()),
            }
            for tree in draft.trees
        ],
        "before": _context(editor, draft.origin, -1),
        "after": _context(editor, draft.origin, 1),
        "canReparse": editor.reparser.takes_brackets,
        "isParse": editor.is_parse(draft.origin),
    }


def _context(editor: Editor, origin: Origin, side: int) -> str:
    with suppress(ConflictError):  # a draft is still of use when its sentence has gone
        if other := editor.neighbour(origin, side):
            return visible(shortened(other.trees[0].text(), _CONTEXT_WORDS))
    return ""


def _svg(tree: DraftTree, earlier: DraftTree) -> str:
    """Draw a tree. What is settled is marked, and so is what an earlier tree did not have."""
    spans = [Span(b.label, b.start, b.end, confidence=b.confidence) for b in tree.brackets]
    known = {bracket.plain for bracket in earlier.brackets}
    # The drawing counts the root as its bracket 0, and the tag of word n as ~n.
    classes = {}
    for index, (bracket, span) in enumerate(zip(tree.brackets, spans, strict=True), 1):
        classes[index] = "fixed" if bracket.fixed else doubt_class(span)
        if bracket.plain not in known:
            classes[index] += " changed"
    for position, tag in enumerate(tree.tags):
        classes[~position] = "fixed" if position in tree.fixed_tags else ""
        if tag != earlier.tags[position]:
            classes[~position] += " changed"
    root = Span(ROOT, 0, len(tree.tokens))
    return selectable_svg(Tree(tree.tokens, tree.tags, (root, *spans)), classes)


def _differences(old: DraftTree, new: DraftTree) -> str:
    def lacking(tree: DraftTree, other: DraftTree) -> list[str]:
        known = {bracket.plain for bracket in other.brackets}
        return [
            f"[{bracket.label} {shortened(tree.text(bracket.start, bracket.end), 6)}]"
            for bracket in tree.brackets
            if bracket.plain not in known
        ]

    tags = zip(new.tokens, old.tags, new.tags, strict=True)
    parts = [
        *(f"with {bracket}" for bracket in lacking(new, old)),
        *(f"without {bracket}" for bracket in lacking(old, new)),
        *(f"{word} as {tag}" for word, old_tag, tag in tags if tag != old_tag),
    ]
    more = ", …" if len(parts) > _MOST_DIFFERENCES else ""
    return visible(", ".join(parts[:_MOST_DIFFERENCES]) + more)


def _route(path: str, answer: Callable[[Editor, dict[str, Any]], Any]) -> Route:
    async def endpoint(request: Request) -> Response:
        given = await read_json(request)
        return json_response(await run_in_threadpool(answer, workspace_of(request).editor, given))

    return Route(path, endpoint, methods=["POST"])


ROUTES = [
    _route("/queue", queue),
    _route("/names", names),
    _route("/open", open_draft),
    _route("/change", change),
    _route("/readings", readings),
    _route("/picture", preview),
    _route("/accept", accept),
    _route("/take-out", take_out),
    _route("/reload", reload),
    _route("/check", check_again),
]
