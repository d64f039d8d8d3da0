"""`--scheduler`: opens a command's models here, or on a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from chunkparse.cli.terminal import tell
from chunkparse.formats.io.decoding import read_bytes
from chunkparse.support.errors import ChunkparseError
from chunkparse.support.platforms import install_command

if TYPE_CHECKING:
    from chunkparse.models.model import Model
    from chunkparse.pipeline.cluster import Cluster


@contextmanager
def cluster_at(scheduler: str | None) -> "Iterator[Cluster | None]":
    """A connection, if there is an address, until the block ends."""
    if scheduler is None:
        yield None
        return
    if find_spec("distributed") is None:
        raise ChunkparseError(
            f"--scheduler needs Dask, which is missing. Run: {install_command('dask')}"
        )
    from chunkparse.pipeline.cluster import connect

    # Dask logs a traceback for each fault that it recovers from, or that we report ourselves.
    logging.disable(logging.ERROR)
    try:
        with connect(scheduler, tell) as cluster:
            yield cluster
    finally:
        logging.disable(logging.NOTSET)


def load_onto(cluster: "Cluster | None", path: Path) -> "Model":
    """Open a model that parses on the cluster, if there is one."""
    from chunkparse.models.model import from_bytes, load
    from chunkparse.models.row_file import row_from_bytes

    if cluster is None:
        return load(path)
    data = read_bytes(path)
    return replace(from_bytes(data, path), workers=cluster.share(data, row_from_bytes))
