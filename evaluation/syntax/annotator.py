"""The edits that a simulated annotator needs, with and without parsing again after each.

The annotator knows the gold tree, and mends the highest wrong bracket until the tree is right. An
edit gives a bracket another label, adds one, or deletes one. Tags are not counted, nor is the order
of brackets round the same words.

Without parsing again, the brackets that cross a new one must go too. They are counted in two ways:
as an edit each, and as free, for an editor that deletes them itself. With parsing again, all edits
so far are given to the parser as required and forbidden brackets. In a second run, so are the
brackets above the last edit, which the annotator has checked on the way down.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

from chunkparse import Model, Span, Tree, load, read_treebank
from chunkparse.models.model import row_of
from evaluation.common import launch, print_table


class Edit(NamedTuple):
    """With both fields, it changes a label."""

    added: Span | None
    deleted: Span | None


def crosses(one: Span, other: Span) -> bool:
    return (
        one.start < other.start < one.end < other.end
        or other.start < one.start < other.end < one.end
    )


def same_words(one: Span, other: Span) -> bool:
    return (one.start, one.end) == (other.start, other.end)


def next_edit(spans: Sequence[Span], gold: Sequence[Span]) -> Edit | None:
    """Return the edit that mends the highest, which is the widest, wrong or missing bracket."""
    missing = [span for span in gold if span not in spans]
    wrong = [span for span in spans if span not in gold]
    if not missing and not wrong:
        return None
    highest = min(missing + wrong, key=lambda span: (span.start - span.end, span.start))
    if highest in missing:
        return Edit(highest, next((span for span in wrong if same_words(span, highest)), None))

    # Adding a bracket that crosses the wrong one mends both at once.
    crossing = [span for span in missing if crosses(span, highest)]
    if crossing:
        return Edit(max(crossing, key=lambda span: span.end - span.start), None)
    return Edit(None, highest)


def edited(spans: Sequence[Span], edit: Edit) -> list[Span]:
    kept = [span for span in spans if span != edit.deleted]
    if edit.added is None:
        return kept
    return [span for span in kept if not crosses(span, edit.added)] + [edit.added]


def edits_by_hand(parsed: Tree, gold: Sequence[Span], counts_crossing: bool) -> int:
    spans = list(dict.fromkeys(parsed.spans))
    count = 0
    while edit := next_edit(spans, gold):
        count += 1
        if counts_crossing and edit.added:
            count += sum(crosses(span, edit.added) for span in spans)
        spans = edited(spans, edit)
    return count


@dataclass
class Session:
    """One sentence, and all that the annotator has said of it."""

    tree: Tree
    gold: Sequence[Span]
    required: set[Span] = field(default_factory=set)
    forbidden: list[tuple[str | None, int, int]] = field(default_factory=list)
    edits: int = 0

    def mend(self, pins_checked: bool) -> bool:
        """Make the next edit, and return whether one was needed."""
        edit = next_edit(self.tree.spans, self.gold)
        if edit is None:
            return False
        self.edits += 1
        if edit.added:
            self.required.add(edit.added)
        if edit.deleted:
            # Deleting the only bracket round some words says that they are no phrase at all.
            others = [s for s in edited(self.tree.spans, edit) if same_words(s, edit.deleted)]
            label = edit.deleted.label if others else None
            self.forbidden.append((label, edit.deleted.start, edit.deleted.end))
        if pins_checked:
            width = max(span.end - span.start for span in edit if span)
            self.required |= {span for span in self.tree.spans if span.end - span.start > width}
        return True


def edits_with_parsing(
    model: Model, parses: Sequence[Tree], gold: Sequence[Sequence[Span]], pins_checked: bool
) -> int:
    """Mend all sentences in rounds, so that each round is parsed in batches."""
    sessions = [Session(tree, spans) for tree, spans in zip(parses, gold, strict=True)]
    going = sessions
    while going := [session for session in going if session.mend(pins_checked)]:
        trees = model.parse_many(
            [session.tree.tokens for session in going],
            brackets=[[s for s in session.gold if s in session.required] for session in going],
            without=[session.forbidden for session in going],
        )
        for session, tree in zip(going, trees, strict=True):
            session.tree = tree
    return sum(session.edits for session in sessions)


def table_rows(name: str, trees: Sequence[Tree]) -> Iterator[list[str]]:
    model = load(name)
    labels = row_of(model).abilities.bracket_labels
    if labels is None:
        raise SystemExit(f"{name} cannot parse with given brackets.")
    _, known = labels

    # A bracket with a label that the model lacks is one edit in any case, and is made last.
    distinct = [list(dict.fromkeys(tree.spans)) for tree in trees]
    gold = [[span for span in spans if span.label in known] for spans in distinct]
    unknown = sum(map(len, distinct)) - sum(map(len, gold))

    parses = list(model.parse_many([tree.tokens for tree in trees]))
    by_hand = []
    for counts_crossing, way in ((True, "By hand"), (False, "By hand, crossing brackets go free")):
        counts = map(edits_by_hand, parses, gold, repeat(counts_crossing))
        by_hand.append(unknown + sum(counts))
        yield [f"`{Path(name).stem}`", way, f"{by_hand[-1]:,}", "", ""]
    for pins_checked, way in ((False, "Parsing again"), (True, "The same, with checked brackets")):
        count = unknown + edits_with_parsing(model, parses, gold, pins_checked)
        savings = [f"{1 - count / max(baseline, 1):.1%}" for baseline in by_hand]
        yield ["", way, f"{count:,}", *savings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("test", type=Path)
    parser.add_argument("-m", "--model", action="append", required=True)
    parser.add_argument("--trees", type=int, help="Use only so many, from the first.")
    arguments = parser.parse_args()
    trees = read_treebank(arguments.test)[: arguments.trees]
    headings = ["Model", "Way", "Edits", "Fewer than the first", "Fewer than the second"]
    rows = [row for name in arguments.model for row in table_rows(name, trees)]
    print_table(f"Edits to mend {len(trees):,} trees", headings, rows)


if __name__ == "__main__":
    launch(main)
