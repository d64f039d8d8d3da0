"""The brackets that a sentence's tree must have, and those that it must not have."""

import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.span import Span


class GivenBracket(NamedTuple):
    """A phrase over `tokens[start:end]`. The label None stands for any label."""

    label: str | None
    start: int
    end: int

    def __str__(self) -> str:
        return repr(tuple(self))


BracketLike: TypeAlias = tuple[str | None, int, int] | Span
"""How a caller names a bracket. Anything else with a `label`, `start` and `end` serves too."""


@dataclass(frozen=True, slots=True)
class GivenBrackets:
    """What is known of a tree before it is parsed. It is false if nothing is.

    `given_brackets` checks what a user gives, and puts it in this form.

    Attributes:
        required: Distinct brackets that nest, in written order: outer before inner, and left before
            right. One without a label is the only one round its tokens.
        forbidden: Distinct brackets, which may cross, from left to right.
    """

    required: tuple[GivenBracket, ...] = ()
    forbidden: tuple[GivenBracket, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.required or self.forbidden)

    def hold_in(self, spans: Sequence[Span]) -> bool:
        """Whether a tree with these spans has every required bracket, and no forbidden one."""
        stacks: dict[tuple[int, int], list[str]] = {}
        for span in spans:
            stacks.setdefault((span.start, span.end), []).append(span.label)
        for label, start, end in self.forbidden:
            if any(label in (None, found) for found in stacks.get((start, end), ())):
                return False
        # Each search goes on below the last match, so a stack's labels must come in their order.
        remaining = {place: iter(stack) for place, stack in stacks.items()}
        return all(
            any(label in (None, found) for found in remaining.get((start, end), ()))
            for label, start, end in self.required
        )

    def labels_for(self, bracket: GivenBracket, labels: Iterable[str]) -> list[str]:
        """Return those of a model's labels that would satisfy a required bracket."""
        return [
            label
            for label in labels
            if bracket.label in (None, label)
            and bracket._replace(label=label) not in self.forbidden
        ]


NO_BRACKETS = GivenBrackets()


class BracketLabels(NamedTuple):
    """The labels that a model can be asked for, the commonest first.

    Attributes:
        chunks: Those that it gives to phrases which hold only words.
        phrases: All that it gives in whole trees. There are none if it was trained on chunks.
    """

    chunks: list[str]
    phrases: list[str]

    def check(self, given: GivenBrackets, tokens: Sequence[str], chunks_only: bool) -> None:
        """Refuse brackets that the model could not obey in a tree, or in base chunks alone."""
        if given.required and len(tokens) > MAX_TOKENS:
            raise InputError(
                f"a sentence has {len(tokens):,} tokens, and the limit is {MAX_TOKENS:,}, so its "
                "required brackets cannot be made. Split it."
            )
        known = self.phrases or self.chunks
        for bracket in given.required + given.forbidden:
            if bracket.label is not None and bracket.label not in known:
                raise InputError(
                    f"the model has no phrase label {excerpt(bracket.label)}, which "
                    f"{_with_words(bracket, tokens)} names. {_label_remedy(bracket.label, known)}"
                )
        if chunks_only or not self.phrases:
            self._check_chunks(given, tokens)
            known = self.chunks
        for bracket in given.required:
            if not given.labels_for(bracket, known):
                raise InputError(
                    f"{_with_words(bracket, tokens)} is required, and each label that it could "
                    "have is forbidden. Allow one."
                )

    def _check_chunks(self, given: GivenBrackets, tokens: Sequence[str]) -> None:
        remedy = "Parse whole trees" if self.phrases else "Use a model that was trained on trees"
        for outer, inner in pairwise(given.required):
            if inner.start < outer.end:
                raise InputError(
                    f"{_with_words(outer, tokens)} holds {_with_words(inner, tokens)}, and base "
                    f"chunks do not nest. {remedy}, or leave one out."
                )
        for bracket in given.required:
            if bracket.label is not None and bracket.label not in self.chunks:
                raise InputError(
                    f"{_with_words(bracket, tokens)} is required, and the model has no base chunks "
                    f"with that label. {remedy}, or choose from: {', '.join(sorted(self.chunks))}."
                )


def _label_remedy(label: str, known: Sequence[str]) -> str:
    """A guess is offered only for a slip of case or a function tag. Short labels are all alike."""
    plain = label.partition("-")[0].casefold()
    meant = [each for each in known if each.casefold() in (label.casefold(), plain)]
    return nearest(meant[0], meant) if meant else f"Choose from: {', '.join(sorted(known))}."


def given_brackets(
    tokens: Sequence[str],
    brackets: Iterable[BracketLike] | None = None,
    without: Iterable[BracketLike] | None = None,
) -> GivenBrackets:
    """Check the brackets that a user requires and forbids in a sentence.

    A bracket that is given twice counts once. Of several round the same tokens, the first is the
    outermost. Whether a model knows the labels is for its engine to check.

    >>> tokens = "I saw her duck".split()
    >>> print(*given_brackets(tokens, [(None, 3, 4), ("S", 2, 4)]).required)
    ('S', 2, 4) (None, 3, 4)
    """
    required = _read_brackets(brackets, "brackets", len(tokens))
    forbidden = _read_brackets(without, "without", len(tokens))
    _refuse_contradictions(required, forbidden, tokens)

    # A labelled bracket already gives what an unlabelled one round the same tokens asks for.
    stack_sizes = Counter((start, end) for _, start, end in required)
    required = [b for b in required if b.label is not None or stack_sizes[b.start, b.end] == 1]
    required.sort(key=lambda bracket: (bracket.start, -bracket.end))
    _refuse_crossings(required, tokens)

    forbidden.sort(key=lambda bracket: (bracket.start, -bracket.end, bracket.label or ""))
    return GivenBrackets(tuple(required), tuple(forbidden))


def _read_brackets(given: Any, argument: str, length: int) -> list[GivenBracket]:
    """The distinct brackets of one argument, in the order in which they were given."""
    if given is None:
        return []
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"{argument} must be a list of (label, start, end), such as [('NP', 0, 2)], "
            f"not {type(given).__name__}."
        )
    return list(dict.fromkeys(_read_bracket(each, argument, length) for each in given))


def _read_bracket(given: Any, argument: str, length: int) -> GivenBracket:
    if all(hasattr(given, name) for name in GivenBracket._fields):
        given = (given.label, given.start, given.end)
    if not isinstance(given, tuple | list) or len(given) != len(GivenBracket._fields):
        raise InputError(
            f"each of {argument} must be (label, start, end), and one is {given!r:.60}. "
            f"Write {argument}=[('NP', 0, 2)], with None for any label."
        )
    label, start, end = given
    place = f"{tuple(given)!r:.80} in {argument}"
    if label is not None and not (isinstance(label, str) and label):
        raise InputError(f"{place} must start with a label, or with None for any label.")
    if not (_is_whole_number(start) and _is_whole_number(end)):
        raise InputError(f"{place} must have whole numbers as its start and end.")
    if start < 0 or end > length:
        raise InputError(
            f"{place} reaches outside the sentence, which has {length} token{'s' * (length != 1)}. "
            "Positions count tokens from 0, and the end is the position after the last token."
        )
    if start >= end:
        raise InputError(
            f"{place} holds no token. The end is the position after the last token, as in a slice."
        )
    return GivenBracket(label and str(label), operator.index(start), operator.index(end))


def _is_whole_number(value: Any) -> bool:
    """NumPy's integers count, and True and False do not."""
    return hasattr(value, "__index__") and not isinstance(value, bool)


def _refuse_contradictions(
    required: Sequence[GivenBracket], forbidden: Sequence[GivenBracket], tokens: Sequence[str]
) -> None:
    ruled_out = set(forbidden)
    for bracket in required:
        for rule in (bracket, bracket._replace(label=None)):
            if rule in ruled_out:
                raise InputError(
                    f"{_with_words(bracket, tokens)} is required, and {rule} forbids it. "
                    "Leave one of the two out."
                )


def _refuse_crossings(required: Sequence[GivenBracket], tokens: Sequence[str]) -> None:
    """In written order, a bracket can only cross the innermost one that is still open."""
    enclosing: list[GivenBracket] = []
    for bracket in required:
        while enclosing and enclosing[-1].end <= bracket.start:
            enclosing.pop()
        if enclosing and enclosing[-1].end < bracket.end:
            raise InputError(
                f"the required brackets {_with_words(enclosing[-1], tokens)} and "
                f"{_with_words(bracket, tokens)} cross, so no tree has both. "
                "Make one hold the other, or leave one out."
            )
        enclosing.append(bracket)


def _with_words(bracket: GivenBracket, tokens: Sequence[str]) -> str:
    return f"{bracket} round {excerpt(' '.join(tokens[bracket.start : bracket.end]))}"
