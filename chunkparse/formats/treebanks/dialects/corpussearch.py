"""CorpusSearch's `.psd` files: the Penn historical corpora, IcePaHC, Keyaki and their kin.

What is annotated, and how it is read:

- `ID`, `METADATA`, `CODE` and `LB` nodes; `/* */`, `/~* *~/`, `<+ +>` and `//` comments; a
  search's node numbers: Dropped.
- `*`, `*pro*`, `*T*-1`, `(C 0)`: Empty elements. `(NUM 0)` and `(PUNC *)` are words.
- `(P {um})`, `(X <tag>)`: Dropped, as the annotator's additions.
- `sváfu-sofa` or `ist=sein`: The word and its lemma, if the file has lemmas.
- `(H yam^sea)`: The word without its gloss, in a file that glosses words tagged `H`, as the
  Yiddish corpus does.
- `{gi}zen`, `%EXCL%`: `gizen`, `!`
- `(N (ORTHO men) (META (LEMMA man)))`: `(N men)`, with that lemma
- `skip$ $ið`, `We@ @'re`, `$emended`: The marks go. A split word stays two tokens, as Penn's `ca
  n't` does. The tree's `spaces` say that they touch, from which a segmenter learns to split them.
- `<dash/>`, `<slash>`, `<apostrophe>`, `<paren>`, `<$$paren>` in a word: `-`, `/`, `'`, `(`, `)`
- `PP;*SBJ*`, `NP;{SHIP}`: `PP`, `NP`
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile, blanked
from chunkparse.formats.treebanks.joined_lemmas import lemma_separator, without_lemma
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    NodeError,
    Terminals,
    as_in_penn,
    empty_element,
    is_trace,
    read_nodes,
    tree_of,
)
from chunkparse.support.errors import InputError
from chunkparse.trees.normalise import EMPTY_ELEMENT
from chunkparse.trees.tree import ROOT, Tree
from chunkparse.trees.typed_text import guessed_spaces

# Each sign has a plain string that is quick to look for, since every Penn file is asked.
_SIGNS = {
    "IP-MAT": re.compile(r"^ *\((?:0 +)?\s*\(?(?:1 +)?IP-MAT", re.MULTILINE),
    "(METADATA": re.compile(r"^ *\(\s*\(METADATA\s", re.MULTILINE),
    "(ORTHO": re.compile(r"\(META(?:WORD)?\s+\("),
}
_ID = re.compile(r"\(\s*\(ID\s[^()]*\)\s*\(|\)\s*\(ID\s[^()]*\)\s*\) *(?:\n+\S|\s*\Z)")
_UNLABELLED_ROOT = re.compile(r"^ *\(\s*\(", re.MULTILINE)
_BARE_TRACE = re.compile(r"\((?:NP|PP|VP|ADVP)[^\s()]*+ +\*[A-Za-z]+\d*\*")

_COMMENT = re.compile(r"^[ \t]*(/\*|/~\*|<\+)", re.MULTILINE)
_COMMENT_ENDS = {"/*": "*/", "/~*": "*~/", "<+": "+>"}
_LINE_COMMENT = re.compile(r"^[ \t]*//.*", re.MULTILINE)
_NUMBERED = re.compile(r"^\(0\s+\(1 ", re.MULTILINE)
_NODE_NUMBER = re.compile(r"(?<=\()\d+ +")

_NO_TEXT = {"METADATA": "metadata nodes", "CODE": "markup", "LB": "markup"}
_AFTER_SEMICOLON = re.compile(r"(?<=.);.*")
_NUMERAL = re.compile(r"(?:ADJ)?NUM(?!P|CLP)|CD\b|CARD")
_SYMBOL = re.compile(r"PU|PON|SYM|[,.]")
_NOT_IN_THE_TEXT = re.compile(r"\{[^{}]+\}|<[^<>]+>")
_SPLIT_MARK = re.compile(r"^[$@](?=[^\d$@])|(?<=[^$@])[$@]$")
_ANY_SPLIT_MARK = re.compile("[$@]")
_SPELLED = re.compile(r"<(/|\$\$)?(dash|slash|apostrophe|paren)/?>")
_SUPPLIED = re.compile(r"\{([^{}]+)\}")
_GLOSSED_HEBREW = re.compile(r"\(H [^\s()^]+\^\w")
_GLOSS = re.compile(r"(?<=.)\^.+")
_CHARACTERS = {"dash": "-", "slash": "/", "apostrophe": "'"}


def _recognises(file: TreebankFile) -> bool:
    text = file.text
    if any(mark in text and sign.search(text) for mark, sign in _SIGNS.items()):
        return True
    if "(ID" in text and _ID.search(text) and _UNLABELLED_ROOT.search(text):
        return True
    if "(. .-.)" in text and not text.startswith(f"({ROOT}") and lemma_separator(text):
        return True
    return "*" in text and EMPTY_ELEMENT not in text and bool(_BARE_TRACE.search(text))


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    text, comments = blanked(file.text, _COMMENT, _COMMENT_ENDS)
    text, line_comments = _LINE_COMMENT.subn("", text)
    file.dropped["comments"] += comments + line_comments
    if _NUMBERED.search(text):  # a search's output numbers the nodes
        text = _NODE_NUMBER.sub("", text)
    separator = lemma_separator(text)
    glossed = _GLOSSED_HEBREW.search(text) is not None

    def convert(root: BracketNode) -> Tree:
        ids = [node for node in (root, *root.children) if node.label == "ID"]
        file.dropped["IDs"] += len(ids)

        def meaning(node: BracketNode) -> Meaning:
            if node.label != "ID":
                return _meaning(node, separator, glossed, file.dropped)
            if not any(node is each for each in ids):  # a bracket is in the wrong place
                raise NodeError(node, "this ID is inside a phrase, not beside the tree.")
            return None

        tree = tree_of(root, meaning, " ".join(ids[0].fields) if ids else None)
        return _without_split_marks(tree, file.dropped)

    return read_nodes(file, convert, text)


def _meaning(
    node: BracketNode, separator: str | None, glossed: bool, dropped: Counter[str]
) -> Meaning:
    label = _AFTER_SEMICOLON.sub("", node.label)
    if label in _NO_TEXT and node.fields not in (["-LRB-"], ["-RRB-"]):
        dropped[_NO_TEXT[label]] += 1
        return None
    # In the "deep" format, the word and what is known of it are nodes under the tag.
    about = node.child("META", "METAWORD")
    lemma = _noted_lemma(about) if about else ""
    if spelling := node.child("ORTHO") or (about and about.child("ALT-ORTHO")):
        node = spelling
        separator = None
    meant = as_in_penn(node, label)
    if not isinstance(meant, Terminals):
        return meant
    (word,) = meant.words
    if label == EMPTY_ELEMENT or _is_empty(word, label):
        return empty_element(word, label)
    if separator:
        leaf = word
        word = without_lemma(leaf, separator)
        lemma = leaf[len(word) + 1 :]
    if glossed:
        word, glosses = _GLOSS.subn("", word)
        dropped["glosses"] += glosses
    word = _SPELLED.sub(_character, word).replace("%EXCL%", "!")
    if _NOT_IN_THE_TEXT.fullmatch(word):
        dropped["markup"] += 1
        return None
    word = _SUPPLIED.sub(r"\1", word)
    lemma = _SPELLED.sub(_character, lemma).replace("%EXCL%", "!")
    return Terminals(label, [word], lemmas=[lemma] if lemma or separator else ())


def _without_split_marks(tree: Tree, dropped: Counter[str]) -> Tree:
    """Take the marks from the parts of each split word, and note that no space is between them."""
    if not _ANY_SPLIT_MARK.search("".join(tree.tokens)):
        return tree
    tokens, marks = zip(*(_SPLIT_MARK.subn("", token) for token in tree.tokens), strict=True)
    dropped["split-word marks"] += sum(marks)
    plain = replace(tree, tokens=tokens)
    spaces = guessed_spaces(plain)
    words = [at for at, tag in enumerate(tree.tags) if tag != EMPTY_ELEMENT]
    for before, at in pairwise(words):
        if marks[before] and marks[at] and tree.tokens[before][-1] == tree.tokens[at][0] in "$@":
            spaces[at] = False
    return replace(plain, spaces=tuple(spaces)) if any(marks) else tree


def _noted_lemma(about: BracketNode) -> str:
    """Return the word in `(LEMMA man)` or `(LEMMA (HEADWORD man))`, or an empty string."""
    note = about.child("LEMMA")
    if note is None:
        return ""
    return " ".join((note.child("HEADWORD") or note).fields)


def _is_empty(word: str, tag: str) -> bool:
    if word == "0":
        return not _NUMERAL.match(tag)
    return is_trace(word) and not (word == "*" and _SYMBOL.match(tag))


def _character(found: re.Match[str]) -> str:
    return _CHARACTERS.get(found[2]) or (")" if found[1] else "(")


CORPUSSEARCH = Dialect("corpussearch", "CorpusSearch's .psd format", _recognises, _read)
