import json
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode

import pytest

pytest.importorskip("uvicorn")


class Reply(NamedTuple):
    status: int
    text: str
    headers: object

    @property
    def json(self):
        return json.loads(self.text)


class Server(NamedTuple):
    port: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, method, path, body=None, headers=None, **query):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        body = body.encode() if isinstance(body, str) else body
        connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
        response = connection.getresponse()
        reply = Reply(response.status, response.read().decode(), response.headers)
        connection.close()
        return reply

    def settled(self):
        """The status, once the model is ready and all files are read."""
        deadline = time.monotonic() + 200
        while True:
            status = self.ask("GET", "/api/status").json
            if status["ready"] and status["progress"] is None:
                return status
            assert time.monotonic() < deadline
            time.sleep(0.05)


@contextmanager
def serving(*arguments, cwd=None):
    command = [sys.executable, "-m", "chunkparse", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        [*command, *map(str, arguments)], stderr=subprocess.PIPE, text=True, cwd=cwd
    ) as process:
        try:
            told = ""
            while not (found := re.search(r"http://127.0.0.1:(\d+)/", told)):
                line = process.stderr.readline()
                assert line, told
                told += line
            yield Server(int(found[1]))
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=60)[1]
            assert process.returncode == 130
        finally:
            process.kill()


@pytest.fixture(scope="session")
def start_server():
    return serving


@pytest.fixture(scope="module")
def server():
    with serving("-m", "english-fast") as running:
        running.settled()
        yield running
