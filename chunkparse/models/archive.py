"""The model file: one zip of a JSON manifest and `.npy` arrays. Nothing in it is ever run."""

import io
import json
import math
import os
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, BinaryIO, Literal, TypeAlias

import numpy as np

from chunkparse.formats.io.decoding import unreadable
from chunkparse.formats.io.decompression import DECOMPRESSION_ERRORS
from chunkparse.kernels.compiled import Array
from chunkparse.models.migrations import migrated
from chunkparse.support.errors import ModelError
from chunkparse.support.files import atomic_write
from chunkparse.support.libraries import LibraryError, library_advice
from chunkparse.support.limits import max_decompressed
from chunkparse.support.state import State

FORMAT = "chunkparse-model"
FORMAT_VERSION = 3
"""Format 3 added a model's language and its parts. An earlier release would ignore those, and so
read French as English in silence. With this number it asks for an upgrade."""
MANIFEST = "manifest.json"

_ARRAY = "$array"
_UNIX = 3  # zip's number for that system
_BLOCK = 1 << 16
_LARGE = 64 << 20
"""Unpacking slows every load. So an entry is packed only if that halves it, or if the model has
so many bytes that its size matters more."""
_METHODS = (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED)
_DAMAGE = (
    *DECOMPRESSION_ERRORS,
    *(OverflowError, KeyError, TypeError, RuntimeError, SyntaxError, tokenize.TokenError),
)


Packing: TypeAlias = Literal["none", "quick", "small"]
"""A file that is not packed opens soonest. One that is published is packed as small as can be."""


def write_archive(path: str | os.PathLike[str], state: State, packing: Packing = "quick") -> None:
    """Write a model's file atomically. The same state always gives the same bytes."""
    with atomic_write(path) as stream:
        write_state(stream, state, packing)


def write_state(stream: BinaryIO, state: State, packing: Packing = "quick") -> None:
    arrays: dict[str, Array] = {}
    manifest = _set_arrays_aside(state, "", arrays)
    header = {"format": FORMAT, "format_version": FORMAT_VERSION}
    manifest = header | manifest | header  # a state that was read has its old version
    packs_all = packing == "small" or sum(array.nbytes for array in arrays.values()) > _LARGE
    level = zlib.Z_BEST_COMPRESSION if packing == "small" else zlib.Z_BEST_SPEED
    # What packs too well would be refused as a bomb, so it is then stored.
    for method in [zipfile.ZIP_STORED] if packing == "none" else _METHODS:
        written = io.BytesIO()
        with zipfile.ZipFile(written, "w") as archive:
            for name, data in _entries(manifest, arrays):
                own_method = method if packs_all or _packs_well(data) else zipfile.ZIP_STORED
                archive.writestr(_entry(name), data, own_method, level)
        if _unpacked_size(archive) <= max_decompressed(written.tell()):
            break
    stream.write(written.getbuffer())


def _entries(manifest: State, arrays: dict[str, Array]) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the contents of each entry of the zip."""
    yield MANIFEST, json.dumps(manifest, allow_nan=False).encode()
    for name, array in arrays.items():
        buffer = io.BytesIO()
        np.save(buffer, np.ascontiguousarray(array), allow_pickle=False)
        yield name, buffer.getvalue()


def _entry(name: str) -> zipfile.ZipInfo:
    """Return an entry that is the same on every machine. It is dated 1980, and not now."""
    entry = zipfile.ZipInfo(name)
    entry.create_system = _UNIX
    entry.external_attr = 0o644 << 16
    return entry


def _packs_well(data: bytes) -> bool:
    """Return whether the data is short, or else whether packing halves a block from its middle."""
    sample = data[len(data) // 2 : len(data) // 2 + _BLOCK]
    return len(sample) < _BLOCK or 2 * len(zlib.compress(sample, zlib.Z_BEST_SPEED)) <= _BLOCK


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(entry.file_size for entry in archive.infolist())


def _set_arrays_aside(value: Any, path: str, arrays: dict[str, Array]) -> Any:
    if isinstance(value, np.ndarray):
        name = f"{path[1:]}.npy"
        arrays[name] = value
        return {_ARRAY: name}
    if isinstance(value, dict):
        return {key: _set_arrays_aside(v, f"{path}/{key}", arrays) for key, v in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_set_arrays_aside(v, f"{path}/{n}", arrays) for n, v in enumerate(value)]
    return value


def read_archive(
    path: str | os.PathLike[str], data: bytes | None = None, with_arrays: bool = True
) -> State:
    """The state in a model file, its arrays in place. Its meaning is not checked here.

    If the file's `data` is given, the path only names it in messages. Without its arrays, which
    are then only named, a file is read much sooner.
    """
    try:
        stream = Path(path).open("rb") if data is None else io.BytesIO(data)  # noqa: SIM115
    except OSError as error:
        raise unreadable(path, error) from None
    with stream:
        try:
            if stream.read(2) != b"PK":
                raise _foreign(path)
            most = max_decompressed(stream.seek(0, os.SEEK_END))
            with zipfile.ZipFile(stream) as archive:
                return _read(archive, path, most, with_arrays)
        except ModelError:
            raise
        except _DAMAGE as error:
            raise damaged(path, error) from None


def damaged(path: object, cause: object) -> ModelError:
    """Return the error for a model that does not open. An unfit library is the first suspect."""
    if advice := library_advice():
        return LibraryError(f"this model does not open ({cause}), but may be whole: {advice}", path)
    return ModelError(
        f"this model is cut off or damaged ({cause}). Copy it again or train it anew; "
        "or upgrade chunkparse, if a newer one made it.",
        path,
    )


def _foreign(path: object) -> ModelError:
    return ModelError("this is not a chunkparse model. Make one with 'chunkparse train'.", path)


def _read(archive: zipfile.ZipFile, path: object, most: int, with_arrays: bool) -> State:
    if MANIFEST not in archive.namelist():
        raise _foreign(path)
    if _unpacked_size(archive) > most:
        raise ValueError(f"it unpacks to over {most >> 20:,} MB, the limit for its size")
    with _opened(archive, MANIFEST) as stream:  # never more is unpacked than the entry states
        text = stream.read(archive.getinfo(MANIFEST).file_size + 1)
    header = json.loads(text)
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise _foreign(path)
    version = header.get("format_version")
    if type(version) is not int or version < 1:
        raise ValueError("it has no format version")
    if version > FORMAT_VERSION:
        raise ModelError(
            f"this model has format version {version}, and this chunkparse reads up to "
            f"{FORMAT_VERSION}. Upgrade chunkparse.",
            path,
        )
    if not with_arrays:
        return header
    unread = {name: name for name in archive.namelist()}  # each array may be named once

    def array_or_object(found: dict[str, Any]) -> Any:
        return _array(archive, unread.pop(found[_ARRAY])) if _ARRAY in found else found

    return migrated(json.loads(text, object_hook=array_or_object), version)


def _opened(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    if archive.getinfo(name).compress_type not in _METHODS:
        raise ValueError("it is packed in an unknown way")
    return archive.open(name)


def _array(archive: zipfile.ZipFile, name: str) -> Array:
    """Like `np.load`, but a header cannot make it allocate more than the entry states."""
    with _opened(archive, name) as stream:
        if np.lib.format.read_magic(stream) != (1, 0):
            raise ValueError("an array has an unknown layout")
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
        size = math.prod(shape) * dtype.itemsize
        stated = archive.getinfo(name).file_size - stream.tell()
        if fortran or dtype.kind not in "biuf" or size != stated:
            raise ValueError("an array does not match its header")
        data = np.empty(size, np.uint8)
        for at in range(0, size, _BLOCK):  # a short block is a ValueError
            data.data[at : at + _BLOCK] = stream.read(_BLOCK)
    return data.view(dtype).reshape(shape)
