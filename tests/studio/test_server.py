import io
import json
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from browser import ask, upload
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import mirost
from mirost.studio import routes, song


def test_it_listens_on_loopback_only(server):
    assert server.listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid"},
        {"Host": "127.0.0.1.other.invalid"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_sites_are_refused(server, headers):
    assert ask(server.url, "/setup", headers={"Origin": server.url[:-1]})[0] == 200
    assert ask(server.url, "/setup", headers=headers)[0] == 403
    assert ask(server.url, "/songs", b"x", headers)[0] == 403


def test_the_microphone_is_for_the_page_alone(server):
    address = server.url.replace("http", "ws") + "microphone?rate=5"
    with pytest.raises(InvalidStatus, match="403"):
        connect(address, origin="http://other.invalid", proxy=None)
    with connect(address, origin=server.url[:-1], proxy=None) as socket:
        assert "sample rate" in json.loads(socket.recv())


def test_uploads_are_capped_whatever_they_declare(server, tune, monkeypatch):
    before = set(server.studio.folder.iterdir())
    assert ask(server.url, "/songs", b"", {"Content-Length": str(10**10)})[0] == 413
    with monkeypatch.context() as patch:
        patch.setattr(routes, "MAX_MEGABYTES", 0.001)
        assert ask(server.url, "/songs", iter([bytes(600)] * 2))[0] == 413
    monkeypatch.setattr(song, "MAX_MINUTES", 0.05)
    assert b"limit of 0.05 minutes" in ask(server.url, "/songs", tune.read_bytes())[1]
    assert set(server.studio.folder.iterdir()) == before


def test_no_path_is_taken_from_the_page(server, tune, tmp_path):
    (tmp_path / "own.yaml").write_text("extends: ost")
    assert ask(server.url, "/recipe", recipe=tmp_path / "own.yaml")[0] == 400
    assert ask(server.url, "/../server.py")[0] == 404
    for playlist in (f"ffconcat version 1.0\nfile '{tune}'\n", f"#EXTM3U\n{tune}\n", str(tune)):
        status, message = ask(server.url, "/songs", playlist.encode())
        assert status == 400 and message.startswith(b"The file ")


@pytest.mark.parametrize("value", ["", "nan", "2", "[1]"])
def test_a_setting_is_a_number_in_its_range(server, value):
    status, message = ask(server.url, "/recipe", sensitivity=value)
    assert status == 400 and b"sensitivity" in message


@pytest.mark.parametrize("recipe", ["default", "ost"])
def test_the_recipe_gives_the_same_midi_on_the_command_line(server, tune, run, tmp_path, recipe):
    settings = {"recipe": recipe, "sensitivity": 0.7, "min_length": 0.34}
    path = upload(server.url, tune.read_bytes())
    (tmp_path / "recipe.yaml").write_bytes(ask(server.url, "/recipe", **settings)[1])
    run("transcribe", tune, "--recipe", tmp_path / "recipe.yaml", "-o", tmp_path / "tune.mid")
    assert (tmp_path / "tune.mid").read_bytes() == ask(server.url, f"{path}/midi", **settings)[1]
    notes = mirost.Notes(json.loads(ask(server.url, f"{path}/notes", **settings)[1]))
    assert len(notes) and (notes.offset - notes.onset).min() > 0.339


@pytest.mark.parametrize(("recipe", "numbers"), [("default", [1, 2, 3, 4]), ("ost", [1, 2])])
def test_a_note_is_carried_its_own_partials(server, tune, recipe, numbers):
    path = upload(server.url, tune.read_bytes())
    note = {"midi": 64, "onset": 0.75, "offset": 1.0, "recipe": recipe}
    partials = json.loads(ask(server.url, f"{path}/partials", **note)[1])["partials"]
    found = [partial["hertz"] for partial in partials[: len(numbers)]]
    assert found == pytest.approx(329.6 * np.array(numbers), rel=0.02)
    assert partials[0]["share"] > 0.6


def test_any_recording_is_played_at_its_true_length(server):
    soundfile.write(file := io.BytesIO(), np.zeros((96_000, 6)), 192_000, format="AIFF")
    played = ask(server.url, f"{upload(server.url, file.getvalue())}/sound")[1]
    assert soundfile.info(io.BytesIO(played)).duration == 0.5


def test_a_prepared_recipe_needs_only_its_decoder(server, tune, monkeypatch):
    held, recipes = song.Song(tune), {name: server.studio.recipes[name] for name in ("live", "ost")}
    held.analysis("live", recipes["live"])
    held.prepare(recipes, lambda: True)
    monkeypatch.setattr(song, "Pipeline", None)
    notes = held.analysis("ost", recipes["ost"]).notes(recipes["ost"])
    assert notes == mirost.transcribe(tune, recipe="ost")


@pytest.mark.filterwarnings("ignore:.*cut short")
def test_old_songs_are_let_go(server, tune):
    first, *_ = (upload(server.url, tune.read_bytes()[:50_000]) for _ in range(3))
    assert ask(server.url, f"{first}/notes")[0] == 404
    assert len(list(server.studio.folder.iterdir())) == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_command_ends_quietly_and_deletes_the_uploads(tune, tmp_path, monkeypatch, number):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    words = [sys.executable, "-m", "mirost", "studio", "--no-browser", "--port", "0"]
    with subprocess.Popen(words, stdout=-1, stderr=-1, text=True) as process:
        try:
            upload(process.stdout.readline().split()[4], tune.read_bytes())
            assert list(tmp_path.rglob("upload"))
        finally:
            process.send_signal(number)
        assert process.communicate(timeout=60) == ("", "") and process.returncode == 0
    assert not list(tmp_path.glob("mirost-*"))


def test_a_taken_port_and_a_missing_extra_get_a_sentence(server, run, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    assert "is taken" in run("studio", "--no-browser", "--port", urlsplit(server.url).port).stderr
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "mirost[studio]" in run("studio").stderr


def test_the_page_names_no_other_site():
    for file in Path(routes.__file__).with_name("page").rglob("*.*"):
        text = file.read_text("utf-8").replace("http://www.w3.org/2000/svg", "")
        assert "http:" not in text and "https:" not in text
