"""Drawing ahead: the kernel's idle time goes on the pictures that the browser expects to need.

The browser sends a list of wishes (`js/wishes.js`). One task on the kernel's event loop works
through the lists of all the explorers, and lets the kernel read its messages after each picture.
A cell that starts ends all wishes, so it waits for one picture at most.

A cell, or another widget's callback, may change what `draw` reads. Each view is then told that
its pictures are out of date.
"""

import asyncio
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary, WeakSet

from IPython.core.getipython import get_ipython

if TYPE_CHECKING:
    from .view import View

REST = 0.1  # seconds after a request: in a drag another soon follows, and should not have to wait
BREATH = 0.001  # seconds between pictures, for the kernel's threads that carry messages
HOPS = 10  # turns of the event loop between pictures: a message takes several to reach its handler
DEAREST = 2  # processor seconds for a picture. After a dearer one, a view is drawn only on request
MOST_VIEWS = 20  # told of each cell. A cell that is deleted or cleared leaves its view behind

PictureRequest = dict[str, Any]  # places, seed and urgency, of which 0 is the greatest


class Ahead:
    """The wishes of all the explorers in one kernel."""

    def __init__(self, shell: Any) -> None:
        # Some versions of JupyterLab have widgets served by threads of their own, beside a cell.
        self.drawing = threading.RLock()
        self._views: WeakKeyDictionary[View, None] = WeakKeyDictionary()  # the last used is last
        self._wishes: dict[
            tuple[View, str], deque[PictureRequest]
        ] = {}  # by view, and its copy on the page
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

    def enrol(self, view: "View") -> None:
        """Keep a view told of the cells that run."""
        self._views.pop(view, None)
        self._views[view] = None
        for oldest in list(self._views)[:-MOST_VIEWS]:
            del self._views[oldest]
            oldest.outdate(busy=False)

    def heard(self, view: "View", harmless: bool) -> None:
        """Note that the message in hand is a view's own. A `harmless` one changes no setting."""
        self._sender, self._harmless = view, harmless
        self.enrol(view)

    def rest(self) -> None:
        """Leave the kernel free for a moment."""
        self._resume_at = time.monotonic() + REST

    def wish(self, view: "View", copy: str, wishes: list[PictureRequest]) -> None:
        """Replace the list of one copy of a view."""
        self._wishes.pop((view, copy), None)
        if wishes and not self.busy and view not in self._too_slow:
            self._wishes[view, copy] = deque(wishes)
            with suppress(RuntimeError):  # a kernel with no event loop draws only on request
                self._task = asyncio.get_running_loop().create_task(self._work())

    def drop(self, view: "View") -> None:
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
