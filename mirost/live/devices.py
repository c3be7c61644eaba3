"""The microphone and MIDI ports, which need the extra `live`."""

from __future__ import annotations

import importlib
import os
import queue
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mirost.errors import MirostError, MirostWarning, suggest
from mirost.live.listener import Event
from mirost.readers.audio.mixing import Mixer

_PATIENCE = 3  # seconds without a sample, after which a device counts as unplugged


@contextmanager
def microphone(name: str | None) -> Iterator[tuple[Iterator[np.ndarray], float]]:
    """Yield the pieces and the rate of the input whose name holds `name`, or the default one."""
    arrived: queue.SimpleQueue[np.ndarray] = queue.SimpleQueue()
    sounddevice = _load("sounddevice")

    def receive(samples: np.ndarray, _count: int, _time: object, status: Any) -> None:
        if status.input_overflow:
            warnings.warn("The microphone lost samples.", MirostWarning, stacklevel=1)
        arrived.put(samples.copy())

    def pieces() -> Iterator[np.ndarray]:
        try:
            while True:
                yield arrived.get(timeout=_PATIENCE)
        except queue.Empty:
            raise MirostError("The microphone has stopped; check that it is plugged in.") from None

    inputs = [device for device in sounddevice.query_devices() if device["max_input_channels"]]
    if not inputs:
        raise MirostError(
            "There is no microphone; connect one, or pipe raw audio into 'mirost live -'."
        )
    try:
        with _hushed():
            if name is None:
                device = sounddevice.query_devices(kind="input")
            else:
                device = inputs[_find(name, [device["name"] for device in inputs], "microphone")]
            # An interface has the player on either of its first two inputs.
            channels = min(2, device["max_input_channels"])
            stream = sounddevice.InputStream(
                device=device["index"], channels=channels, latency="low", callback=receive
            )
            stream.start()
    except sounddevice.PortAudioError as error:
        raise MirostError(
            f"Cannot open the microphone ({error.args[0]}); choose another with --device."
        ) from None
    try:
        yield map(Mixer(channels), pieces()), stream.samplerate
    finally:
        stream.close()


@contextmanager
def midi_port(name: str) -> Iterator[Callable[[list[Event]], None]]:
    """Yield a function that plays events on the port whose name holds `name`, or on a "new" one."""
    rtmidi = _load("rtmidi")
    sounding: set[int] = set()
    try:
        with _hushed():
            port = rtmidi.MidiOut(name="mirost")
            if name == "new":
                port.open_virtual_port("mirost")
            else:
                port.open_port(_find(name, port.get_ports(), "MIDI port"))
    except (rtmidi.RtMidiError, NotImplementedError):
        raise MirostError(
            f"Cannot open the MIDI port '{name}' on this system; leave out --midi, or use --json."
        ) from None

    def play(events: list[Event]) -> None:
        for _, midi, velocity in events:
            port.send_message([0x90 if velocity else 0x80, midi, velocity])
            (sounding.add if velocity else sounding.discard)(midi)

    try:
        yield play
    finally:
        play([Event(0, midi, 0) for midi in sounding])
        port.close_port()


def _find(name: str, names: list[str], kind: str) -> int:
    for index in sorted(range(len(names)), key=lambda index: len(names[index])):
        if name.lower() in names[index].lower():
            return index
    raise MirostError(f"There is no {kind} '{name}'; {suggest(name, names)}")


def _load(module: str) -> Any:
    try:
        with _hushed():
            return importlib.import_module(module)
    except ImportError:
        # The extra leaves python-rtmidi out where it would have to be compiled.
        package = "python-rtmidi" if module == "rtmidi" else "'mirost[live]'"
        raise MirostError(f"Devices need more packages; run: pip install {package}") from None
    except OSError:
        raise MirostError(
            "There is no microphone without PortAudio; install it (libportaudio2 on Debian), or "
            "pipe raw audio into 'mirost live -'."
        ) from None


@contextmanager
def _hushed() -> Iterator[None]:
    """ALSA writes many lines to standard error while it looks for devices."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
