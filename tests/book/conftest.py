import os
import shutil

import pytest
from playwright.sync_api import sync_playwright
from sample_book import build

from sitebuild.notebooks import ROOT

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="session")
def everything():
    """Whether every test must run, as in CI, including those that need a browser or the network."""
    return os.environ.get("STESEM_TEST_ALL") == "1"


@pytest.fixture(scope="module")
def browser(everything):
    names = [os.environ.get("STESEM_CHROMIUM") or "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "no browser: install Chromium (apt install chromium), or set STESEM_CHROMIUM to its path"
        (pytest.fail if everything else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def site(browser):
    """The real site, brought up to date. It asks for the browser so as not to be built only to be skipped."""
    result = build(ROOT)
    assert result.returncode == 0, result.stdout
    return ROOT / "_build/html"
