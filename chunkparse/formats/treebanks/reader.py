"""Reads a whole treebank, or a corpus of chunks, from files, folders and archives."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from chunkparse.formats.io.decoding import NotTextError, check_encoding, decode
from chunkparse.formats.io.discovery import CorpusFile, corpus_files, default_treebank
from chunkparse.formats.treebanks.asides import is_prose_with_asides
from chunkparse.formats.treebanks.detection import detect, dialect_named
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.chunks import CHUNKS
from chunkparse.formats.treebanks.faults import with_fitting_remedy
from chunkparse.formats.treebanks.foreign import ForeignFormat
from chunkparse.formats.treebanks.sections import format_sections, parse_sections, section_of
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.threads import Progress, TrainingContext, silent
from chunkparse.trees.normalise import EMPTY_ELEMENT, normalise
from chunkparse.trees.tree import Tree

PathLike: TypeAlias = str | os.PathLike[str]

_PACKING = r"(\.(gz|bz2|xz))?$"
_MERGED = re.compile(r"\.mrg" + _PACKING, re.IGNORECASE)
_TREE_FILE = re.compile(r"\.(mrg|trees?|ptb|penn|psd|parse)" + _PACKING, re.IGNORECASE)
_SUFFIX = re.compile(r"\.[^.]*?" + _PACKING, re.IGNORECASE)
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_BRACKETS = "brackets"
_PAGES = re.compile(r"\.(md|rst|html?|log)$", re.IGNORECASE)


@dataclass
class ReadReport:
    """What reading a corpus found, and what it skipped."""

    paths: list[Path] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    stray_files: list[str] = field(default_factory=list)
    bad_trees: list[InputError] = field(default_factory=list)
    wordless_trees: int = 0
    dialects: Counter[str] = field(default_factory=Counter)
    """The number of files in each dialect."""
    dropped: Counter[str] = field(default_factory=Counter)
    """How often each kind of thing that is no word of the text was left out."""
    copies: list[str] = field(default_factory=list)
    """Files that were skipped since they repeat another in a second format."""

    def __setstate__(self, state: dict[str, object]) -> None:
        """Fields that are newer than the pickle get their defaults."""
        vars(self).update(vars(ReadReport()) | state)


class Treebank(list[Tree]):
    """A list of trees that also tells, in `reading`, what was skipped."""

    def __init__(self, trees: Iterable[Tree] = ()) -> None:
        super().__init__(trees)
        self.reading = ReadReport()


def read_treebank(
    path: PathLike | Sequence[PathLike] | None = None,
    sections: str | int | None = None,
    *,
    encoding: str | None = None,
    skip_bad: bool = False,
    progress: Progress = silent,
    dialect: str | None = None,
) -> Treebank:
    """A list of the normalised trees, or chunked sentences, in files, folders and archives.

    Parameters:
        path: One path or several. With None: `$CHUNKPARSE_TREEBANK`, then NLTK's ptb, then
            NLTK's treebank.
        sections: The WSJ sections to take, as in "02-21".
        encoding: With None: what a file marks, else UTF-8, else Windows-1252.
        skip_bad: Whether to leave out a malformed tree, instead of raising an error.
        progress: As for `train`.
        dialect: The files' format, such as "corpussearch". With None it is detected.

    Example:
        >>> import chunkparse
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "a.mrg").write_text("( (S (NP-SBJ (PRP We)) (VP (VBD left))))")
        ...     chunkparse.read_treebank(folder)
        [<Tree (TOP (S (NP (PRP We)) (VP (VBD left))))>]
    """
    treebank = Treebank()
    reading = treebank.reading
    for tree in read_as_written(path, sections, reading, encoding, False, progress, dialect):
        if isinstance(tree, InputError):
            if not skip_bad:
                raise tree
            reading.bad_trees.append(tree)
        elif (plain := tree if tree.chunked else _normalised(tree, reading.dropped)).tokens:
            if treebank and plain.chunked != treebank[0].chunked:
                raise InputError(
                    f"trees and CoNLL chunks are mixed: see {treebank[0].source} and "
                    f"{plain.source}. Give files of one kind."
                )
            treebank.append(plain)
        else:
            reading.wordless_trees += 1
    if not treebank and reading.bad_trees:
        raise InputError(f"no tree could be read. The first fault: {reading.bad_trees[0]}")
    if not treebank:
        raise InputError(
            "no sentence was found. Give Penn bracket files or CoNLL chunk files.",
            ", ".join(map(str, reading.paths)),
        )
    return treebank


def _normalised(tree: Tree, dropped: Counter[str]) -> Tree:
    plain = normalise(tree)
    if lost := len(tree.tokens) - len(plain.tokens):
        empty = tree.tags.count(EMPTY_ELEMENT)
        dropped["empty elements"] += empty
        dropped["markup"] += lost - empty
    return plain


def read_as_written(
    path: PathLike | Sequence[PathLike] | None,
    sections: str | int | None,
    reading: ReadReport,
    encoding: str | None = None,
    failures: bool = False,
    progress: Progress = silent,
    dialect: str | None = None,
) -> Iterator[Tree | InputError]:
    """Every tree before normalising, with an error in the place of each malformed one.

    Function tags and empty elements are kept, in Penn's spelling. One file is held at a time.
    """
    files = treebank_files(path, sections, reading, encoding, failures, progress, dialect)
    yield from with_fitting_remedy(
        tree
        for found in files
        for tree in ([found] if isinstance(found, InputError) else found[0].read(found[1]))
    )


def treebank_files(
    path: PathLike | Sequence[PathLike] | None,
    sections: str | int | None,
    reading: ReadReport,
    encoding: str | None = None,
    failures: bool = False,
    progress: Progress = silent,
    dialect: str | None = None,
) -> Iterator[tuple[Dialect, TreebankFile] | InputError]:
    """The dialect and the text of each file that holds trees, or the error that refuses it."""
    chosen = dialect_named(dialect)
    wanted = None if sections is None else parse_sections(str(sections))
    given = [path] if isinstance(path, str | os.PathLike) else path or [default_treebank()]
    reading.paths = [Path(each).expanduser() for each in given]
    found = {file.name: file for each in reading.paths for file in corpus_files(each)}
    files = list(merged_only(found.values))
    if wanted is not None:
        files = _in_sections(files, wanted, reading.paths)
    yield from _read_files(files, chosen, reading, encoding, failures, progress)


def _read_files(
    files: list[CorpusFile],
    chosen: Dialect | None,
    reading: ReadReport,
    encoding: str | None,
    failures: bool,
    progress: Progress,
) -> Iterator[tuple[Dialect, TreebankFile] | InputError]:
    # A corpus may come in two formats side by side. Each text is read in one, brackets first.
    notations = {_stem(f): _BRACKETS for f in files if not chosen and _TREE_FILE.search(f.name)}
    refusals = []
    read_before = len(reading.files)
    for file in TrainingContext(progress=progress).steps("Reading", files):
        text = text_of(file, encoding)
        if text is None:
            reading.stray_files.append(file.name)
            continue
        source = TreebankFile(text, file.name, failures, reading.dropped)
        dialect = _dialect_of(file, source, chosen)
        if not isinstance(dialect, Dialect):
            if is_meant(file) and not chosen:
                reading.files.append(file.name)
                yield _refusal(source, dialect)
            else:
                reading.stray_files.append(file.name)
                refusals += [_refusal(source, dialect)] if dialect else []
            continue
        notation = _notation(dialect)
        may_be_copy = dialect is not CHUNKS and not is_meant(file)
        if may_be_copy and notations.setdefault(_stem(file), notation) != notation:
            reading.copies.append(file.name)
            continue
        reading.files.append(file.name)
        if text and not text.isspace():
            reading.dialects[dialect.name] += 1
        yield dialect, source
    if refusals and len(reading.files) == read_before:
        yield refusals[0]


def text_of(file: CorpusFile, encoding: str | None) -> str | None:
    """The file's text, or None if it is a stray one."""
    if file.hidden or is_documentation(file):
        return None
    try:
        data = file.read()
        return decode(data, file.name, encoding or _declared_encoding(data))
    except NotTextError:
        if is_meant(file):
            raise
        return None


def _declared_encoding(data: bytes) -> str | None:
    """That which an XML file names, unless an editor has since saved it as UTF-8."""
    if not (declared := _DECLARED.match(data)):
        return None
    try:
        data.decode()
    except UnicodeDecodeError:
        with suppress(UsageError):
            check_encoding(name := declared[1].decode())
            return None if name.lower().startswith("utf") else name
    return None


def _dialect_of(
    file: CorpusFile, source: TreebankFile, chosen: Dialect | None
) -> Dialect | ForeignFormat | None:
    """A chosen dialect holds for named files, and for those in a folder that have its notation."""
    if chosen and file.named:
        return chosen
    meant = is_meant(file)
    found = detect(source, meant)
    if isinstance(found, Dialect) and found.bracketed and is_prose_with_asides(source.text, meant):
        found = None
    if not chosen:
        return found
    if isinstance(found, Dialect):
        return chosen if _notation(found) == _notation(chosen) else None
    return chosen if meant else None


def _notation(dialect: Dialect) -> str:
    return _BRACKETS if dialect.bracketed else dialect.name


def _stem(file: CorpusFile) -> str:
    return _SUFFIX.sub("", Path(file.name).name)


def _refusal(source: TreebankFile, foreign: ForeignFormat | None) -> InputError:
    text = source.text
    line = text.count("\n", 0, len(text) - len(text.lstrip())) + 1
    unknown = "this is neither a bracketed tree nor a CoNLL chunk line. Give a treebank file."
    return InputError(foreign.refusal if foreign else unknown, source.name, line)


def is_meant(file: CorpusFile) -> bool:
    """True if the file was named, or is named like trees, so that it is never skipped."""
    return file.named or bool(_TREE_FILE.search(file.name))


def is_documentation(file: CorpusFile) -> bool:
    return not is_meant(file) and (file.is_notes or bool(_PAGES.search(file.name)))


def merged_only(files: Callable[[], Iterable[CorpusFile]]) -> Iterator[CorpusFile]:
    """The Penn Treebank has each text raw, tagged, parsed and merged; only the last is whole.

    `files` is called twice, since streamed files cannot be kept from one pass to the next.
    """
    merged = any(section_of(f.name) is not None and _MERGED.search(f.name) for f in files())
    return (file for file in files() if not (merged and _is_unmerged_copy(file)))


def _is_unmerged_copy(file: CorpusFile) -> bool:
    penn = section_of(file.name) is not None or file.name.lower().endswith((".prd", ".pos"))
    return penn and not file.named and not _MERGED.search(file.name)


def _in_sections(
    files: list[CorpusFile], wanted: frozenset[int], paths: list[Path]
) -> list[CorpusFile]:
    present = {s for f in files if not f.hidden and (s := section_of(f.name)) is not None}
    if missing := wanted - present:
        raise InputError(
            f"section{'s' * (len(missing) > 1)} {format_sections(missing)} not found. "
            + (
                f"Sections present: {format_sections(present)}."
                if present
                else "No file is named like wsj_0201.mrg, so leave out --sections."
            ),
            ", ".join(map(str, paths)),
        )
    return [file for file in files if section_of(file.name) in wanted]
