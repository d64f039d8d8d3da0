"""Opens the server's port, and runs it until it is interrupted."""

import errno
import os
import socket
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import uvicorn

from chunkparse.server.app import build_app
from chunkparse.server.guards import is_loopback
from chunkparse.server.workspace import Workspace
from chunkparse.support.errors import ChunkparseError

_IPV6_LOOPBACK = "::1"
_TRIES = 10  # to find a port that is free on both addresses


@contextmanager
def listen(host: str, port: int) -> Iterator[list[socket.socket]]:
    """Take the port. That comes before the model is opened, so that a fault is told at once."""
    try:
        listeners = _listeners(host, port)
    except (OSError, TypeError, UnicodeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise ChunkparseError(
                f"port {port} on {host} is in use, perhaps by CoreNLP or by another chunkparse. "
                "Stop that program, or give another --port."
            ) from None
        cause = os.strerror(number) if number and number > 0 else "there is no such host"
        raise ChunkparseError(
            f"cannot listen on {host}, port {port}: {cause}. Check --host and --port."
        ) from None
    try:
        yield listeners
    finally:
        for listener in listeners:
            listener.close()


def _listeners(host: str, port: int, tries: int = _TRIES) -> list[socket.socket]:
    """A server that `localhost` should reach also listens on IPv6's loopback.

    Clients try that address first, and Windows takes two seconds to refuse a connection.
    """
    first = _listener(host, port)
    address, own_port = first.getsockname()[:2]
    if address not in ("127.0.0.1", "0.0.0.0"):
        return [first]
    try:
        return [first, _listener(_IPV6_LOOPBACK, own_port)]
    except OSError as error:
        if error.errno != errno.EADDRINUSE:  # this machine has no IPv6
            return [first]
        # Requests to `localhost` would go to the other program.
        first.close()
        if port or tries == 1:
            raise
    return _listeners(host, port, tries - 1)


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    return socket.create_server((host, port), family=family, backlog=512)


def serve_forever(
    workspace: Workspace,
    listeners: list[socket.socket],
    host: str,
    browser: bool,
    tell: Callable[[str], None],
) -> None:
    address, port = listeners[0].getsockname()[:2]
    if not is_loopback(address):
        tell(
            f"warning: listening on {address}, and not only on this machine. There is no password, "
            "so whoever can reach it can read the corpus and use the parser."
        )
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, host)
    if ":" in shown:  # in a URL, an IPv6 address stands in brackets
        shown = f"[{shown}]"
    url = f"http://{shown}:{port}/"
    tell(f"Serving {workspace.model_name} at {url} Press Ctrl-C to stop.")
    if browser:  # on a thread, since a browser in the terminal would not return
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    # Its replies go out in two writes, and the second must not wait for the first's receipt.
    for listener in listeners:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    settings = uvicorn.Config(
        build_app(workspace, host),
        log_level="error",
        access_log=False,
        lifespan="off",
        http="h11",  # uvicorn would take httptools if it were installed, which bounds no header
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=1,
    )
    uvicorn.Server(settings).run(listeners)
