"""What a user can do to a tree. Each operation gives a new one, whose brackets nest.

Each also notes what the user has settled: the brackets to keep, and those not to bring back. The
parser can then redo the rest, but no operation needs it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

from chunkparse.server.editor.drafts import DraftBracket, DraftTree, in_written_order
from chunkparse.support.errors import UsageError, excerpt
from chunkparse.trees.given_brackets import GivenBracket
from chunkparse.trees.normalise import function_tags, plain_label
from chunkparse.trees.tree import NO_LABEL

Edge: TypeAlias = Literal["start", "end"]
Changed: TypeAlias = tuple[DraftTree, DraftBracket]
"""A tree, and the bracket in it that the user has just settled."""


def add_bracket(
    tree: DraftTree, label: str, start: int, end: int, above: int | None = None
) -> Changed:
    """Put a bracket round some words. One that crosses it is cut back, or else removed.

    Among brackets round the same words it is the innermost, or else just `above` that index.
    """
    added = DraftBracket(label, start, end, fixed=True)
    for index, bracket in enumerate(tree.brackets):
        if bracket.plain == added.plain:  # it is there already, and only needs settling
            return relabel(tree, index, label if function_tags(label) else bracket.label)
    brackets = list(tree.brackets)
    brackets.insert(len(brackets) if above is None else above, added)
    kept: list[DraftBracket] = []
    for bracket in brackets:
        if not bracket.crosses(start, end):
            kept.append(bracket)
        elif (part := _cut_back(tree, bracket, start, end)) and part not in kept:
            kept.append(part)
    return _with_brackets(tree, kept), added


def _cut_back(tree: DraftTree, crossing: DraftBracket, start: int, end: int) -> DraftBracket | None:
    """Return the part of a bracket inside a new one, if all that it loses is one phrase.

    The new bracket then only says that this phrase is attached higher, and the rest was right.
    """
    inside = (max(crossing.start, start), min(crossing.end, end))
    outside = (end, crossing.end) if crossing.end > end else (crossing.start, start)
    phrases = {(bracket.start, bracket.end) for bracket in tree.brackets}
    if outside not in phrases or inside in phrases or inside[1] - inside[0] == 1:
        return None
    return DraftBracket(crossing.label, *inside, fixed=True)


def relabel(tree: DraftTree, index: int, label: str) -> Changed:
    """Change a label. Function tags stay if only the category is changed: NP-TMP to ADVP-TMP."""
    old = tree.brackets[index]
    if plain_label(label) != old.plain.label and not function_tags(label):
        label = "-".join([label, *function_tags(old.label)])
    new = DraftBracket(label, old.start, old.end, fixed=True)
    brackets = [*tree.brackets[:index], new, *tree.brackets[index + 1 :]]
    return _with_brackets(tree, _without_twins(brackets, new), forbid=[old.plain]), new


def toggle_fixed(tree: DraftTree, index: int) -> Changed:
    """Settle a bracket as it is or, if it is settled, leave it to the parser again."""
    new = replace(tree.brackets[index], fixed=not tree.brackets[index].fixed)
    return _with_brackets(tree, [*tree.brackets[:index], new, *tree.brackets[index + 1 :]]), new


def remove_bracket(tree: DraftTree, index: int) -> DraftTree:
    old = tree.brackets[index]
    others = [*tree.brackets[:index], *tree.brackets[index + 1 :]]
    # The user means that these words are no phrase, so another label on them would be no answer.
    # That is not so if another bracket is left round them, or if they are the whole sentence.
    extents = {(0, len(tree.tokens)), *((other.start, other.end) for other in others)}
    is_no_phrase = (old.start, old.end) not in extents
    return _with_brackets(
        tree, others, [old.plain._replace(label=None) if is_no_phrase else old.plain]
    )


def move_edge(tree: DraftTree, index: int, edge: Edge, outwards: bool) -> Changed:
    """Let a bracket take in the phrase or word beside it, or give up its first or last one."""
    length = len(tree.tokens)
    # To move a start is to move an end in the mirror image.
    turn = (lambda some: _mirrored(some, length)) if edge == "start" else list
    move = _take_in_next if outwards else _give_up_last
    brackets = turn(move(turn(tree.brackets), index, length))
    moved = brackets[index] = replace(brackets[index], confidence=None, fixed=True)
    # A phrase that has grown may rightly keep its old self inside, as an NP does before a PP.
    forbid = [] if outwards else [tree.brackets[index].plain]
    return _with_brackets(tree, _without_twins(brackets, moved), forbid), moved


def _mirrored(brackets: Sequence[DraftBracket], length: int) -> list[DraftBracket]:
    return [replace(b, start=length - b.end, end=length - b.start) for b in brackets]


def _take_in_next(brackets: list[DraftBracket], index: int, length: int) -> list[DraftBracket]:
    end = brackets[index].end
    if end == length:
        raise UsageError("there is no word on that side to take in.")
    new_end = max([end + 1, *(b.end for b in brackets if b.start == end)])
    # The brackets above it that end at the same word must grow with it.
    return [
        replace(b, end=new_end) if at <= index and b.end == end else b
        for at, b in enumerate(brackets)
    ]


def _give_up_last(brackets: list[DraftBracket], index: int, length: int) -> list[DraftBracket]:
    start = brackets[index].start
    end = brackets[index].end
    if end - start == 1:
        raise UsageError("this bracket has only one word. Remove it instead.")
    new_end = min([end - 1, *(b.start for b in brackets if b.end == end and b.start > start)])
    # The brackets below it that hold the same words must shrink with it.
    return [
        replace(b, end=new_end) if at >= index and (b.start, b.end) == (start, end) else b
        for at, b in enumerate(brackets)
    ]


def set_tag(tree: DraftTree, position: int, tag: str) -> DraftTree:
    tags = (*tree.tags[:position], tag, *tree.tags[position + 1 :])
    return replace(tree, tags=tags, fixed_tags=tuple(sorted({*tree.fixed_tags, position})))


def retokenise(tree: DraftTree, start: int, end: int, text: str) -> DraftTree:
    """Cut some words anew, at the spaces of `text`. The new ones have no tags yet."""
    words = text.split()
    old_text = tree.text(start, end)
    if not words or letters(words) != letters([old_text]):
        raise UsageError(
            f"only spaces may change, or become _, since the tree must keep its text. "
            f"Type {excerpt(old_text)} with a space wherever a word ends."
        )
    new_end = start + len(words)

    def place(boundary: int) -> int:
        # The new words belong to the phrases that held the first of the old ones.
        return boundary if boundary <= start else max(boundary, end) - end + new_end

    outside = [position for position in tree.fixed_tags if not start <= position < end]
    inner_spaces = [False] * (len(words) - 1)
    return DraftTree(
        (*tree.tokens[:start], *words, *tree.tokens[end:]),
        (*tree.tags[:start], *[NO_LABEL] * len(words), *tree.tags[end:]),
        (*tree.spaces[: start + 1], *inner_spaces, *tree.spaces[end:]),
        _moved(tree.brackets, place),
        tuple(
            GivenBracket(label, place(first), place(last))
            for label, first, last in tree.forbidden
            if not (start < first < end or start < last < end)
        ),
        tuple(map(place, outside)),
    )


def letters(tokens: Iterable[str]) -> str:
    """Return what stays the same however a text is cut into words."""
    return "".join("".join(tokens).replace("_", "").split())


def split_sentence(tree: DraftTree, position: int) -> tuple[DraftTree, DraftTree]:
    """Start a new sentence at a word. A bracket over the cut goes to both sides, unsettled."""
    if not 0 < position < len(tree.tokens):
        raise UsageError("select the first word of the new sentence, which cannot be the first.")
    return _part(tree, 0, position), _part(tree, position, len(tree.tokens))


def _part(tree: DraftTree, start: int, end: int) -> DraftTree:
    def place(boundary: int) -> int:
        return min(max(boundary, start), end) - start

    brackets = [
        b if start <= b.start and b.end <= end else replace(b, confidence=None, fixed=False)
        for b in tree.brackets
    ]
    return DraftTree(
        tree.tokens[start:end],
        tree.tags[start:end],
        (False, *tree.spaces[start + 1 : end]),
        _moved(brackets, place),
        tuple(
            GivenBracket(label, place(first), place(last))
            for label, first, last in tree.forbidden
            if start <= first and last <= end and last - first < end - start
        ),
        tuple(position - start for position in tree.fixed_tags if start <= position < end),
    )


def join_sentences(first: DraftTree, second: DraftTree) -> DraftTree:
    """Make one sentence of two. Their phrases stand side by side."""
    shift = len(first.tokens)
    moved = (
        GivenBracket(label, start + shift, end + shift) for label, start, end in second.forbidden
    )
    return DraftTree(
        first.tokens + second.tokens,
        first.tags + second.tags,
        (*first.spaces, True, *second.spaces[1:]),
        first.brackets + _moved(second.brackets, lambda boundary: boundary + shift),
        (*first.forbidden, *moved),
        (*first.fixed_tags, *(position + shift for position in second.fixed_tags)),
    )


def take_reading(tree: DraftTree, reading: DraftTree) -> DraftTree:
    """Settle all in which a reading differs, so that the next parse does not undo the choice."""
    old = {bracket.plain for bracket in tree.brackets}
    brackets = [b if b.plain in old else replace(b, fixed=True) for b in reading.brackets]
    retagged = (at for at, tag in enumerate(reading.tags) if tag != tree.tags[at])
    taken = replace(reading, fixed_tags=tuple(sorted({*tree.fixed_tags, *retagged})))
    forbid = [bracket.plain for bracket in tree.brackets]  # those that stay are let off
    return with_function_tags_of(tree, _with_brackets(taken, brackets, forbid))


def with_function_tags_of(old: DraftTree, new: DraftTree) -> DraftTree:
    """Pass the function tags of each bracket that has gone to the new one that has its place.

    That is one with the same label and some of its words, or else one round the same words.
    """
    old_brackets = {bracket.plain for bracket in old.brackets}
    new_brackets = {bracket.plain for bracket in new.brackets}
    brackets = list(new.brackets)
    for gone in (b for b in old.brackets if b.plain not in new_brackets and function_tags(b.label)):
        free = [
            (index, bracket)
            for index, bracket in enumerate(brackets)
            if bracket.plain not in old_brackets and not function_tags(bracket.label)
        ]
        alike = [
            index
            for index, b in free
            if b.label == gone.plain.label and b.start < gone.end and gone.start < b.end
        ]
        in_place = [index for index, b in free if (b.start, b.end) == (gone.start, gone.end)]
        for heir in (alike or in_place)[:1]:
            label = "-".join([brackets[heir].label, *function_tags(gone.label)])
            brackets[heir] = replace(brackets[heir], label=label)
    return replace(new, brackets=tuple(brackets))


def _moved(
    brackets: Sequence[DraftBracket], place: Callable[[int], int]
) -> tuple[DraftBracket, ...]:
    """Move every boundary. One that is left empty goes, and so does one that becomes a twin."""
    first_with: dict[GivenBracket, GivenBracket] = {}
    kept = []
    for bracket in brackets:
        new = replace(bracket, start=place(bracket.start), end=place(bracket.end))
        if new.start < new.end and first_with.setdefault(new.plain, bracket.plain) == bracket.plain:
            kept.append(new)
    return in_written_order(kept)


def _without_twins(brackets: Sequence[DraftBracket], kept: DraftBracket) -> list[DraftBracket]:
    """A bracket that now has the label and the words of another takes that one's place."""
    return [bracket for bracket in brackets if bracket is kept or bracket.plain != kept.plain]


def _with_brackets(
    tree: DraftTree, brackets: Iterable[DraftBracket], forbid: Sequence[GivenBracket] = ()
) -> DraftTree:
    """The user's latest word holds, so nothing that the tree now has stays forbidden."""
    ordered = in_written_order(brackets)
    present = {bracket.plain for bracket in ordered}
    present |= {bracket._replace(label=None) for bracket in present}
    forbidden = (each for each in dict.fromkeys([*tree.forbidden, *forbid]) if each not in present)
    return replace(tree, brackets=ordered, forbidden=tuple(forbidden))
