"""A stand-in for the Hugging Face hub on loopback, and a way to run a command against it."""

import hashlib
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

COMMIT = "c" * 40


@contextmanager
def fake_hub(folders):
    """Serves each folder under its name. `gated/model` is gated. Gives the address and a log."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            name, _, rest = self.path.strip("/").partition("/resolve/")
            file = name in folders and folders[name] / rest.partition("/")[2]
            data = file.read_bytes() if file and file.is_file() else b""
            fault = "GatedRepo" if name == "gated/model" else "EntryNotFound" if file else None
            asked.append((self.command, name, rest.partition("/")[2]))
            self.send_response(200 if data else 403 if name == "gated/model" else 404)
            if not data:
                self.send_header("X-Error-Code", fault or "RepoNotFound")
            self.send_header("X-Repo-Commit", COMMIT)
            self.send_header("ETag", f'"{hashlib.sha256(data).hexdigest()}"')
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            return data

        def do_GET(self):
            self.wfile.write(self.do_HEAD())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def run_python(program, address, home, *arguments, **variables):
    """The library reads its address when it is imported, so this needs a process of its own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("HF_")}
    own = {"HF_ENDPOINT": address, "HF_HOME": str(home / "hub"), "NO_PROXY": "127.0.0.1"}
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)],
        env=kept | own | variables,
        capture_output=True,
        text=True,
        check=False,
    )
