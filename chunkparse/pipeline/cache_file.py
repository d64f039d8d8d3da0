"""The file behind `--cache`: a table of keys and values in SQLite, which processes can share."""

import hashlib
import json
import logging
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


class CacheFile:
    """Keeps JSON values. Several threads may use one.

    Each value is saved with a hash of itself and its key, so that damage which SQLite does not
    notice still gives no wrong value. Any fault after the file has opened is only a warning,
    since all that it holds can be worked out again.
    """

    def __init__(self, path: Path) -> None:
        """Open or create the file. One that is no cache is refused, and left as it is."""
        check_writable(path)
        self._path, self._lock, self._warned = path, threading.Lock(), False
        try:
            self._database = sqlite3.connect(
                path.absolute(), _PATIENCE, isolation_level=None, check_same_thread=False
            )
            # Only closing folds SQLite's log, which has the text too, into the file and deletes it.
            weakref.finalize(self, self._database.close)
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
            if run("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
                raise sqlite3.DatabaseError("it is another program's database")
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

    def get(self, keys: Sequence[bytes]) -> dict[bytes, Any]:
        """Return the values of those keys that have a sound one."""
        found = {}
        with self._forgiving():
            for first in range(0, len(keys), _KEYS_AT_ONCE):
                some = keys[first : first + _KEYS_AT_ONCE]
                query = f"SELECT key, value FROM parses WHERE key IN ({','.join('?' * len(some))})"
                for key, saved in self._database.execute(query, some).fetchall():
                    if type(key) is type(saved) is bytes and saved == _sealed(key, saved[8:]):
                        found[key] = json.loads(saved[8:])
                    else:
                        self._warn("an entry has changed")
        return found

    def put(self, values: Mapping[bytes, Any]) -> None:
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


def _sealed(key: bytes, value: bytes) -> bytes:
    return hashlib.blake2b(key + value, digest_size=8).digest() + value
