"""How much the notes change with the way a performance was saved.

python tests/benchmarks/robustness.py RECORDING...
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import soxr

sys.path.insert(0, str(Path(__file__).parents[1]))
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", nargs="+", type=Path)
    parser.add_argument("--recipe", default="default")
    arguments = parser.parse_args()
    scores = {name: [] for name in FORMS}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "recording"

        def notes(save, samples):
            save(path, samples)
            return mirost.transcribe(path, recipe=arguments.recipe, cache=False, jobs=1)

        for recording in arguments.recordings:
            samples, rate = soundfile.read(
                recording, 30 * soundfile.info(recording).samplerate, always_2d=True
            )
            samples = soxr.resample(samples.mean(axis=1), rate, RATE)
            samples *= 0.5 / np.abs(samples).max()
            clean = notes(saved(), samples)
            for name, save in FORMS.items():
                scores[name].append(mirost.evaluate(clean, notes(save, samples))["onset_f1"])
    print("| Saved as | Mean | Worst |\n|---|---|---|")
    for name, values in scores.items():
        print(f"| {name} | {np.mean(values):.3f} | {min(values):.3f} |")


if __name__ == "__main__":
    main()
