"""A studio on a free port of this machine, and a real Chromium to look at it."""

import shutil
import threading
from contextlib import contextmanager

from mirost.plugins import load_plugins

CHROMIUM = shutil.which("chromium")
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@contextmanager
def running_studio(recipe="default"):
    from mirost.studio.server import open_studio

    with open_studio(recipe, load_plugins(), 0) as server:
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def chromium(microphone=None):
    """`microphone` is a WAV file that the browser hears, over and over, in place of a device."""
    from playwright.sync_api import sync_playwright

    fake = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={microphone}",
    ]
    with sync_playwright() as playwright:
        flags = _FLAGS + (fake if microphone else [])
        with playwright.chromium.launch(executable_path=CHROMIUM, args=flags) as browser:
            yield browser
