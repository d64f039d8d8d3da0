"""Lets the parser redo a tree round what the user has settled."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import TypeAlias

from chunkparse.engines.protocol import ObeysBrackets, Parser
from chunkparse.server.editor.drafts import DraftBracket, DraftTree, in_written_order
from chunkparse.trees.given_brackets import (
    GivenBracket,
    GivenBrackets,
    given_brackets,
)
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree

Parse: TypeAlias = Callable[[Iterator[Sentence], ParseOptions], Iterator[list[Tree]]]

_WARM_UP = ("The", "dog", "saw", "a", "cat", ".")


class Reparser:
    """The server's parser, as the editor uses it. It allows labels and tags that are new."""

    def __init__(self, parse: Parse, engine: Parser) -> None:
        self._parse = parse
        self._engine = engine if isinstance(engine, ObeysBrackets) else None
        self._labels = frozenset(self._engine.bracket_labels.phrases if self._engine else ())
        self.takes_brackets = bool(self._labels)
        """Whether the model can parse whole trees round given brackets."""
        self._is_warm = not self.takes_brackets

    def warm_up(self) -> None:
        """Have the search round given brackets compiled while the user reads the first tree."""
        if not self._is_warm:
            self._is_warm = True
            threading.Thread(target=self._parse_against_the_grain, daemon=True).start()

    def _parse_against_the_grain(self) -> None:
        """That search only runs if the best tree lacks a required bracket."""
        with suppress(CancelledError):  # the server is stopping
            self._ranked(Sentence(_WARM_UP, brackets=given_brackets(_WARM_UP, [(None, 1, 4)])))

    def _takes(self, label: str | None) -> bool:
        return label is None or label in self._labels

    def _ranked(self, sentence: Sentence, k: int | None = None) -> list[Tree]:
        return next(self._parse(iter([sentence]), ParseOptions(k=k)))

    def tagged(self, tree: DraftTree, start: int, end: int) -> DraftTree:
        """Give some words the model's tags."""
        tags = self._ranked(Sentence(tree.tokens))[0].tags
        return replace(tree, tags=(*tree.tags[:start], *tags[start:end], *tree.tags[end:]))

    def reparsed(self, tree: DraftTree) -> DraftTree:
        return self._best(tree, None)[0]

    def readings(self, tree: DraftTree, most: int) -> list[DraftTree]:
        """Return the best trees that have all that is settled, the best first."""
        if not self.takes_brackets:
            unsettled = tuple(replace(bracket, fixed=False) for bracket in tree.brackets)
            tree = replace(tree, brackets=unsettled, forbidden=())
        return self._best(tree, most)

    def _best(self, tree: DraftTree, k: int | None) -> list[DraftTree]:
        sentence = Sentence(tree.tokens, brackets=self._settled(tree))
        parses = self._ranked(sentence, k)
        # A model takes all tags or none. So it first chooses its own, and the user's then overrule.
        # It is not shown a tag that it has never seen, which would only upset the rest of the tree.
        known = [at for at in tree.fixed_tags if self._knows_tag(tree.tags[at])]
        if any(parsed.tags != _with_tags_of(tree, known, parsed) for parsed in parses):
            tags = _with_tags_of(tree, known, parses[0])
            parses = self._ranked(replace(sentence, tags=tags), k)
        return [self._merged(tree, parsed) for parsed in parses]

    def _knows_tag(self, tag: str) -> bool:
        return self._engine is None or self._engine.knows_tag(tag)

    def _settled(self, tree: DraftTree) -> GivenBrackets:
        """A label that the model lacks is required as a phrase of any label."""
        fixed = [bracket.plain for bracket in tree.brackets if bracket.fixed]
        required = [
            each if self._takes(each.label) else each._replace(label=None) for each in fixed
        ]
        # Where any label is required, one that is forbidden might be the parser's only choice.
        unlabelled = {each for each in required if each.label is None}
        forbidden = [
            each
            for each in tree.forbidden
            if self._takes(each.label)
            and GivenBracket(None, each.start, each.end) not in unlabelled
        ]
        return given_brackets(tree.tokens, required, forbidden)

    def _merged(self, tree: DraftTree, parsed: Tree) -> DraftTree:
        """Return the parse as a draft, in which the user's brackets stand as they were given."""
        earlier = {bracket.plain: bracket for bracket in tree.brackets}
        fixed = _stacks([bracket for bracket in tree.brackets if bracket.fixed])
        stacks = _stacks(DraftTree.of(parsed).brackets)
        for place, own in fixed.items():
            # The parser's label stood in for a new one, so nothing of its choice there is kept.
            found = {bracket.plain for bracket in stacks.get(place, ())}
            if any(bracket.plain not in found for bracket in own):
                stacks[place] = own
        brackets = []
        for bracket in (bracket for stack in stacks.values() for bracket in stack):
            before = earlier.get(bracket.plain, bracket)
            brackets.append(before if before.fixed else replace(bracket, label=before.label))
        tags = _with_tags_of(tree, tree.fixed_tags, parsed)
        return replace(tree, tags=tags, brackets=in_written_order(brackets))


def _with_tags_of(tree: DraftTree, positions: Sequence[int], parsed: Tree) -> tuple[str, ...]:
    """Return the tags of a parse, but with the draft's at some positions."""
    return tuple(tree.tags[at] if at in positions else tag for at, tag in enumerate(parsed.tags))


def _stacks(brackets: Sequence[DraftBracket]) -> dict[tuple[int, int], list[DraftBracket]]:
    """Return the brackets round each stretch of words, the outermost first."""
    groups = groupby(brackets, lambda bracket: (bracket.start, bracket.end))
    return {place: list(stack) for place, stack in groups}
