"""A sentence and its tree."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import starmap
from typing import TYPE_CHECKING, Any, NamedTuple

from chunkparse.trees.escapes import escape, printable
from chunkparse.trees.family import tie_together
from chunkparse.trees.given_brackets import NO_BRACKETS, GivenBrackets
from chunkparse.trees.heads import default_head_rules
from chunkparse.trees.metadata import Metadata
from chunkparse.trees.nltk_reader import read_nltk
from chunkparse.trees.normalise import normalise
from chunkparse.trees.phrase import Phrase
from chunkparse.trees.span import Span, levels, restore_fields, walk
from chunkparse.trees.string_reader import read_string
from chunkparse.trees.tree_like import ROOT, written_spans

if TYPE_CHECKING:  # loaded on first use, since most commands need neither
    from chunkparse.trees.clauses import ClausePhrase
    from chunkparse.trees.tregex.matches import Match, TreeNode

NO_LABEL = "_"
"""The label of an untyped chunk, and the tag of a word in a file that gives none."""

Place = tuple[int, int]
"""Where a token starts and ends in a text, in characters."""


class Source(NamedTuple):
    """Where a tree was read."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True, slots=True)
class Sentence:
    """What a parser is given: tokens and, if they are known, their tags."""

    tokens: tuple[str, ...]
    tags: tuple[str, ...] | None = None
    offsets: tuple[Place, ...] | None = field(default=None, compare=False)
    """The place of each token, if the sentence was cut from raw text."""
    file: str | None = field(default=None, compare=False)
    """The file that it is from, if a command reads several."""
    line: int | None = field(default=None, compare=False)
    """The line of its file or text on which it, or its row, starts."""
    row: int | None = field(default=None, compare=False)
    """Its row in a table, where the first below the header is 1."""
    spaces: tuple[bool, ...] | None = field(default=None, compare=False)
    """Whether white space came before each token, if the text was raw but has no offsets."""
    metadata: Metadata | None = field(default=None, compare=False)
    """A transcript's `speaker` and `time`, or the columns that are kept of a table's row."""
    brackets: GivenBrackets = NO_BRACKETS
    """The phrases that its tree must have, and those that it must not have."""

    def __setstate__(self, state: list[Any]) -> None:
        restore_fields(self, state)


@dataclass(frozen=True, slots=True, repr=False)
class Tree:
    """Tokens, their tags and the spans over them, under an implied root.

    Parsers and readers fill in the other fields. Those do not count for equality.

    Parameters:
        tokens: The words and punctuation marks, not escaped.
        tags: The part of speech of each.
        spans: The brackets. They nest, and come outer before inner, left before right.

    Example:
        >>> from chunkparse import Span, Tree
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> print(tree)
        (TOP (S (NP (NNS Dogs)) (VP (VBP bark))))
    """

    tokens: tuple[str, ...]
    tags: tuple[str, ...]
    spans: tuple[Span, ...] = ()
    chunked: bool = field(default=False, compare=False)
    """True if the spans are only meant as base chunks, as in a CoNLL file."""
    fallback: bool = field(default=False, compare=False)
    """True if the parser found no whole analysis and joined its fragments."""
    source: Source | None = field(default=None, compare=False)
    details: Mapping[str, Any] | None = field(default=None, compare=False)
    """What one engine alone can tell of this parse, as JSON values."""
    offsets: tuple[Place, ...] | None = field(default=None, compare=False)
    """The place of each token, if the sentence was raw text."""
    file: str | None = field(default=None, compare=False)
    """The file that the sentence is from, if a command reads several."""
    line: int | None = field(default=None, compare=False)
    """The line of its file or text on which the sentence, or its row, starts."""
    row: int | None = field(default=None, compare=False)
    """The sentence's row in a table, where the first below the header is 1."""
    shows_function_tags: bool = field(default=False, compare=False)
    """True if it is written and drawn with them, as NP-SBJ. The spans' labels stay plain."""
    name: str | None = field(default=None, compare=False)
    """The ID that its treebank gives it."""
    spaces: tuple[bool, ...] | None = field(default=None, compare=False)
    """Whether white space came before each token, if the text was raw but has no offsets."""
    metadata: Metadata | None = field(default=None, compare=False)
    """A transcript's `speaker` and `time`, or the columns that are kept of a table's row."""
    lemmas: tuple[str | None, ...] | None = field(default=None, compare=False)
    """Each token's lemma, from its treebank or its model. A treebank may give some tokens none."""

    def __setstate__(self, state: list[Any]) -> None:
        restore_fields(self, state)

    def __str__(self) -> str:
        pieces = ["(", ROOT]
        for event in walk(as_written(self).spans, len(self.tokens)):
            if event is None:
                pieces.append(")")
            elif isinstance(event, int):
                pieces.append(f" ({escape(self.tags[event])} {escape(self.tokens[event])})")
            else:
                pieces.append(f" ({escape(event.label)}")
        return "".join(pieces) + ")"

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _repr_svg_(self) -> str | None:
        """The picture that Jupyter shows."""
        # Jupyter looks for a method, so this import goes up the layers. pyproject.toml lists it.
        from chunkparse.drawing.draw import svg

        return svg(self) if self.tokens else None

    @property
    def score(self) -> float | None:
        """The log probability that the parser's search gave this tree, if it gives one."""
        details = self.details or {}
        return details.get("score", details.get("log_probability"))

    def phrases(self, label: str | None = None) -> list[Phrase]:
        """The phrases, outer before inner and left before right.

        Parameters:
            label: The only label to give. With None, all.

        Example:
            >>> from chunkparse import Span, Tree
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> [phrase.text for phrase in tree.phrases("NP")]
            ['Dogs']
        """
        found = list(starmap(Phrase, phrase_fields(self)))
        tie_together(self, found)
        return [phrase for phrase in found if label in (None, phrase.label)]

    def clauses(self) -> list["ClausePhrase"]:
        """The phrases that are clauses, in written order, each with its `kind` and `finite`.

        Example:
            >>> from chunkparse import Span, Tree
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> [(clause.text, clause.kind, clause.finite) for clause in tree.clauses()]
            [('Dogs bark', 'main', True)]
        """
        from chunkparse.trees.clauses import find_clauses

        return find_clauses(self)

    def search(self, pattern: str, *, every: bool = False) -> list["Match[Tree]"]:
        """The nodes that match a pattern, each once, in written order.

        Parameters:
            pattern: In the language of Tregex.
            every: Whether a node comes once for each way to fill the names and variables.

        Example:
            >>> from chunkparse import Span, Tree
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> [(match.label, match["verb"].text) for match in tree.search("NP . /^VB/=verb")]
            [('NP', 'bark')]
        """
        from chunkparse.trees.tregex.matches import search_tree

        return search_tree(self, pattern, every)

    def base_chunks(self) -> "Tree":
        """The same sentence with only the phrases that hold only words.

        Example:
            >>> from chunkparse import Span, Tree
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> print(tree.base_chunks())
            (TOP (NP (NNS Dogs)) (VP (VBP bark)))
        """
        pairs = zip(self.spans, levels(self.spans), strict=True)
        return replace(self, spans=tuple(span for span, level in pairs if not level), chunked=True)

    def with_function_tags(self) -> "Tree":
        """The same tree, written and drawn with the function tags that its spans have.

        Example:
            >>> from chunkparse import Span, Tree
            >>> tree = Tree(("Today",), ("NN",), (Span("NP", 0, 1, function_tags=("TMP",)),))
            >>> print(tree.with_function_tags())
            (TOP (NP-TMP (NN Today)))
        """
        return replace(self, shows_function_tags=True)

    @property
    def root(self) -> "TreeNode[Tree]":
        """The node TOP, from which to walk the tree. It is of the class of a match's nodes."""
        from chunkparse.trees.tregex.matches import TreeNode
        from chunkparse.trees.tregex.nodes import NumberedNodes

        return TreeNode(self, 0, NumberedNodes(self))

    @staticmethod
    def from_string(
        text: str, *, function_tags: bool = False, empty_elements: bool = False
    ) -> "Tree":
        """One tree in bracket notation, normalised as a treebank's trees are.

        Parameters:
            text: The tree, with or without a root such as TOP or ROOT.
            function_tags: Whether it is written, searched and walked with those, as NP-SBJ.
            empty_elements: Whether leaves tagged -NONE- stay. With `function_tags` too, so do the
                indices that tie phrases to them.

        Example:
            >>> from chunkparse import Tree
            >>> Tree.from_string("(S (NP-SBJ (-NONE- *)) (VP (VB Stop)))")
            <Tree (TOP (S (VP (VB Stop))))>
            >>> Tree.from_string("(S (NP-SBJ (PRP It)) (VP (VBD fell)))", function_tags=True)
            <Tree (TOP (S (NP-SBJ (PRP It)) (VP (VBD fell))))>
        """
        written = Tree(*read_string(text), shows_function_tags=function_tags)
        return normalise(written, empty_elements)

    @staticmethod
    def from_nltk(tree: Any) -> "Tree":
        """One of NLTK's trees as ours, normalised as a treebank's trees are.

        Parameters:
            tree: An `nltk.Tree` in which every word has a tag. (word, tag) leaves mean chunks.

        Example:
            >>> import chunkparse
            >>> import nltk
            >>> chunkparse.Tree.from_nltk(nltk.Tree.fromstring("(NP-SBJ (NNS Dogs))"))
            <Tree (TOP (NP (NNS Dogs)))>
        """
        return tree if isinstance(tree, Tree) else normalise(Tree(*read_nltk(tree)))

    def to_nltk(self) -> Any:
        """An `nltk.Tree` under TOP, whose leaves are the tokens unescaped.

        A token such as `(` still prints as `-LRB-`, so that the tree's string reads back.

        Example:
            >>> from chunkparse import Span, Tree
            >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
            >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
            >>> tree.to_nltk().pos()
            [('Dogs', 'NNS'), ('bark', 'VBP')]
        """
        import nltk

        enclosing = [nltk.Tree(ROOT, [])]
        for event in walk(as_written(self).spans, len(self.tokens)):
            if event is None:
                enclosing.pop()
            elif isinstance(event, int):
                enclosing[-1].append(
                    nltk.Tree(printable(self.tags[event]), [printable(self.tokens[event])])
                )
            else:
                node = nltk.Tree(printable(event.label), [])
                enclosing[-1].append(node)
                enclosing.append(node)
        return enclosing[0]


def phrase_fields(tree: Tree) -> list[tuple[Any, ...]]:
    """The fields of each `Phrase`, which a writer gets much sooner than the phrases."""
    tokens, offsets, spans = tree.tokens, tree.offsets, tree.spans
    heads = [span.head for span in spans if span.head is not None]
    if len(heads) < len(spans):
        heads = default_head_rules().head_words(tree.tags, spans)
    return [
        (
            span.label,
            span.start,
            span.end,
            " ".join(tokens[span.start : span.end]),
            tokens[head],
            head,
            level,
            span.confidence,
            offsets[span.start][0] if offsets else None,
            offsets[span.end - 1][1] if offsets else None,
            span.function_tags,
        )
        for span, head, level in zip(spans, heads, levels(spans), strict=True)
    ]


class TreeLocation(NamedTuple):
    file: str | None
    line: int | None
    row: int | None


def location(tree: Tree) -> TreeLocation:
    """Where a treebank's tree, or a parsed sentence, was read."""
    return TreeLocation(*(tree.source or (tree.file, tree.line)), tree.row)


def as_written(tree: Tree) -> Tree:
    """The tree for a writer: if it shows function tags, they are now part of its labels."""
    if not tree.shows_function_tags:
        return tree
    return replace(tree, spans=written_spans(tree), shows_function_tags=False)
