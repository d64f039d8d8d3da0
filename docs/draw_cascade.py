"""Draws docs/cascade.svg, the levels of a cascade on one sentence."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from chunkparse import Phrase, Tree

TREE = Tree.from_string(
    "(S (NP (DT The) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN mat)))) (. .))"
)

# All sizes are in pixels.
LEFT = 96
TOP = 16
COLUMN = 88
GAP = 8
BOX_HEIGHT = 44
ROW_HEIGHT = 88

INK = "#1f2933"
GREY = "#52606d"
BLUE = "#1d5fb4"


def text(x: float, y: float, words: str, colour: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}" {style}>{escape(words)}</text>'


def edges(start: int, end: int) -> tuple[int, int]:
    """Return the left and right side of a box under these tokens."""
    return LEFT + start * COLUMN, LEFT + end * COLUMN - GAP


def item(level: int, start: int, end: int, label: str, word: str, is_new: bool) -> Iterator[str]:
    left, right = edges(start, end)
    top = TOP + level * ROW_HEIGHT
    colours = f'fill="#e1edfb" stroke="{BLUE}"' if is_new else 'fill="#f5f7fa" stroke="#9aa5b1"'
    yield (
        f'<rect x="{left}" y="{top}" width="{right - left}" height="{BOX_HEIGHT}" rx="6" '
        f"{colours}/>"
    )
    middle = (left + right) / 2
    yield text(middle, top + 18, label, BLUE if is_new else GREY, 'font-weight="bold"')
    yield text(middle, top + 36, word, INK)


def bracket(level: int, start: int, end: int, label: str) -> Iterator[str]:
    """Draw a line under the items that a level joins, and an arrow to the item that they become."""
    left, right = edges(start, end)
    middle = (left + right) / 2
    y = TOP + level * ROW_HEIGHT + BOX_HEIGHT + 5
    yield (
        f'<path d="M{left} {y}v7H{right}v-7M{middle:g} {y + 7}v29m-5 -7l5 7l5 -7" fill="none" '
        f'stroke="{BLUE}" stroke-width="1.6"/>'
    )
    yield text(middle + 10, y + 25, label, BLUE, 'text-anchor="start"')


def row(level: int, phrases: list[Phrase]) -> Iterator[str]:
    """Draw the items that a level is given: the highest phrases so far, and the other words."""
    y = TOP + level * ROW_HEIGHT + 27
    yield text(16, y, f"Level {level}", GREY, 'text-anchor="start"')
    position = 0
    while position < len(TREE.tokens):
        # Outer phrases come before inner ones.
        made = [phrase for phrase in phrases if phrase.level < level and phrase.start == position]
        if made:
            phrase = made[0]
            is_new = phrase.level == level - 1
            yield from item(level, position, phrase.end, phrase.label, phrase.head, is_new)
            position = phrase.end
        else:
            tag = TREE.tags[position]
            yield from item(level, position, position + 1, tag, TREE.tokens[position], False)
            position += 1


def picture() -> str:
    phrases = TREE.phrases()
    n_levels = max(phrase.level for phrase in phrases) + 2
    width = LEFT + len(TREE.tokens) * COLUMN + GAP
    height = 2 * TOP + (n_levels - 1) * ROW_HEIGHT + BOX_HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="14" '
        'text-anchor="middle">',
        f"<title>The levels of a cascade on: {escape(' '.join(TREE.tokens))}</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for level in range(n_levels):
        lines += row(level, phrases)
    for phrase in phrases:
        lines += bracket(phrase.level, phrase.start, phrase.end, phrase.label)
    return "\n".join([*lines, "</svg>\n"])


if __name__ == "__main__":
    Path(__file__).with_name("cascade.svg").write_text(picture(), "utf-8")
