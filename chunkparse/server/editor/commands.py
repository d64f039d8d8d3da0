"""Carries out one command of the page on a draft: the user's change, and then the parser's part."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from chunkparse.server.editor import operations
from chunkparse.server.editor.drafts import (
    MOST_TOGETHER,
    Draft,
    DraftBracket,
    DraftTree,
    checked_label,
    checked_tag,
)
from chunkparse.server.editor.reparsing import Reparser
from chunkparse.support.errors import UsageError, excerpt
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.given_brackets import GivenBracket

_MOVES: dict[str, tuple[operations.Edge, bool]] = {
    "start-out": ("start", True),
    "start-in": ("start", False),
    "end-out": ("end", True),
    "end-in": ("end", False),
}


class DraftSelection(NamedTuple):
    """Some words of one of a draft's trees, and perhaps one of the brackets round just those."""

    tree: int
    start: int
    end: int
    bracket: int | None = None


class Command(NamedTuple):
    name: str
    selection: DraftSelection
    text: str
    """The label, the tag or the words that the user typed."""
    reparses: bool
    """Whether the parser is to redo what is not settled."""
    given: dict[str, Any]
    """All that the page sent, for the commands that take more."""


def read_command(given: Any, draft: Draft) -> Command:
    try:
        selection = DraftSelection(*(given["selection"][name] for name in DraftSelection._fields))
        tree = draft.trees[selection.tree]
        numbers = [number for number in selection if number is not None]
        is_sound = all(type(number) is int and number >= 0 for number in numbers)
        is_sound &= selection.start < selection.end <= len(tree.tokens)
        if selection.bracket is not None:
            is_sound &= tree.brackets[selection.bracket].plain[1:] == selection[1:3]
        if is_sound:
            text = str(given.get("text", "")).strip()
            return Command(str(given["name"]), selection, text, bool(given.get("reparses")), given)
    except (LookupError, TypeError):
        pass
    raise UsageError("the selection is not in this tree. Select some words or a bracket again.")


class CommandRunner:
    """`widened` gives a draft with the tree of the sentence before it (-1) or after it (1)."""

    def __init__(self, reparser: Reparser, widened: Callable[[Draft, int], Draft]) -> None:
        self._reparser = reparser
        self._widened = widened

    def run(self, draft: Draft, command: Command) -> tuple[Draft, DraftSelection]:
        """Return the changed draft, and what should be selected in it."""
        if command.name == "split-sentence":
            return self._split(draft, command)
        if command.name in ("join-next", "join-previous"):
            return self._join(draft, command)
        at, start, end, _ = command.selection
        old = draft.trees[at]
        settled = None
        if command.name == "words":
            tree = operations.retokenise(old, start, end, command.text)
            end += len(tree.tokens) - len(old.tokens)
            old = tree = self._reparser.tagged(_within_limit(tree), start, end)
        else:
            tree, settled = _changed(old, command)
        # To settle a bracket as it stands gives the parser nothing new to go on.
        if not (command.name == "fix" and settled and settled.fixed):
            tree = self._redone(tree, command)
        tree = operations.with_function_tags_of(old, tree)

        selection = DraftSelection(at, start, end)
        for index, bracket in enumerate(tree.brackets):
            if settled and bracket.plain == settled.plain:
                selection = DraftSelection(at, bracket.start, bracket.end, index)
        return _with_trees(draft, at, at + 1, [tree]), selection

    def _redone(self, tree: DraftTree, command: Command) -> DraftTree:
        if not (command.reparses and self._reparser.takes_brackets):
            return tree
        return operations.with_function_tags_of(tree, self._reparser.reparsed(tree))

    def _split(self, draft: Draft, command: Command) -> tuple[Draft, DraftSelection]:
        at = command.selection.tree
        if len(draft.trees) >= MOST_TOGETHER:
            raise UsageError(
                f"a sentence can be split into {MOST_TOGETHER} at a time, and no more."
            )
        parts = operations.split_sentence(draft.trees[at], command.selection.start)
        trees = [self._redone(part, command) for part in parts]
        return _with_trees(draft, at, at + 1, trees), DraftSelection(at + 1, 0, 1)

    def _join(self, draft: Draft, command: Command) -> tuple[Draft, DraftSelection]:
        side = 1 if command.name == "join-next" else -1
        first = min(command.selection.tree, command.selection.tree + side)
        if first < 0 or first + 1 == len(draft.trees):
            if len(draft.origin.keys) >= MOST_TOGETHER:
                raise UsageError(f"{MOST_TOGETHER} sentences can be joined at a time, and no more.")
            draft = self._widened(draft, side)
            first = max(first, 0)
        joined = operations.join_sentences(draft.trees[first], draft.trees[first + 1])
        tree = self._redone(_within_limit(joined), command)
        seam = len(draft.trees[first].tokens)
        return _with_trees(draft, first, first + 2, [tree]), DraftSelection(first, seam, seam + 1)


def _changed(tree: DraftTree, command: Command) -> tuple[DraftTree, DraftBracket | None]:
    """Make a change that leaves the words as they are."""
    name = command.name
    _, start, end, index = command.selection
    if name == "follow":
        return _followed(tree, command.given), None
    if name == "tag":
        if end - start > 1:
            raise UsageError("a tag belongs to one word. Select just that word.")
        return operations.set_tag(tree, start, checked_tag(command.text)), None
    if name == "wrap" or (name == "label" and index is None):
        return operations.add_bracket(tree, checked_label(command.text), start, end, index)
    if name not in ("label", "remove", "fix", *_MOVES):
        raise UsageError(f"the editor has no command {excerpt(name)}. Reload the page.")
    if index is None:
        raise UsageError("that needs a bracket. Choose one, or go up to it with ↑.")
    if name == "label":
        return operations.relabel(tree, index, checked_label(command.text))
    if name == "remove":
        return operations.remove_bracket(tree, index), None
    if name == "fix":
        return operations.toggle_fixed(tree, index)
    return operations.move_edge(tree, index, *_MOVES[name])


def _followed(tree: DraftTree, suggestion: dict[str, Any]) -> DraftTree:
    """Carry out a suggestion of `check`, as `queues.py` has written it."""
    if suggestion.get("tokens") != list(tree.tokens):
        raise UsageError("the words have changed since this was suggested. Mend it by hand.")

    def index_of(bracket: Any) -> int | None:
        plain = [each.plain for each in tree.brackets]
        return (
            plain.index(GivenBracket(*bracket))
            if bracket and GivenBracket(*bracket) in plain
            else None
        )

    try:
        for bracket in suggestion["remove"]:
            if (index := index_of(bracket)) is not None:
                tree = operations.remove_bracket(tree, index)
        # From the inside out, so that each can go just above the bracket that follows it.
        for label, start, end, following in reversed(suggestion["add"]):
            if not 0 <= start < end <= len(tree.tokens):
                raise ValueError
            tree, _ = operations.add_bracket(tree, label, start, end, index_of(following))
        for position, tag in suggestion["tags"]:
            tree = operations.set_tag(tree, range(len(tree.tokens))[position], checked_tag(tag))
    except (LookupError, TypeError, ValueError):
        raise UsageError("this suggestion is damaged. Open the tree again.") from None
    return tree


def _within_limit(tree: DraftTree) -> DraftTree:
    if len(tree.tokens) > MAX_TOKENS:
        raise UsageError(f"a sentence may have {MAX_TOKENS:,} words, and this would have more.")
    return tree


def _with_trees(draft: Draft, start: int, stop: int, trees: list[DraftTree]) -> Draft:
    return replace(draft, trees=(*draft.trees[:start], *trees, *draft.trees[stop:]))
