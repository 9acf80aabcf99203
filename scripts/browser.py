"""Drive real JupyterLab on loopback with the system's Chromium, for tests and screenshots."""

import asyncio
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
# A quick cell's [*] may come and go between two looks from outside the page.
WATCH_PROMPTS = """() => {
    window.cellsBegan = false;
    new MutationObserver((changes, observer) => {
        window.cellsBegan = changes.some(({target}) => target.textContent === "[*]:");
        if (window.cellsBegan) observer.disconnect();
    }).observe(document.querySelector(".jp-Notebook"), {childList: true, subtree: true});
}"""


def chromium() -> str | None:
    """The browser named in CHROMIUM, or one on the path, or where its installer puts it."""
    places = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):  # Windows
        if folder := os.environ.get(variable):
            places.append(str(Path(folder, "Google", "Chrome", "Application", "chrome.exe")))
    for applications in (Path("/Applications"), Path.home() / "Applications"):  # macOS
        for name in ("Google Chrome", "Chromium"):
            places.append(str(applications / f"{name}.app" / "Contents" / "MacOS" / name))
    return next(filter(None, map(shutil.which, places)), None)


@contextmanager
def browser() -> Iterator[Browser]:
    loopback_only = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    expect.set_options(timeout=90_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=[loopback_only])


def listening_port(runtime: Path) -> int | None:
    """The server's port, once it accepts connections. It announces itself before it does."""
    try:
        port: int = json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())["port"]
        socket.create_connection(("127.0.0.1", port), timeout=5).close()
    except (StopIteration, ValueError, OSError):
        return None
    return port


@contextmanager
def jupyterlab(folder: Path, command: list[str] | None = None) -> Iterator[str]:
    """Start the course in `folder`, as a user would. Gives its address, with the token."""
    for name, values in SETTINGS.items():
        file = folder / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), "utf-8")
    token = secrets.token_hex(16)
    environment = os.environ | {
        "JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(folder / "workspaces"),
        "JUPYTER_RUNTIME_DIR": str(folder / "runtime"),
        "JUPYTER_TOKEN": token,
    }
    command = command or [sys.executable, "-m", "adjmed_lite", "lab", str(folder / "course")]
    # Port 0 lets the system choose. Two servers that start together would both claim 8888.
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--LabApp.extension_manager=readonly"]
    with (folder / "log").open("wb") as log:
        server = subprocess.Popen([*command, *options], env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 90
        while not (port := listening_port(folder / "runtime")):
            if server.poll() is not None or time.monotonic() > deadline:
                said = (folder / "log").read_text("utf-8", "replace")
                raise RuntimeError(f"JupyterLab did not start:\n{said}")
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/?token={token}"
    finally:
        server.terminate()
        server.wait(30)


def close_kernels(address: str) -> None:
    """End every session of the server at this address."""
    place = urlsplit(address)
    connection = HTTPConnection("127.0.0.1", place.port, timeout=60)
    connection.request("GET", f"/api/sessions?{place.query}")
    for session in json.load(connection.getresponse()):
        connection.request("DELETE", f"/api/sessions/{session['id']}?{place.query}")
        connection.getresponse().read()
    connection.close()


def write_notebook(folder: Path, name: str, cells: Sequence[str]) -> None:
    """Add a notebook of code cells to the course that `jupyterlab(folder)` serves."""
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(cell.strip()) for cell in cells],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )
    (folder / "course").mkdir(exist_ok=True)
    nbformat.write(notebook, folder / "course" / f"{name}.ipynb")


def open_notebook(page: Page, address: str, name: str | None = None) -> None:
    """Open a notebook (by default, the one that the server opens), and wait for its kernel."""
    page.goto(address.replace("/?", f"/lab/tree/{name}.ipynb?reset&") if name else address)
    page.get_by_text("| Idle").wait_for()


def run_all(page: Page) -> None:
    """Run every cell, and wait until the last has ended."""
    running = page.locator(".jp-InputPrompt", has_text="[*]")
    page.evaluate(WATCH_PROMPTS)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    page.mouse.move(0, 0)  # or it might rest on a slider that appears under it
    page.wait_for_function("window.cellsBegan")
    expect(running).to_have_count(0)


def run_notebook(page: Page, address: str, name: str | None = None) -> None:
    """Open a notebook that has a widget, and run all its cells."""
    open_notebook(page, address, name)
    run_all(page)
    page.locator(".jupyter-widgets").first.wait_for(state="attached")


def hold(page: Page, slider: Locator) -> Callable[[float], None]:
    """Press a slider's handle. Gives a function that pulls it to a share of its track.

    `slider` is an explorer's range input, or a slider of ipywidgets.
    """
    slider.hover()  # which waits until the page has stopped scrolling
    own = slider.get_attribute("type") == "range"
    track = (slider if own else slider.locator(".noUi-base")).bounding_box()
    assert track is not None
    margin = 8 * own  # half a handle

    def pull(share: float) -> None:
        x = track["x"] + margin + share * (track["width"] - 2 * margin)
        page.mouse.move(x, track["y"] + track["height"] / 2)

    if own:
        pull(slider.evaluate("s => (s.value - s.min) / (s.max - s.min)"))
    else:
        slider.locator(".noUi-handle").hover()
    page.mouse.down()
    return pull


def drag(page: Page, slider: Locator, share: float) -> None:
    """Pull a slider's handle to this share of its track, and let go."""
    hold(page, slider)(share)
    page.mouse.up()


class Delay:
    """A proxy on loopback that holds back all bytes for `seconds` each way, like a far server."""

    def __init__(self, address: str) -> None:
        self.seconds, self.address, self._port = 0.0, address, urlsplit(address).port

    def __enter__(self) -> "Delay":
        ready = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve(ready)))
        self._thread.start()
        ready.wait(30)
        return self

    def __exit__(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self._done.set)
        self._thread.join()

    async def _serve(self, ready: threading.Event) -> None:
        self._loop, self._done = asyncio.get_running_loop(), asyncio.Event()
        server = await asyncio.start_server(self._join, "127.0.0.1", 0)
        port = server.sockets[0].getsockname()[1]
        self.address = self.address.replace(f":{self._port}/", f":{port}/")
        ready.set()
        await self._done.wait()
        server.close()

    async def _join(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
            await asyncio.gather(self._pass(reader, far_writer), self._pass(far_reader, writer))

    async def _pass(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        def write(data: bytes) -> None:
            if not writer.is_closing():
                writer.write(data)

        due = 0.0
        try:
            while data := await reader.read(1 << 20):
                due = max(due + 1e-6, self._loop.time() + self.seconds)  # never out of order
                self._loop.call_at(due, write, data)
            await asyncio.sleep(self.seconds + 0.01)
        finally:
            writer.close()
