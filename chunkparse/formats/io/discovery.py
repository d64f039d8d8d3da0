"""Finds the files of a corpus: in folders, in archives, or where NLTK keeps its data."""

import io
import os
import re
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias

from chunkparse.formats.io.decoding import read_bytes, unreadable
from chunkparse.formats.io.decompression import (
    DECOMPRESSION_ERRORS,
    SizeBudget,
    cannot_decompress,
    compression_of,
    decompress,
)
from chunkparse.support.errors import InputError
from chunkparse.support.files import NO_SPACE

TREEBANK_VARIABLE = "CHUNKPARSE_TREEBANK"

_TAR = re.compile(r"\.(tar(\.(gz|bz2|xz))?|tgz|tbz2|txz)$", re.IGNORECASE)
_NOTES = re.compile(r"(^|[/\\])(readme|licen[cs]e|copying|changelog)(?![a-z])[^/\\]*$", re.I)
# What systems and editors keep beside people's files, and do not show.
_HIDDEN = re.compile(
    r"\.(?!\.?\Z).*|.*~|#.*#|__MACOSX|Icon\r"  # on Unix and macOS
    r"|~\$.*|~\w+\.tmp|desktop\.ini|(?:eh)?thumbs\.db|.*\.lnk|.*Zone\.Identifier"  # on Windows
    r"|\$RECYCLE\.BIN|System Volume Information",
    re.IGNORECASE | re.DOTALL,
)

_Opener: TypeAlias = Callable[[], AbstractContextManager[Any]]


@dataclass(frozen=True)
class CorpusFile:
    """A file on disk or in an archive, not yet read."""

    name: str
    open: _Opener
    named: bool = False
    """True if the user gave this very file, so that it cannot be a stray one."""
    hidden: bool = False
    budget: SizeBudget | None = None
    """That of the archive which holds the file."""

    @property
    def is_notes(self) -> bool:
        """True for a README or the like that was only found beside the corpus."""
        return not self.named and bool(_NOTES.search(self.name))

    def read(self) -> bytes:
        """All its bytes, unpacked."""
        data = io.BytesIO()
        try:
            with self.open() as stream:
                while block := stream.read(1 << 20):
                    data.write(block)
        except InputError:
            raise
        except DECOMPRESSION_ERRORS as error:
            raise self.failure(error) from None
        return decompress(data.getvalue(), self.name, self.budget)

    def failure(self, error: Exception) -> InputError:
        if isinstance(error, OSError) and error.errno:
            return unreadable(self.name, error)
        return cannot_decompress(self.name, error)


def default_treebank() -> Path:
    """The treebank to use when the user names none."""
    if given := os.environ.get(TREEBANK_VARIABLE):
        if not Path(given).expanduser().exists():
            raise InputError(f"${TREEBANK_VARIABLE} is {given!r}, which does not exist. Fix it.")
        return Path(given).expanduser()
    import nltk.data

    for name in ("ptb", "treebank"):
        for folder in nltk.data.path:
            place = Path(str(folder), "corpora", name)
            for path in (place, place.with_suffix(".zip")):
                # NLTK's `ptb` is only an index until its owner copies the trees into it.
                if path.exists() and any(".mrg" in f.name.lower() for f in corpus_files(path)):
                    return path
    raise InputError(
        f"no treebank was given, and none was found. Give its folder, or set ${TREEBANK_VARIABLE}. "
        "'chunkparse data fetch treebank' fetches a free sample of the Penn Treebank "
        "(sections 00-01, non-commercial use); the whole is licensed by the LDC as LDC99T42."
    )


def corpus_files(path: Path, named: bool = True, streamed: bool = False) -> Iterator[CorpusFile]:
    """Every file at or under a path, in the order of their names.

    If `streamed`, no archive is held in memory, and each file must be read before the next.
    """
    if path.is_dir():
        for file in files_under(path):
            if _is_hidden(file.relative_to(path).as_posix()) or not file.is_file():
                yield CorpusFile(str(file), io.BytesIO, hidden=True)
            else:
                yield from corpus_files(file, False, streamed)
    elif not path.exists():
        raise InputError("there is no such file or folder. Check the path.", path)
    elif not is_archive(path):
        yield CorpusFile(str(path), partial(path.open, "rb"), named)
    elif streamed:
        with ExitStack() as opened:
            try:
                source = opened.enter_context(path.open("rb"))
            except OSError as error:
                raise unreadable(path, error) from None
            yield from _members(path, source, opened.enter_context(tempfile.TemporaryFile()))
    else:
        yield from _members(path, io.BytesIO(read_bytes(path)), io.BytesIO())


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" or bool(_TAR.search(path.name))


def files_under(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be listed: {error.strerror}. Check its rights.", error.filename)

    files: list[Path] = []
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True, onerror=refuse):
        real = Path(parent).resolve()
        if real in seen:  # a link back into the corpus
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        files.extend(Path(parent, name) for name in names)
    return sorted(files, key=lambda file: _order(file.as_posix()))


def _members(path: Path, source: IO[bytes], scratch: IO[bytes]) -> list[CorpusFile]:
    budget = SizeBudget(path, path.stat().st_size)
    try:
        if path.suffix.lower() == ".zip":
            openers = _zip_members(path, source, budget)
        else:
            openers = _tar_members(source, scratch, budget)
    except InputError:
        raise
    except (*DECOMPRESSION_ERRORS, RuntimeError, OverflowError) as error:
        if isinstance(error, OSError) and error.errno in NO_SPACE:  # while it is unpacked
            raise
        raise InputError("this archive is damaged. Get a whole copy.", path) from None
    return [
        CorpusFile(f"{path}/{name}", openers[name], False, _is_hidden(name), budget)
        for name in sorted(openers, key=_order)
    ]


def _zip_members(path: Path, source: IO[bytes], budget: SizeBudget) -> dict[str, _Opener]:
    def opened(entry: zipfile.ZipInfo) -> IO[bytes]:
        try:
            # Python unpacks the other methods in one go, whatever size the entry states.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError("it is not deflated")
            return zipped.open(entry)
        except (RuntimeError, OverflowError) as error:
            cause = "it has a password" if entry.flag_bits & 1 else error
            message = f"cannot be unpacked: {cause}. Unpack it yourself."
            raise InputError(message, f"{path}/{entry.filename}") from None

    zipped = zipfile.ZipFile(source)
    entries = [entry for entry in zipped.infolist() if not entry.filename.endswith("/")]
    budget.spend(sum(entry.file_size for entry in entries))
    return {entry.filename: partial(opened, entry) for entry in entries}


def _tar_members(source: IO[bytes], scratch: IO[bytes], budget: SizeBudget) -> dict[str, _Opener]:
    """A packed tar is first unpacked into `scratch`, since its files are read out of order."""
    module = compression_of(source.read(16))
    source.seek(0)
    if module:
        budget.copy(module.open(source), scratch)
        source = scratch
    size = source.seek(0, os.SEEK_END)
    source.seek(0)
    tarred: Any = tarfile.TarFile(fileobj=source)
    members = [member for member in tarred if member.isfile()]
    if any(member.offset_data + member.size > size for member in members if not member.sparse):
        raise EOFError
    budget.spend(sum(member.size for member in members if member.sparse))
    return {member.name: partial(tarred.extractfile, member) for member in members}


def _order(name: str) -> tuple[list[str], str]:
    return name.lower().split("/"), name


def _is_hidden(name: str) -> bool:
    return any(map(_HIDDEN.fullmatch, name.split("/")))
