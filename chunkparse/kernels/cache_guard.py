"""Keeps a damaged or full cache of compiled code from stopping a command.

Numba trusts what it finds in its cache, and machine code with one wrong byte can crash or give
wrong numbers. So each file gets a checksum beside it, and a kernel whose files do not match theirs
is compiled again.
"""

import logging
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from chunkparse.support.errors import InputError

_CHECKSUM = ".crc"


def guard_cache(dispatcher: Any) -> None:
    """Wrap the method `compile`, through which a kernel both loads and saves its code."""
    compile_or_load, folder = dispatcher.compile, Path(dispatcher.stats.cache_path)
    name = f".{dispatcher.py_func.__qualname__}-"

    def files() -> list[Path]:
        with suppress(OSError):
            return [f for f in folder.iterdir() if name in f.name and f.suffix in (".nbi", ".nbc")]
        return []

    def guarded(signature: Any) -> Any:
        if not all(map(_is_sound, found := files())):
            _discard(found)
        misses, known = dispatcher.stats.cache_misses.total(), len(dispatcher.signatures)
        try:
            entry_point = compile_or_load(signature)
        except OSError as error:
            if len(dispatcher.signatures) == known:
                raise
            _tell_once(f"Compiled code cannot be kept ({error.strerror}), so each run compiles.")
            return compile_or_load(signature)  # it was compiled, and only saving failed
        if dispatcher.stats.cache_misses.total() > misses:
            with suppress(OSError):
                for file in files():
                    file.with_name(file.name + _CHECKSUM).write_bytes(_checksum(file))
        return entry_point

    dispatcher.compile = guarded


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


def _is_sound(file: Path) -> bool:
    try:
        return file.with_name(file.name + _CHECKSUM).read_bytes() == _checksum(file)
    except OSError:
        return False


def _discard(files: list[Path]) -> None:
    for file in files:
        try:
            file.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"this compiled code is damaged, and cannot be deleted ({error.strerror}). Delete "
                "it, or set $NUMBA_CACHE_DIR to a folder of your own.",
                file,
            ) from None


@cache
def _tell_once(message: str) -> None:
    logging.getLogger("chunkparse").warning(f"warning: {message} Check $NUMBA_CACHE_DIR.")
