"""The table of dialects, and which of them a file is in."""

from chunkparse.formats.treebanks.brackets import looks_like_brackets
from chunkparse.formats.treebanks.conll import looks_like_columns
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.alpino import ALPINO
from chunkparse.formats.treebanks.dialects.ancora import ANCORA
from chunkparse.formats.treebanks.dialects.bracketed_words import BRACKETED_WORDS
from chunkparse.formats.treebanks.dialects.chunks import CHUNKS
from chunkparse.formats.treebanks.dialects.conll2012 import CONLL_2012
from chunkparse.formats.treebanks.dialects.corpussearch import CORPUSSEARCH
from chunkparse.formats.treebanks.dialects.discbracket import DISCBRACKET
from chunkparse.formats.treebanks.dialects.floresta import FLORESTA
from chunkparse.formats.treebanks.dialects.greynir import GREYNIR
from chunkparse.formats.treebanks.dialects.id_before_tree import ID_BEFORE_TREE
from chunkparse.formats.treebanks.dialects.negra import NEGRA
from chunkparse.formats.treebanks.dialects.negra_penn import NEGRA_PENN
from chunkparse.formats.treebanks.dialects.penn import PENN
from chunkparse.formats.treebanks.dialects.spmrl import SPMRL
from chunkparse.formats.treebanks.dialects.tag_word_lemma import TAG_WORD_LEMMA
from chunkparse.formats.treebanks.dialects.tiger_xml import TIGER_XML
from chunkparse.formats.treebanks.foreign import ForeignFormat, foreign_brackets, foreign_format
from chunkparse.formats.treebanks.identifiers import has_ids
from chunkparse.support.errors import UsageError, nearest

# In the order in which they are asked: the plainer a dialect's signs, the earlier.
_GRAPHS_AND_COLUMNS = (TIGER_XML, ALPINO, ANCORA, NEGRA, CONLL_2012)
_BRACKETS = (
    *(GREYNIR, SPMRL, DISCBRACKET, FLORESTA, TAG_WORD_LEMMA, BRACKETED_WORDS),
    *(NEGRA_PENN, CORPUSSEARCH, ID_BEFORE_TREE, PENN),
)
DIALECTS = {dialect.name: dialect for dialect in (*_BRACKETS, *_GRAPHS_AND_COLUMNS, CHUNKS)}


def dialect_named(name: str | None) -> Dialect | None:
    """The dialect of this name, whatever its letter case and hyphens."""
    if name is None:
        return None
    for dialect in DIALECTS.values():
        if dialect.name.replace("-", "") == name.lower().replace("-", ""):
            return dialect
    raise UsageError(f"unknown dialect {name!r}. {nearest(name.lower(), DIALECTS)}")


def detect_trees(file: TreebankFile) -> Dialect | ForeignFormat | None:
    """Return what the file is in, if it looks like trees. That is quick to rule out for prose."""
    for dialect in _GRAPHS_AND_COLUMNS:
        if dialect.recognises(file):
            return dialect
    if looks_like_brackets(file.text) or has_ids(file):
        found = next(dialect for dialect in _BRACKETS if dialect.recognises(file))
        return (found in (PENN, ID_BEFORE_TREE) and foreign_brackets(file)) or found
    return None


def detect(file: TreebankFile, meant: bool = False) -> Dialect | ForeignFormat | None:
    """What the file is in. One that is `meant` to hold trees gets the benefit of the doubt."""
    if found := detect_trees(file):
        return found
    if CHUNKS.recognises(file):
        return CHUNKS
    if foreign := foreign_format(file):
        return foreign
    if meant and looks_like_columns(file.text, strictly=False):
        return CHUNKS
    if meant and (file.text.lstrip().startswith("(") or not file.text.strip()):
        return PENN
    return None
