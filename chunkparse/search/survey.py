"""Readies each tree for a search, and notices what would make the search's result mislead."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from chunkparse.search.lemma_supply import LemmaSupply
from chunkparse.search.queries import Query
from chunkparse.support.text import count, listed
from chunkparse.trees.normalise import EMPTY_ELEMENT, normalise, plain_label
from chunkparse.trees.penn_labels import LabelTally, added_up, tally_labels
from chunkparse.trees.tree import Tree, as_written, location
from chunkparse.trees.tregex.conditions import HasLabel, Negated, Related, within

_BLIND_TO_NEIGHBOURS = frozenset({"<", ">", "<<", ">>", "$", "$++", "$--", "..", ",,", "==", ":"})
"""If one of these relations holds once some nodes are left out, it also held before."""


@dataclass
class Observations:
    """What was noticed of some trees.

    Attributes:
        labels: The tally of each file.
        gained: For each pattern's name, how many more matches there are without empty elements.
        lemmatised: How many of a treebank's trees got lemmas from the model.
        without_lemmas: How many trees could get none.
    """

    labels: dict[str, LabelTally] = field(default_factory=dict)
    gained: Counter[str] = field(default_factory=Counter)
    lemmatised: int = 0
    without_lemmas: int = 0

    def __bool__(self) -> bool:
        return bool(self.labels or self.gained or self.lemmatised or self.without_lemmas)

    def add(self, other: "Observations") -> None:
        for file, tally in other.labels.items():
            self.labels[file] = added_up([self.labels.get(file, LabelTally()), tally])
        self.gained.update(other.gained)
        self.lemmatised += other.lemmatised
        self.without_lemmas += other.without_lemmas

    @property
    def files_with_other_labels(self) -> list[str]:
        return [file for file, tally in self.labels.items() if not tally.is_penn]


@dataclass(frozen=True)
class Survey:
    """What is done to each tree before it is searched, and what is watched for.

    Attributes:
        lemmas: Where lemmas come from, if any are wanted.
        drops_empty_elements: Whether a treebank's trees lose those, with their indices.
        for_penn: What relies on Penn's labels, if anything does, as the end of a warning.
        for_penn_in_treebanks: Whether that is so only for a treebank, and not for a parse.
        compared: The query to run again without empty elements, to see whether they hide matches.
    """

    lemmas: LemmaSupply | None = None
    drops_empty_elements: bool = False
    for_penn: str = ""
    for_penn_in_treebanks: bool = False
    compared: Query | None = None

    def prepared(self, tree: Tree, seen: Observations) -> Tree:
        """Return the tree as it is to be searched."""
        if self.drops_empty_elements and tree.source:
            tree = without_empty_elements(tree)
        if self.for_penn and (tree.source or not self.for_penn_in_treebanks):
            seen.labels[str(location(tree).file)] = tally_labels(tree.tags, tree.spans)
        if self.lemmas:
            given = tree
            tree = self.lemmas.with_lemmas(given)
            seen.lemmatised += tree is not given and tree.source is not None
            seen.without_lemmas += tree.lemmas is None and bool(tree.tokens)
        return tree

    def compare(self, tree: Tree, counts: Sequence[int], seen: Observations) -> None:
        """Note how the number of each pattern's matches would change without empty elements."""
        if self.compared is None or EMPTY_ELEMENT not in tree.tags:
            return
        # Most trees lack a word or a tag that the pattern names, and need not be rebuilt.
        labels = {*tree.tokens, *tree.tags, *(plain_label(span.label) for span in tree.spans)}
        if not self.compared.may_match(labels, tree.lemmas):
            return
        without = self.compared.counts(without_empty_elements(tree))
        for name, before, after in zip(self.compared.patterns, counts, without, strict=True):
            if after != before:
                seen.gained[name] += after - before

    def remarks(self, seen: Observations) -> Iterator[str]:
        """Yield what the user should hear, once all trees have been searched."""
        if seen.lemmatised and self.lemmas:
            trees = count(seen.lemmatised, "tree")
            yield f"The model {self.lemmas.model} supplied the lemmas of {trees}."
        if seen.without_lemmas and self.lemmas:
            yield (
                f"warning: the lemmas of {count(seen.without_lemmas, 'tree')} are left empty, as "
                f"neither the input nor the model {self.lemmas.model} has any for them."
            )
        if files := seen.files_with_other_labels:
            yield f"warning: the trees of {listed(files)} lack Penn's labels. {self.for_penn}"
        for name, gained in (+seen.gained).items():
            yield (
                f"warning: {f'{name}: ' if name else ''}without the treebank's empty elements, "
                f"which no parse has, there would be {gained:,} more "
                f"{'match' if gained == 1 else 'matches'}. To leave them out, add "
                "--no-empty-elements."
            )


def without_empty_elements(tree: Tree) -> Tree:
    """Return a treebank's tree without empty elements, indices and markup. Function tags stay."""
    return as_written(normalise(tree).with_function_tags())


def may_be_hindered_by_empty_elements(query: Query) -> bool:
    """Return whether a query could find more without empty elements, and does not ask for any."""
    patterns = (pattern for own in query.patterns.values() for pattern in own)
    hindered = False
    for pattern in patterns:
        if any(map(_is_empty_element, pattern.required_labels())):
            continue
        hindered |= any(map(_looks_at_neighbours, within(pattern.condition)))
    return hindered


def _is_empty_element(description: HasLabel) -> bool:
    spellings = [*description.literals, *(each.pattern for each in description.expressions)]
    return all("NONE" in spelling for spelling in spellings)


def _looks_at_neighbours(condition: object) -> bool:
    if isinstance(condition, Related):
        is_plain = condition.number is None and condition.chain is None
        return not (is_plain and condition.symbol in _BLIND_TO_NEIGHBOURS)
    return isinstance(condition, Negated)
