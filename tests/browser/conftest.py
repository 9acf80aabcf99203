"""Real JupyterLab on loopback, driven through the system's Chromium."""

import shutil

import pytest

from scripts import browser as driver
from tests.browser.wire import Wire


@pytest.fixture(scope="module")
def browser():
    if driver.chromium() is None:
        pytest.skip("no Chromium or Chrome on PATH; install one, or name it in CHROMIUM")
    with driver.browser() as started:
        yield started


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with driver.jupyterlab(folder := tmp_path_factory.mktemp("lab")) as address:
        yield folder, address


@pytest.fixture
def lab(browser, server):
    """The address of the one server, which is left with no kernels and no open notebooks."""
    # JupyterLab remembers that a deck was being presented, and would open the next page so.
    shutil.rmtree(server[0] / "settings" / "jupyterlab-slideshow", ignore_errors=True)
    yield server[1]
    driver.close_kernels(server[1])
    shutil.rmtree(server[0] / "workspaces", ignore_errors=True)


@pytest.fixture
def run_cells(lab, server, page, request):
    """Runs code cells as a new notebook in `page`."""

    def run(*cells, page=page, address=lab):
        driver.write_notebook(server[0], name := request.node.originalname, cells)
        driver.run_notebook(page, address, name)

    return run


@pytest.fixture
def wire(page):
    """Listens to the kernel of each notebook that `page` opens from now on."""
    return Wire(page)


@pytest.fixture
def page(browser):
    opened = browser.new_page(viewport={"width": 1400, "height": 1000})
    opened.set_default_timeout(90_000)
    # pytest shows these only for a test that fails.
    opened.on("console", lambda message: message.type == "error" and print(message.text))
    opened.on("pageerror", lambda error: print(error))
    yield opened
    opened.close()
