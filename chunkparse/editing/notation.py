"""What editing must know of a file's dialect: its comments, and how a leaf holds its word."""

import re
from dataclasses import dataclass

from chunkparse.editing.nodes import FileNode, FilePlace, Kind, word_node
from chunkparse.formats.treebanks.dialect import Dialect
from chunkparse.formats.treebanks.joined_lemmas import lemma_separator, without_lemma
from chunkparse.formats.treebanks.nodes import is_trace
from chunkparse.support.errors import InputError
from chunkparse.trees.escapes import escape

EDITABLE_DIALECTS = (
    "penn",
    "id-before-tree",
    "corpussearch",
    "greynir",
    "spmrl",
    "tag-word-lemma",
    "negra-penn",
)

# In a masked text, a comment is a run of zeros, and every bracket that is left is a real one.
_COMMENT_MASK = "\0"
_PIECE = re.compile(
    r"(?P<comment>\0+)|(?P<close>\))|(?P<open>\()(?:\s*+(?P<label>[^\s()\0]+))?|[^\s()\0]+"
)
_NODE_NUMBER = re.compile(r"(?<=\()\d+ +")
_NUMBERED = re.compile(r"(?<![^\r\n])\(0\s+\(1 ")
_COMMENT_START = re.compile(r"(?<![^\r\n])\ufeff?[ \t]*+(/\*|/~\*|<\+|//[^\r\n]*)")
_COMMENT_ENDS = {"/*": "*/", "/~*": "*~/", "<+": "+>"}
_FALSE_BRACKETS = {
    "greynir": re.compile(r"\\[()]"),
    "spmrl": re.compile(r"(?<=[^\s(])##\S{0,1000}##(?=\s)"),
}
_NOTES_ON_TREE = {"corpussearch": ("ID", "METADATA"), "greynir": ("META",)}
_WITHOUT_LEMMA = ("ID", "CODE")


@dataclass(frozen=True)
class Notation:
    """How one file writes its trees."""

    dialect: Dialect
    lemma_separator: str | None = None
    """What joins a word to its lemma, as in CorpusSearch's `ran-run`."""
    numbered: bool = False
    """Whether each bracket starts with a number, as in the output of CorpusSearch."""

    @staticmethod
    def of(text: str, dialect: Dialect, file: str) -> "Notation":
        if dialect.name not in EDITABLE_DIALECTS:
            raise InputError(
                f"trees in the dialect {dialect} cannot be changed in their file. "
                "Make Penn brackets of them first, with 'chunkparse convert --function-tags'.",
                file,
            )
        if dialect.name != "corpussearch":
            return Notation(dialect)
        trees = _mask_comments(text)
        numbered = _NUMBERED.search(trees) is not None
        if numbered:
            trees = _NODE_NUMBER.sub("", trees)
        return Notation(dialect, lemma_separator(trees), numbered)

    def masked(self, text: str) -> str:
        """Return a text of the same length, in which only the trees' own brackets are left."""
        if self.dialect.name == "corpussearch":
            return _mask_comments(text)
        if false_brackets := _FALSE_BRACKETS.get(self.dialect.name):
            return false_brackets.sub(lambda found: "_" * len(found[0]), text)
        return text

    def is_note(self, node: FileNode) -> bool:
        """Whether the node tells of its tree, as an ID does, and is no part of the analysis."""
        return node.kind is Kind.BRACKET and node.label in _NOTES_ON_TREE.get(self.dialect.name, ())

    def new_word(self, token: str, lemma: str | None) -> FileNode:
        """Spell a token as this file would. Where it needs a lemma and has none, it is its own."""
        written = escape(token)
        written_lemma = escape(lemma or token)
        if self.lemma_separator:
            if self.lemma_separator == "-" and written == token:
                written = written.replace("-", "<dash/>")
                written_lemma = written_lemma.replace("-", "<dash/>")
            return word_node(written, self.lemma_separator + written_lemma)
        if self.dialect.name == "tag-word-lemma":
            return word_node(written, f" {written_lemma}")
        if self.dialect.name == "greynir" and lemma:
            return word_node(written, f" (lemma {written_lemma})")
        return word_node(written)

    def respell(self, word: FileNode, spelling: str) -> None:
        """Change a word, and keep its lemma."""
        tag = word.parent.label if word.parent else ""
        is_plain = self.lemma_separator and not _may_have_lemma(tag, spelling)
        word.label = escape(spelling) if is_plain else self.new_word(spelling, None).label

    def read(self, text: str, margin: int = 0) -> FileNode:
        """Return the root of one well-formed tree, whose first bracket is in column `margin`."""
        masked = self.masked(text)
        if self.numbered:
            masked = _NODE_NUMBER.sub(lambda found: " " * len(found[0]), masked)
        holder = FileNode("")
        enclosing = [_UnclosedBracket(holder, 0, [])]
        extents: dict[FileNode, tuple[int, int]] = {}  # where each word is in the text
        reached = 0
        line_start = -margin
        for piece in _PIECE.finditer(masked):
            gap = text[reached : piece.start()]
            reached = piece.end()
            if "\n" in gap or "\r" in gap:
                # A tab in the indentation counts for the columns that it fills.
                indentation = gap[max(gap.rfind("\n"), gap.rfind("\r")) + 1 :]
                line_start = piece.start() - len(indentation.expandtabs())
            parent = enclosing[-1].node
            origin = FilePlace(parent, not parent.children, piece.start() - line_start)
            if piece["open"]:
                node = self._bracket(text, piece)
                node.gap = gap
                node.origin = origin
                parent.append(node)
                enclosing.append(_UnclosedBracket(node, piece.end(), []))
            elif piece["close"]:
                parent.closing = gap + ")"
                self._find_word(enclosing.pop(), text, piece.start() - len(gap), extents)
            elif piece["comment"]:
                comment = text[piece.start() : piece.end()]
                parent.append(FileNode(comment, Kind.COMMENT, gap, "", closing="", origin=origin))
            else:
                enclosing[-1].fields.append(piece.span())
        root = holder.children[0]
        root.detach()
        return root

    def _bracket(self, text: str, piece: re.Match[str]) -> FileNode:
        if not piece["label"]:
            return FileNode("")
        written = text[piece.start("label") : piece.end()]
        node = FileNode(written, opening=text[piece.start() : piece.start("label")])
        if self.dialect.name == "spmrl" and (features := written.find("##", 1)) > 0:
            node.label = written[:features]
            node.suffix = written[features:]
        return node

    def _find_word(
        self,
        bracket: "_UnclosedBracket",
        text: str,
        end: int,
        extents: dict[FileNode, tuple[int, int]],
    ) -> None:
        """If the bracket is a leaf, make its word its one child, with all else round that word."""
        node = bracket.node
        spelling = _deep_spelling(node) if self.dialect.name == "corpussearch" else None
        if bracket.fields:
            last = 0 if self.dialect.name == "tag-word-lemma" else -1
            extent = bracket.fields[0][0], bracket.fields[last][1]
        elif spelling:
            extent = extents[spelling.children[0]]
        else:
            return
        start, stop = extent
        word = word_node(text[start:stop], text[stop:end])
        word.gap = text[bracket.content : start]
        word.lemma = _lemma_node(node)
        if self.dialect.name == "tag-word-lemma":
            word.lemma = word.suffix.strip() or None
        elif self.lemma_separator and not spelling and _may_have_lemma(node.label, word.label):
            joined = word.label
            word.label = without_lemma(joined, self.lemma_separator)
            word.lemma = joined[len(word.label) + 1 :] or None
            word.suffix = joined[len(word.label) :] + word.suffix
        extents[word] = extent
        node.children = []
        node.append(word)


@dataclass(slots=True)
class _UnclosedBracket:
    node: FileNode
    content: int
    """Where the text after its label starts."""
    fields: list[tuple[int, int]]
    """Where each piece of bare text in it starts and ends."""


def _may_have_lemma(tag: str, leaf: str) -> bool:
    """The hyphen of an ID, or of `*T*-1`, is followed by no lemma."""
    return tag not in _WITHOUT_LEMMA and not (is_trace(leaf) and leaf != "*-*")


def _leaf_among(nodes: list[FileNode], *labels: str) -> FileNode | None:
    return next((node for node in nodes if node.label in labels and node.is_leaf), None)


def _notes_on_word(node: FileNode) -> list[FileNode]:
    """CorpusSearch's "deep" format has what is known of a word in a node under its tag."""
    about = (child for child in node.children if child.label in ("META", "METAWORD"))
    return [note for child in about for note in child.children]


def _deep_spelling(node: FileNode) -> FileNode | None:
    return _leaf_among(node.children, "ORTHO") or _leaf_among(_notes_on_word(node), "ALT-ORTHO")


def _lemma_node(node: FileNode) -> str | None:
    if not node.children:
        return None
    found = _leaf_among([*node.children, *_notes_on_word(node)], "lemma", "LEMMA")
    return found.children[0].label if found else None


def _mask_comments(text: str) -> str:
    """Mask CorpusSearch's comments. One that never closes stays, so that it hides no tree."""
    pieces = []
    reached = 0
    unclosed = set()
    for found in _COMMENT_START.finditer(text):
        opening = found[1]
        if found.start() < reached or opening in unclosed:
            continue
        end = found.end()
        if closing := _COMMENT_ENDS.get(opening):
            end = text.find(closing, end)
            if end < 0:
                unclosed.add(opening)
                continue
            end += len(closing)
        pieces += [text[reached : found.start(1)], _COMMENT_MASK * (end - found.start(1))]
        reached = end
    return "".join(pieces) + text[reached:]
