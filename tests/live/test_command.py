import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import click
import numpy as np
import pytest
from click.testing import CliRunner
from tones import TUNE, render

import mirost
from mirost.cli import cli
from mirost.live import devices
from mirost.live.listener import Event
from mirost.live.terminal import Roll

AUDIO = render(TUNE, 16_000, seconds=1.4)
RAW = (AUDIO * 32_767).astype("<i2").tobytes()
FIRST_NOTES = {50, 60, 64, 67}


@pytest.fixture
def live(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda words, data=RAW: CliRunner().invoke(
        cli, f"live {words}", data, catch_exceptions=False
    )


def fake_microphones(monkeypatch, *names):
    """Each delivers the audio, and is then unplugged."""
    listed = [{"name": name, "index": n, "max_input_channels": 1} for n, name in enumerate(names)]
    opened = []

    def stream(device, callback, **_):
        def start():
            for piece in np.array_split(AUDIO[:, None], 50):
                callback(piece, len(piece), None, SimpleNamespace(input_overflow=False))

        opened.append(device)
        return SimpleNamespace(start=start, close=opened.reverse, samplerate=16_000)

    module = SimpleNamespace(
        query_devices=lambda kind=None: listed[0] if kind else listed,
        InputStream=stream,
        PortAudioError=OSError,
    )
    monkeypatch.setitem(sys.modules, "sounddevice", module)
    monkeypatch.setattr(devices, "_PATIENCE", 0)
    return opened


def test_a_pipe_becomes_json_lines_and_a_file(live, tmp_path):
    stereo = np.repeat(render(TUNE, 44_100, seconds=1.4), 2).astype("<f4").tobytes()
    result = live("- --json --rate 44100 --channels 2 --encoding f32", stereo)
    events = [json.loads(line) for line in result.stdout.splitlines()]
    starts = [event for event in events if event["type"] == "on"]
    assert {event["midi"] for event in starts} >= FIRST_NOTES and len(events) == 2 * len(starts)
    assert all(event["time"] < event["heard"] and event["velocity"] > 0 for event in starts)
    (saved,) = tmp_path.glob("live-*.mid")
    assert set(mirost.read_notes(saved).midi) >= FIRST_NOTES


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_events_come_while_the_pipe_is_open_and_an_interrupt_saves(tmp_path, number):
    words = [sys.executable, "-m", "mirost", "live", "-", "-o", tmp_path / "take.tsv"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(RAW)
        process.stdin.flush()
        next(line for line in process.stdout if json.loads(line)["midi"] == 67)
        process.send_signal(number)
        assert process.wait(60) == 0
    assert set(mirost.read_notes(tmp_path / "take.tsv").midi) >= {50, 60, 64}


def test_what_a_microphone_heard_is_saved_even_if_it_is_unplugged(live, monkeypatch):
    opened = fake_microphones(monkeypatch, "Built-in", "USB Audio")
    result = live("--device usb -o take.mid")
    assert opened == [1] and result.exit_code == 1 and "plugged in" in result.stderr
    assert set(mirost.read_notes("take.mid").midi) >= FIRST_NOTES


def test_no_device_is_one_sentence(live, monkeypatch, tmp_path):
    fake_microphones(monkeypatch)
    result = live("-o take.mid")
    assert result.exit_code == 1 and result.stderr.count("\n") == 1
    assert "no microphone" in result.stderr and not list(tmp_path.iterdir())
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    assert "mirost[live]" in live("").stderr


def test_a_midi_port_gets_an_end_for_every_start(live, monkeypatch):
    sent, opened = [], []
    port = SimpleNamespace(
        get_ports=lambda: ["Through", "FluidSynth"],
        open_port=opened.append,
        send_message=sent.append,
        close_port=lambda: None,
    )
    module = SimpleNamespace(MidiOut=lambda name: port, RtMidiError=OSError)
    monkeypatch.setitem(sys.modules, "rtmidi", module)
    assert live("- --midi fluid").exit_code == 0 and opened == [1]
    starts, ends = (sorted(m[1] for m in sent if m[0] == status) for status in (0x90, 0x80))
    assert starts == ends and set(starts) >= FIRST_NOTES
    assert "no MIDI port 'organ'" in live("- --midi organ").stderr


@pytest.mark.parametrize(
    ("words", "data", "code", "cause"),
    [
        ("-", b"RIFF\0\0\0\0WAVEfmt " + RAW, 1, "header"),
        ("- --encoding f32", RAW, 1, "--encoding"),
        ("--rate 8000", RAW, 2, "add -"),
        ("- -o take.wav", RAW, 2, ".mid"),
        (f"- -o {os.devnull}/take.mid", RAW, 1, "Cannot write"),
        ("-", bytes(9000), 0, "No note"),
    ],
    ids=range(6),
)
def test_what_cannot_work_is_said_at_once(live, tmp_path, words, data, code, cause):
    result = live(words, data)
    assert result.exit_code == code and cause in result.stderr
    assert not result.stdout and not list(tmp_path.iterdir())


@pytest.mark.parametrize("columns", [40, 120])
def test_the_terminal_shows_a_note_above_its_key(monkeypatch, columns):
    written = []
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((columns, 24)))
    roll = Roll(SimpleNamespace(write=written.append, flush=lambda: None, fileno=lambda: 2))
    roll.show([Event(0.1, 60, 90)], 0.2)
    roll.show([], 0.3)
    (struck, keys), (held, _) = (click.unstyle(text).lstrip("\r").split("\n") for text in written)
    assert struck.index("█") == held.index("┃") == keys.index("4")
    assert struck.endswith("C4") and len(struck) < columns
