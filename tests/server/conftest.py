import json
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import pytest

uvicorn = pytest.importorskip("uvicorn")

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Reply(NamedTuple):
    status: int
    data: bytes
    headers: object

    @property
    def text(self):
        return self.data.decode()

    @property
    def json(self):
        return json.loads(self.text)


class Server:
    def __init__(self, port):
        self.port = port

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, method, path, body=None, headers=None, **query):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        body = body.encode() if isinstance(body, str) else body
        connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
        response = connection.getresponse()
        reply = Reply(response.status, response.read(), response.headers)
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


@pytest.fixture(scope="module")
def server():
    with serving("-m", "english-fast") as running:
        running.settled()
        yield running


class Site(Server):
    """One port in this process. `start` puts a new run of the server behind it, which is cheap."""

    workspace = None

    async def __call__(self, scope, receive, send):
        await self._app(scope, receive, send)

    def start(self, *files, edit=None, model="english-fast", waits=True, **options):
        from chunkparse.formats.text.inputs import InputOptions
        from chunkparse.models.bundled import model_path
        from chunkparse.server.app import build_app
        from chunkparse.server.editor.treebank import EditedTreebank
        from chunkparse.server.workspace import Workspace

        treebank = edit and EditedTreebank(Path(edit), None, None)
        old = self.workspace
        self.workspace = Workspace(model_path(Path(model)), 1, None, lambda _: None, treebank)
        self.workspace.add_files(files, InputOptions(**options), False)
        self._app = build_app(self.workspace, "127.0.0.1")
        if old:
            old.close()
        if waits:
            self.settled()
        return self

    def upload(self, name, data, **query):
        reply = self.ask("POST", "/api/files", data, name=name, **query)
        assert reply.status == 200, reply.text
        return reply.json["file"]

    def sizes(self):
        return dict(self.settled()["files"])

    def edit(self, route, **body):
        return self.ask("POST", f"/api/editor/{route}", json.dumps(body))


@pytest.fixture(scope="session")
def _site():
    from chunkparse.server.running import listen

    with listen("127.0.0.1", 0) as listeners:
        site = Site(listeners[0].getsockname()[1])
        settings = uvicorn.Config(
            site, lifespan="off", log_config=None, interface="asgi3", ws="none"
        )
        running = uvicorn.Server(settings)
        thread = threading.Thread(target=running.run, args=(listeners,), daemon=True)
        thread.start()
        yield site
        running.should_exit = True
        thread.join(60)
        if site.workspace:
            site.workspace.close()


@pytest.fixture
def site(_site, tmp_path, monkeypatch):
    """The server, whose relative paths lie in an empty folder. A test must `start` it."""
    monkeypatch.chdir(tmp_path)
    return _site


@pytest.fixture
def gate(monkeypatch):
    """While it is closed, the reading of a file stops after that file's first trees."""
    from chunkparse.server.corpus.loader import CorpusLoader

    gate = threading.Event()
    gate.reached = threading.Event()
    read = CorpusLoader._trees

    def held(*arguments):
        for file, trees in read(*arguments):
            yield file, trees
            if trees and not gate.is_set():
                gate.reached.set()
                assert gate.wait(120)

    monkeypatch.setattr(CorpusLoader, "_trees", held)
    yield gate
    gate.set()


# For a module only, since Playwright's event loop would be in the way of other tests.
@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    sync_api.expect.set_options(timeout=60_000)
    with sync_api.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture(scope="module")
def _tab(browser):
    return browser.new_context().new_page()


@pytest.fixture
def page(_tab, site):
    """A tab as narrow as a phone. It must ask only its server, and raise no error."""
    faults = []

    def requested(request):
        if not request.url.startswith((site.url, f"blob:{site.url}", "data:")):
            faults.append(request.url)

    def note(fault):
        faults.append(fault)

    listeners = {"pageerror": note, "dialog": note, "request": requested}
    _tab.set_viewport_size({"width": 380, "height": 800})
    for event, listener in listeners.items():
        _tab.on(event, listener)
    yield _tab
    overflow = _tab.evaluate("document.documentElement.scrollWidth - innerWidth")
    injected = _tab.locator("img[src=x]").count()
    # The next test gets the same tab, which is much cheaper than a new one, with nothing kept.
    _tab.unroute_all(behavior="ignoreErrors")
    _tab.goto(f"{site.url}/ping")
    _tab.evaluate("localStorage.clear(); sessionStorage.clear()")
    for event, listener in listeners.items():
        _tab.remove_listener(event, listener)
    assert (faults, injected, overflow <= 0) == ([], 0, True)


@pytest.fixture
def downloaded(page):
    """Click a button, and return the bytes that it downloads."""

    def click(button):
        with page.expect_download() as download:
            button.click()
        return Path(download.value.path()).read_bytes()

    return click
