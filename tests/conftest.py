import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from support.programs import require

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector all that is loaded by now, which it would go through again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    """So that a sentence is not folded in the middle of what a test looks for."""
    monkeypatch.setenv("COLUMNS", "400")


@pytest.fixture(autouse=True)
def own_data_folder(monkeypatch, tmp_path):
    """No test may touch the user's own database."""
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_names, **_options: tmp_path / "data")
    for name in [name for name in os.environ if name.startswith("DRIPBENCH_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = require("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A phone-sized page, which must stay free of script errors and of requests to other hosts."""
    page = browser.new_page(viewport={"width": 390, "height": 800}, locale="en-GB")
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert errors == []
    assert [
        url for url in requests if not url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:"))
    ] == []
