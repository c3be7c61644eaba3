import re

import pytest
import soundfile
from browser import chromium, running_studio
from tones import RATE, TUNE, render


@pytest.fixture(scope="module")
def server():
    with running_studio() as running:
        yield running


@pytest.fixture(scope="session")
def tune(tmp_path_factory):
    path = tmp_path_factory.mktemp("studio") / "tune.wav"
    soundfile.write(path, render(TUNE), RATE)
    return path


@pytest.fixture(scope="module")
def browser(tune):
    with chromium(microphone=tune) as running:
        yield running


@pytest.fixture
def blank_page(browser):
    """Fails the test if a script does, or if anything is asked of another machine."""
    from playwright.sync_api import expect

    expect.set_options(timeout=60_000)
    faults, local = [], re.compile(r"(blob:)?http://127\.0\.0\.1:\d+/")
    with browser.new_context(viewport={"width": 1100, "height": 700}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda asked: local.match(asked.url) or faults.append(asked))
        yield page
    assert not faults
