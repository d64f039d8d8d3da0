"""The file behind `--cache`: a table of keys and values in SQLite, which processes can share."""

import hashlib
import json
import logging
import os
import sqlite3
import threading
import time
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from chunkparse.support.errors import InputError
from chunkparse.support.files import check_writable

_APPLICATION_ID = int.from_bytes(b"chnk")
_PATIENCE = 30  # seconds to wait for another process's write
_KEYS_AT_ONCE = 500
_SEAL_BYTES = 8


class CacheFile:
    """Keeps JSON values. Several threads may use one.

    Each value is saved with a hash of itself and its key, so that damage which SQLite does not
    notice still gives no wrong value. Any fault after the file has opened is only a warning,
    since all that it holds can be worked out again.
    """

    def __init__(self, path: Path) -> None:
        """Open or create the file. One that is no cache is refused, and left as it is."""
        self._path = path
        self._lock = threading.Lock()
        self._warned = False
        self._is_read_only = _is_read_only(path)
        if not self._is_read_only:
            check_writable(path)
        try:
            self._database = sqlite3.connect(
                _read_only_address(path) if self._is_read_only else path.absolute(),
                _PATIENCE,
                isolation_level=None,
                check_same_thread=False,
                uri=self._is_read_only,
            )
            # Only closing folds SQLite's log, which has the text too, into the file and deletes it.
            weakref.finalize(self, self._database.close)
            if self._is_read_only:
                self._check_is_ours()
            else:
                self._prepare()
        except sqlite3.OperationalError as error:
            cause = f"this cache cannot be opened ({error}). Check its rights and the free space."
            raise InputError(cause, path) from None
        except (sqlite3.Error, ValueError) as error:
            cause = f"this is no cache of parses, or a damaged one ({error})."
            raise InputError(f"{cause} Delete it, or give --cache another file.", path) from None

    def _prepare(self) -> None:
        run = self._database.execute
        with self._database:
            run("BEGIN IMMEDIATE")
            if not run("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                run(f"PRAGMA application_id = {_APPLICATION_ID}")
                run("CREATE TABLE parses (key BLOB PRIMARY KEY, value BLOB)")
            self._check_is_ours()
        # With a write-ahead log, one process can read while another writes.
        deadline = time.monotonic() + _PATIENCE
        while True:  # SQLite does not wait for this lock itself
            try:
                run("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname != "SQLITE_BUSY" or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        run("PRAGMA synchronous = NORMAL")

    def _check_is_ours(self) -> None:
        if self._database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise sqlite3.DatabaseError("it is another program's database")

    def warn_if_read_only(self) -> None:
        """Say, once, that new parses cannot be kept. A full cache gives no cause to."""
        if self._is_read_only and not self._warned:
            self._warned = True
            logging.getLogger("chunkparse").warning(
                f"warning: {self._path}: the cache is read-only, so what it lacks is parsed and "
                "not kept. To keep it, copy the cache to a folder that you can write."
            )

    def get(self, keys: Sequence[bytes]) -> dict[bytes, Any]:
        """Return the values of those keys that have a sound one."""
        found = {}
        with self._forgiving():
            for first in range(0, len(keys), _KEYS_AT_ONCE):
                some = keys[first : first + _KEYS_AT_ONCE]
                query = f"SELECT key, value FROM parses WHERE key IN ({','.join('?' * len(some))})"
                for key, saved in self._database.execute(query, some).fetchall():
                    if _is_sound(key, saved):
                        found[key] = json.loads(saved[_SEAL_BYTES:])
                    else:
                        self._warn("an entry has changed")
        return found

    def put(self, values: Mapping[bytes, Any]) -> None:
        """Keep the values, unless the file is read-only."""
        if self._is_read_only:
            return
        rows = [
            (key, _sealed(key, json.dumps(value, separators=(",", ":")).encode()))
            for key, value in values.items()
        ]
        with self._forgiving(), self._database:
            self._database.execute("BEGIN IMMEDIATE")
            self._database.executemany("INSERT OR REPLACE INTO parses VALUES (?, ?)", rows)

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except (sqlite3.Error, ValueError) as error:
                self._warn(str(error))

    def _warn(self, cause: str) -> None:
        if not self._warned:
            self._warned = True
            logging.getLogger("chunkparse").warning(
                f"warning: {self._path}: the cache is damaged or cannot be written ({cause}). "
                "What it lacks is parsed anew. If this comes again, delete it."
            )


def _is_read_only(path: Path) -> bool:
    """Return whether the file exists, and either it or its folder cannot be written."""
    if not path.is_file():
        return False
    return not (os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK))


def _read_only_address(path: Path) -> str:
    """Return the URI that opens a file without writing anything beside it.

    Even a reader makes a write-ahead log, unless it is told that the file never changes. If there
    is a log already, someone else is writing, and it is read too.
    """
    path = path.resolve()
    has_log = path.with_name(f"{path.name}-wal").exists()
    return f"{path.as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"


def _sealed(key: bytes, value: bytes) -> bytes:
    return hashlib.blake2b(key + value, digest_size=_SEAL_BYTES).digest() + value


def _is_sound(key: object, saved: object) -> bool:
    """Return whether an entry is as it was written. Damage may even change a column's type."""
    if not isinstance(key, bytes) or not isinstance(saved, bytes):
        return False
    return saved == _sealed(key, saved[_SEAL_BYTES:])
