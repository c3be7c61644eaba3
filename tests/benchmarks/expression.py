"""How well --bends and --pedal follow what was played, judged from the MIDI files that they write.

python tests/benchmarks/expression.py [--sung FOLDER]... [--pedalled FOLDER] [--performances FOLDER]
    [--timed RECORDING]
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

import mirost
from mirost.cli.tables import echo_table
from mirost.notes import hz_to_midi
from mirost.notes.pedal import is_down

RATE, SECONDS = 16_000, 20


def transcribed(recording, path, *refiners):
    recipe = {"extends": "default", "refiners": list(refiners)}
    mirost.save(mirost.transcribe(recording, recipe=recipe), path)
    return path


def played(path, *options):
    sound = path.with_suffix(".wav")
    words = f"fluidsynth -niq -r{RATE} -Ofloat -o synth.dynamic-sample-loading=1".split()
    subprocess.run([*words, *options, "-F", sound, FONT, path], check=True, capture_output=True)
    return sound


def in_tune_when_played(notes, truth, path):
    """The share within 20 cents once FluidSynth has played the notes and YIN has tracked them.

    YIN follows one line, so this means little for a mix.
    """
    import librosa

    mirost.save(notes, path, recipe={"writer": {"name": "midi", "program": 71}})
    sound = soundfile.read(played(path, "-R0", "-C0"))[0].mean(axis=1)
    hertz = librosa.yin(sound, fmin=70, fmax=1200, sr=RATE, frame_length=512, hop_length=80)
    times, sung = truth[truth[:, 1] > 0].T
    frames = np.rint(times * RATE / 80).astype(int).clip(max=len(hertz) - 1)
    misses = np.abs(hz_to_midi(hertz[frames]) - hz_to_midi(sung))
    sounding = ((notes.onset[:, None] <= times) & (times < notes.offset[:, None])).any(axis=0)
    return np.mean(misses[sounding & (misses <= 1.5)] <= 0.2)


def bends(folders, path):
    table = []
    for folder in folders:
        rows = []
        for truth in sorted(folder.glob("*.f0.tsv")):
            recording, row = truth.with_suffix("").with_suffix(".flac"), []
            for refiners in ((), ("bends",)):
                transcribed(recording, path, *refiners)
                row.append(mirost.evaluate(truth, path, evaluator="melody")["in_tune"])
            track = np.loadtxt(truth, skiprows=1)
            rows.append([*row, in_tune_when_played(mirost.read_notes(path), track, path)])
        table.append([folder.name, *np.mean(rows, axis=0)])
    echo_table(["within 20 cents", "plain", "--bends", "played and tracked"], table)


def likeness(one, other):
    """The correlation of two sound files' spectrograms."""
    from scipy.signal import stft

    sounds = [soundfile.read(path)[0].mean(axis=1) for path in (one, other)]
    count = min(map(len, sounds))
    spectra = [np.abs(stft(sound[:count], nperseg=1024)[2]).ravel() ** 0.5 for sound in sounds]
    return np.corrcoef(spectra)[0, 1]


def pedal(name, clips, folder):
    """`clips` are recordings with their true pedal."""
    rows = {"held down": [], "--pedal": [], "ring: 10": []}
    for recording, truth in clips:
        times = np.arange(0.005, soundfile.info(recording).duration, 0.01)
        plain, down = transcribed(recording, folder / "plain.mid"), is_down(truth, times)
        sound = played(plain)
        rows["held down"].append([down.mean(), np.nan, np.nan, np.nan])
        for label, ring in (("--pedal", 0), ("ring: 10", 10)):
            path = transcribed(recording, folder / "pedal.mid", {"name": "pedal", "ring": ring})
            found = mirost.read_notes(path).pedal
            found = np.zeros((0, 2)) if found is None else found
            same = mirost.evaluate(plain, path, pedal=True)["onset_offset_f1"]
            right, presses = np.mean(is_down(found, times) == down), len(found) / max(len(truth), 1)
            rows[label].append([right, presses, same, likeness(sound, played(path))])
    header = [name, "frames right", "presses for each true one", "same ends", "same sound"]
    echo_table(header, [[label, *np.mean(some, axis=0)] for label, some in rows.items()])


def recorded(folder):
    for truth in sorted(folder.glob("*.pedal.tsv")):
        yield truth.with_suffix("").with_suffix(".flac"), np.loadtxt(truth, skiprows=1, ndmin=2)


def rendered(performances, folder):
    """Excerpts with their own pedal, and every third without any."""
    for n, path in enumerate(sorted(performances.glob("*.mid"))[5::10]):
        notes = mirost.read_notes(path)
        notes = notes[notes.onset < SECONDS]
        spans = notes.pedal[notes.pedal[:, 0] < SECONDS * (n % 3 > 0)].clip(max=SECONDS + 1)
        mirost.save(notes.replace(pedal=spans, program=None), folder / "true.mid")
        yield played(folder / "true.mid"), spans


def timing(recording, path):
    def seconds(*flags):
        words = ["transcribe", recording, "-o", path, "--no-cache", "--force", *flags]
        began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, "-m", "mirost", *words], check=True, capture_output=True)
        return time.perf_counter() - began, sum(
            resource.getrusage(resource.RUSAGE_CHILDREN)[:2]
        ) - used

    best = {
        flag: np.min([seconds(*flag.split()) for _ in range(3)], 0)
        for flag in ("", "--bends", "--pedal")
    }
    rows = [[flag or "plain", *one, *(one / best[""])] for flag, one in best.items()]
    echo_table(["whole process", "seconds", "CPU seconds", "times plain", "in CPU"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sung", type=Path, action="append", help="NAME.flac with NAME.f0.tsv")
    parser.add_argument("--pedalled", type=Path, help="NAME.flac with NAME.pedal.tsv")
    parser.add_argument("--performances", type=Path, help="MIDI files with the pedal, to render")
    parser.add_argument("--timed", type=Path, help="a long recording")
    parser.add_argument("--soundfont", default="/usr/share/sounds/sf2/TimGM6mb.sf2")
    options = parser.parse_args()
    FONT = options.soundfont
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if options.sung:
            bends(options.sung, scratch / "a.mid")
        if options.pedalled:
            pedal("recorded", recorded(options.pedalled), scratch)
        if options.performances:
            pedal("rendered", rendered(options.performances, scratch), scratch)
        if options.timed:
            timing(options.timed, scratch / "a.mid")
