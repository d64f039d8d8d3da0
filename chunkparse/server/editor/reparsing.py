"""Lets the parser redo a tree round what the user has settled."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import groupby
from typing import TypeAlias

from chunkparse.server.editor.drafts import DraftBracket, DraftTree, in_written_order
from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.given_brackets import NO_BRACKETS, Bracket, GivenBrackets, given_brackets
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree

Parse: TypeAlias = Callable[[Iterator[Sentence], ParseOptions], Iterator[list[Tree]]]

_PROBE = ("a", "b")


class Reparser:
    """The server's parser, as the editor uses it. Labels that the model lacks are allowed."""

    def __init__(self, parse: Parse) -> None:
        self._parse = parse
        self._takes = lru_cache(maxsize=1000)(self._takes_label)

    @cached_property
    def takes_brackets(self) -> bool:
        """Whether the model's engine can parse round given brackets at all."""
        return self._takes(None)

    def warm_up(self) -> None:
        """Have the kernels compiled before the user's first change."""
        if self.takes_brackets:
            self._ranked(Sentence(_PROBE), 2)

    def _takes_label(self, label: str | None) -> bool:
        try:
            self._ranked(Sentence(_PROBE, brackets=given_brackets(_PROBE, [(label, 0, 1)])))
        except ChunkparseError:
            return False
        return True

    def _ranked(self, sentence: Sentence, k: int | None = None) -> list[Tree]:
        return next(self._parse(iter([sentence]), ParseOptions(k=k)))

    def tagged(self, tree: DraftTree, start: int, end: int) -> DraftTree:
        """Give some words the model's tags."""
        tags = self._ranked(Sentence(tree.tokens))[0].tags
        return replace(tree, tags=(*tree.tags[:start], *tags[start:end], *tree.tags[end:]))

    def reparsed(self, tree: DraftTree) -> DraftTree:
        sentence = Sentence(tree.tokens, brackets=self._settled(tree))
        (parsed,) = self._ranked(sentence)
        # A model takes all tags or none. So it first chooses its own, and the user's then overrule.
        tags = _with_fixed_tags(tree, parsed.tags)
        if tags != parsed.tags:
            (parsed,) = self._ranked(replace(sentence, tags=tags))
        return self._merged(tree, parsed)

    def readings(self, tree: DraftTree, most: int) -> list[DraftTree]:
        """Return the best trees that have all that is settled, the best first."""
        tags = tree.tags if tree.fixed_tags else None
        if self.takes_brackets:
            brackets = self._settled(tree)
        else:
            brackets = NO_BRACKETS
            tree = replace(tree, brackets=tuple(replace(b, fixed=False) for b in tree.brackets))
        parses = self._ranked(Sentence(tree.tokens, tags, brackets=brackets), most)
        return [self._merged(tree, parsed) for parsed in parses]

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
            if self._takes(each.label) and Bracket(None, each.start, each.end) not in unlabelled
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
        return replace(tree, tags=parsed.tags, brackets=in_written_order(brackets))


def _with_fixed_tags(tree: DraftTree, tags: Sequence[str]) -> tuple[str, ...]:
    return tuple(tree.tags[at] if at in tree.fixed_tags else tag for at, tag in enumerate(tags))


def _stacks(brackets: Sequence[DraftBracket]) -> dict[tuple[int, int], list[DraftBracket]]:
    """Return the brackets round each stretch of words, the outermost first."""
    groups = groupby(brackets, lambda bracket: (bracket.start, bracket.end))
    return {place: list(stack) for place, stack in groups}
