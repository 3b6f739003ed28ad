"""Headless Chromium, for a test module that says `from browsing import browser`."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

# Without these, Chromium calls its maker's servers of its own accord.
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


# Playwright cannot be started twice at once, and each importing module has its own copy of this.
@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    executable = next(found, None)
    if executable is None:
        pytest.skip("no browser: put chromium on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable, args=QUIET)
        yield launched
        launched.close()
