"""A studio on a free port of this machine, requests to it, and a real Chromium to look at it."""

import http.client
import json
import os
import shutil
import tempfile
import threading
from contextlib import closing, contextmanager
from unittest import mock
from urllib.parse import urlencode, urlsplit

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
def running_studio(recipe="default", port=0, opening=None, plugins=()):
    from mirost.studio.server import open_studio

    with open_studio(recipe, load_plugins(plugins), port, opening) as server:
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def scratch_edits():
    """Keep a script away from the user's own stored edits. Tests have a fixture for it."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, MIROST_EDITS=folder):
        yield folder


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


def downloaded(page, button, folder):
    """The file that a click on a button gives."""
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def ask(url, path, body=None, headers=None, method=None, **query):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc)) as connection:
        method = method or ("GET" if body is None else "POST")
        connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
        response = connection.getresponse()
        return response.status, response.read()


def upload(url, data):
    return "/songs/" + json.loads(ask(url, "/songs", data)[1])["id"]
