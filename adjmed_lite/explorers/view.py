"""The kernel's side of a live explorer. `js/view.js` is the browser's.

While a slider moves, the browser asks for *drafts*: quick pictures that leave the explorer as it
is. When the hand stops, it asks the explorer to *settle*, which moves the controls and sends a
sharp picture. `View` answers these requests, and the browser paces itself by the answers. It also
*wishes* for drafts that it may need later (`js/wishes.js`), which `Ahead` draws in idle time.

Each draft belongs to an *edition*. A new one begins whenever the same places and seed might give
another picture, and the browser then drops the drafts that it holds.
"""

import asyncio
import base64
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol
from weakref import WeakKeyDictionary, WeakSet

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.core.getipython import get_ipython

from ..javascript import bundle
from .drawing import pictures
from .drawing.sheet import Sheet
from .steps import Step
from .tracks import Track

# The browser draws these itself. Any other control appears as the widget that it is.
OWN = widgets.FloatSlider, widgets.IntSlider, widgets.SelectionSlider, widgets.Dropdown
IN_FLIGHT = 50  # the most pictures that may still be on their way to a far browser
STALE = "The picture shows the previous setting. Press Run to bring it up to date."

REST = 0.1  # seconds after a request: in a drag another soon follows, and should not have to wait
BREATH = 0.001  # seconds between pictures, for the kernel's threads that carry messages
HOPS = 10  # turns of the event loop between pictures: a message takes several to reach its handler
DEAREST = 2  # processor seconds for a picture. After a dearer one, a view is drawn only on request
MOST_VIEWS = 20  # told of each cell. A cell that is deleted or cleared leaves its view behind

PictureRequest = dict[str, Any]  # places, seed and urgency, of which 0 is the greatest


class Subject(Protocol):
    """All that a view needs of the explorer that it shows."""

    controls: dict[str, widgets.Widget]
    buttons: dict[str, widgets.Button]
    main: str | None
    slow: bool
    steps: list[Step]
    step: Step | None
    seed: int
    figure: Sheet
    caption: str
    _drawn: dict[str, Any]  # the setting that the figure shows

    @property
    def settings(self) -> dict[str, Any]: ...
    def take(self, step: Step) -> object: ...
    def _setting_of(self, step: Step) -> dict[str, Any]: ...
    def _draft(self, settings: dict[str, Any], seed: int) -> tuple[str, bytes]: ...
    def _settle(self, settings: dict[str, Any], button: str) -> None: ...


class View(anywidget.AnyWidget):
    """The widget: it sends an explorer's state to the browser, and answers its requests."""

    _esm = bundle(Path(__file__).parent / "js" / "view.js")
    _css = Path(__file__).with_suffix(".css").read_text("utf-8")
    panel = traitlets.Dict().tag(sync=True)  # the controls, buttons and steps
    shown = traitlets.Dict().tag(sync=True)  # the explorer at rest
    kernel = traitlets.Dict().tag(sync=True)  # the edition, and whether a cell is running
    progress = traitlets.Float(None, allow_none=True).tag(sync=True)
    parts = traitlets.Tuple()  # the explorer's controls and buttons, which are freed with it

    def __init__(self, explorer: Subject) -> None:
        super().__init__(parts=(*explorer.controls.values(), *explorer.buttons.values()))
        self._explorer = explorer
        self._asked: dict[str, Any] = {}
        self._own = {n: c for n, c in explorer.controls.items() if type(c) in OWN}
        self._other_settings: dict[str, Any] = {}
        self._edition = 0
        self._granted = 0  # pictures drawn ahead
        # The latest of those: its number, the copy of the view that wished for it, and the wish.
        self._latest: deque[tuple[int, str, PictureRequest]] = deque(maxlen=IN_FLIGHT)
        self.has_drafts = False  # whether the browser has asked for any in this edition
        others = [control for name, control in explorer.controls.items() if name not in self._own]
        above = [widgets.Box(others, layout={"flex_flow": "row wrap"})] if others else []
        self.whole = widgets.VBox([*above, self])
        self.whole.add_class("adjmed-explorer")
        for control in self._own.values():
            control.observe(self.lay_out, ["description", "disabled", "continuous_update"])
            control.observe(self.lay_out, ["min", "max", "step", "options"])
        self.on_msg(self._hear)
        self.lay_out()
        self.show()

    def lay_out(self, _: Any = None) -> None:
        explorer = self._explorer
        self._renew()
        self.panel = {
            "controls": [_describe(name, control) for name, control in self._own.items()],
            "buttons": list(explorer.buttons),
            "steps": [
                {"label": step.label, "places": self._places(explorer._setting_of(step))}
                for step in explorer.steps
            ],
            "main": explorer.main,
            "slow": explorer.slow,
        }

    def show(self) -> None:
        """Send the explorer's present state, with a picture fit for a dense screen."""
        explorer, step = self._explorer, self._explorer.step
        settings, fresh = explorer.settings, explorer._drawn == explorer.settings
        there = step and explorer.seed == 1 and settings == explorer._setting_of(step)
        others = {name: value for name, value in settings.items() if name not in self._own}
        if not self._asked or others != self._other_settings:
            self._other_settings = others
            self._renew()
        self.shown = {
            "asked": self._asked,
            "places": self._places(settings),
            "seed": explorer.seed,
            "source": _address(pictures.png(explorer.figure.pixels(2), effort=1)),
            "alt": pictures.described(explorer.figure),
            "caption": explorer.caption if fresh else STALE,
            "notice": step.notice if step else "",
            "label": step.label if step else "",
            "step": explorer.steps.index(step) if there and step in explorer.steps else None,
        }

    def outdate(self, busy: bool) -> None:
        """Begin a new edition."""
        ahead().drop(self)
        self._edition += 1
        self._latest.clear()
        self.has_drafts = False
        self.kernel = {"edition": self._edition, "busy": busy}

    def grant(self, copy: str, wish: PictureRequest) -> None:
        """Draw a picture ahead. A fault is told only if the hand comes to its setting."""
        with suppress(Exception):
            draft = self._draft(wish)
            self._granted += 1
            self._latest.append((self._granted, copy, wish))
            self.send(draft | {"view": copy, "granted": self._granted})

    def _renew(self) -> None:
        ahead().enrol(self)
        self.outdate(ahead().busy)

    def _places(self, settings: dict[str, Any]) -> dict[str, float]:
        return {name: Track(own).places(settings[name])[0] for name, own in self._own.items()}

    def _settings(self, places: dict[str, float]) -> dict[str, Any]:
        return {name: Track(self._own[name]).value(place) for name, place in places.items()}

    def _draft(self, request: dict[str, Any]) -> dict[str, Any]:
        places, seed = request["places"], request["seed"]
        edition, start = self._edition, time.perf_counter()
        self.has_drafts = True
        with ahead().drawing:
            caption, picture = self._explorer._draft(self._settings(places), seed)
        frame = {"places": places, "seed": seed, "caption": caption}
        frame["source"] = _address(picture)
        return {"frame": frame, "edition": edition, "ms": 1000 * (time.perf_counter() - start)}

    def _hear(self, _: Any, request: dict[str, Any], __: Any) -> None:
        ahead().heard(self, harmless=request["kind"] not in ("settle", "step"))
        if request["kind"] == "wish":
            self._wish(request)
        else:
            self._answer(request)

    def _wish(self, request: dict[str, Any]) -> None:
        copy, wishes = request["view"], request["wishes"]
        if request["edition"] != self._edition:  # the browser will wish again when it hears
            wishes = []
        on_the_way = [
            (wish["places"], wish["seed"])
            for number, owner, wish in list(self._latest)
            if owner == copy and number > request["granted"]
        ]
        wishes = [wish for wish in wishes if (wish["places"], wish["seed"]) not in on_the_way]
        self.has_drafts = True
        ahead().wish(self, copy, wishes)

    def _answer(self, request: dict[str, Any]) -> None:
        """A "ping" gets an empty answer, from which the browser learns how far the kernel is."""
        explorer, kind, start = self._explorer, request["kind"], time.perf_counter()
        reply = {"view": request["view"], "id": request["id"]}
        self._asked = {"view": request["view"], "turn": request["turn"]}
        try:
            if kind == "draft":
                reply |= self._draft(request)
            elif kind == "step":
                explorer.take(explorer.steps[request["step"]])
            elif kind == "settle":
                explorer._settle(self._settings(request["places"]), request.get("button", ""))
        except Exception as error:
            reply["error"] = f"No new picture. {type(error).__name__}: {error}"
            if kind != "draft":
                raise  # once, for JupyterLab's log
        finally:
            self._asked = {}
            self.send(reply | {"ms": 1000 * (time.perf_counter() - start)})
            if kind == "draft":
                ahead().rest()


def _address(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def _describe(name: str, control: widgets.Widget) -> dict[str, Any]:
    track = Track(control)
    return {
        "name": name,
        "label": control.description or name,
        "disabled": control.disabled,
        "live": getattr(control, "continuous_update", True),
        "min": track.low,
        "max": track.high,
        "step": track.step,
        "labels": track.labels,
        "menu": isinstance(control, widgets.Dropdown),
    }


class Ahead:
    """Draws the wishes of all the explorers in one kernel, while it is idle.

    One task on the kernel's event loop works through their lists, and lets the kernel read its
    messages after each picture. A cell that starts ends all wishes, so it waits for one picture at
    most. A cell, or another widget's callback, may change what `draw` reads. Each view is then
    told that its pictures are out of date.
    """

    def __init__(self, shell: Any) -> None:
        # Some versions of JupyterLab have widgets served by threads of their own, beside a cell.
        self.drawing = threading.RLock()
        self._views: WeakKeyDictionary[View, None] = WeakKeyDictionary()  # the last used is last
        # One list for each copy of a view on the page.
        self._wishes: dict[tuple[View, str], deque[PictureRequest]] = {}
        self._too_slow: WeakSet[View] = WeakSet()
        self._task: asyncio.Task[None] | None = None
        self._resume_at = 0.0
        self._sender: View | None = None
        self._harmless = False
        self.busy = False  # whether a cell is running
        if hasattr(shell, "kernel"):
            request = shell.kernel.get_parent().get("header", {})
            self.busy = request.get("msg_type") == "execute_request"
            shell.events.register("pre_run_cell", self._before_cell)
            shell.events.register("post_run_cell", self._after_cell)
            shell.events.register("post_execute", self._after_any_code)

    def enrol(self, view: View) -> None:
        """Keep a view told of the cells that run."""
        self._views.pop(view, None)
        self._views[view] = None
        for oldest in list(self._views)[:-MOST_VIEWS]:
            del self._views[oldest]
            oldest.outdate(busy=False)

    def heard(self, view: View, harmless: bool) -> None:
        """Note that the message in hand is a view's own. A `harmless` one changes no setting."""
        self._sender, self._harmless = view, harmless
        self.enrol(view)

    def rest(self) -> None:
        """Leave the kernel free for a moment."""
        self._resume_at = time.monotonic() + REST

    def wish(self, view: View, copy: str, wishes: list[PictureRequest]) -> None:
        """Replace the list of one copy of a view."""
        self._wishes.pop((view, copy), None)
        if wishes and not self.busy and view not in self._too_slow:
            self._wishes[view, copy] = deque(wishes)
            with suppress(RuntimeError):  # a kernel with no event loop draws only on request
                self._task = asyncio.get_running_loop().create_task(self._work())

    def drop(self, view: View) -> None:
        """End the wishes of every copy of a view."""
        for owner, copy in list(self._wishes):
            if owner is view:
                self._wishes.pop((owner, copy), None)

    async def _work(self) -> None:
        while True:
            await asyncio.sleep(max(BREATH, self._resume_at - time.monotonic()))
            for _ in range(HOPS):
                await asyncio.sleep(0)
            with self.drawing:
                if self._task is not asyncio.current_task() or self.busy or not self._wishes:
                    return
                if time.monotonic() >= self._resume_at:
                    self._draw_one()

    def _draw_one(self) -> None:
        """The most urgent wish; among equals, that of the newest list."""
        lists = reversed(list(self._wishes.items()))
        (view, copy), wishes = min(lists, key=lambda entry: entry[1][0]["urgency"])
        wish, start = wishes.popleft(), time.thread_time()
        if not wishes:
            self._wishes.pop((view, copy), None)
        try:
            with _interruptible():
                view.grant(copy, wish)
            too_slow = time.thread_time() - start > DEAREST
        except KeyboardInterrupt:
            too_slow = True
        if too_slow:
            self._too_slow.add(view)
            self.drop(view)

    def _before_cell(self, _: Any) -> None:
        self.busy = True
        with self.drawing:  # a picture holds Matplotlib's global settings until it is done
            self._outdate_all()

    def _after_cell(self, _: Any) -> None:
        self.busy = False
        self._outdate_all()

    def _outdate_all(self) -> None:
        for view in list(self._views):
            view.outdate(self.busy)

    def _after_any_code(self) -> None:
        """IPython calls this after each widget's message too."""
        sender, harmless = self._sender, self._harmless
        self._sender, self._harmless = None, False
        if harmless or self.busy:
            return
        self.rest()
        for view in list(self._views):
            if view.has_drafts and view is not sender:
                view.outdate(busy=False)


@cache
def ahead() -> Ahead:
    """The kernel's one `Ahead`, made when the first explorer is shown."""
    return Ahead(get_ipython())


@contextmanager
def _interruptible() -> Iterator[None]:
    """A kernel that believes itself idle ignores its Stop button, and a `draw` might never end."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
