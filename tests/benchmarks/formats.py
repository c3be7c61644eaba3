"""How much the notes change with the way a performance was saved."""

import tempfile
from pathlib import Path

import numpy as np
import soundfile
import soxr
from encoding import encode
from tones import RATE

import mirost


def saved(change=lambda x: x, subtype="PCM_16", kind="WAV"):
    def save(path, samples):
        with soundfile.SoundFile(
            path, "w", RATE, change(samples).ndim, subtype, format=kind
        ) as file:
            for piece in np.array_split(change(samples), 100):  # libvorbis takes little at a time
                file.write(piece)

    return save


def encoded(like, kilobits):
    return lambda path, samples: encode(path, samples, like, 1000 * kilobits)


FORMS = {
    "MP3, 128 kbit/s": encoded("lame.mp3", 128),
    "MP3, 64 kbit/s, 22 kHz, no header": encoded("headerless.mp3", 64),
    "AAC, 96 kbit/s": encoded("aac.m4a", 96),
    "Opus, 64 kbit/s": encoded("opus.opus", 64),
    "Vorbis": saved(subtype="VORBIS", kind="OGG"),
    "WMA, 128 kbit/s": encoded("wma.wma", 128),
    "40 dB quieter, 16 bits": saved(lambda x: x / 100),
    "60 dB quieter, 24 bits": saved(lambda x: x / 1000, "PCM_24"),
    "80 dB quieter, float": saved(lambda x: x / 10_000, "FLOAT"),
    "DC offset of 0.3": saved(lambda x: x + 0.3),
    "Right channel only": saved(lambda x: np.c_[0 * x, x]),
    "One side inverted": saved(lambda x: np.c_[x, -x]),
}


def notes_after(save, samples):
    with tempfile.TemporaryDirectory() as folder:
        save(path := Path(folder, "recording"), samples)
        return mirost.transcribe(path, cache=False, jobs=1)


def changes(bench):
    sounds = bench.sounds("piano")[::4]
    sounds += [bench.sounds(name)[0] for name in ("ensemble", "guitar", "voice")]
    scores = {name: [] for name in FORMS}
    for sound in sounds:
        samples, rate = soundfile.read(sound, always_2d=True)
        samples = soxr.resample(samples[: 30 * rate].mean(axis=1), rate, RATE)
        samples *= 0.5 / np.abs(samples).max()
        clean = notes_after(saved(), samples)
        for name, save in FORMS.items():
            scores[name].append(mirost.evaluate(clean, notes_after(save, samples))["onset_f1"])
    yield "Saved as", "Mean", "Worst"
    for name, values in scores.items():
        yield name, np.mean(values), min(values)
