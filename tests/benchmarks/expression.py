"""How well --bends and --pedal follow what was played, judged from the MIDI files."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from bench import with_refiners
from pages import figure
from rendering import SOUNDFONT

import mirost
from mirost.notes import hz_to_midi
from mirost.notes.pedal import is_down

RATE, SECONDS = 16_000, 20


def transcribed(recording, path, *refiners):
    mirost.save(mirost.transcribe(recording, recipe=with_refiners(*refiners), jobs=1), path)
    return path


def played(path, *options):
    sound = path.with_suffix(".wav")
    words = f"fluidsynth -niq -r{RATE} -Ofloat -o synth.dynamic-sample-loading=1".split()
    subprocess.run(
        [*words, *options, "-F", sound, SOUNDFONT, path], check=True, capture_output=True
    )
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


def bends(bench):
    yield "", "Without", "With `--bends`", "Played and tracked again"
    for name, title in (("singing", "Voices alone"), ("song", "The same in their mixes")):
        with tempfile.TemporaryDirectory() as folder:
            truths = sorted((bench.music / name).glob("*.f0.tsv"))
            rows = [in_tune(truth, Path(folder, "sung.mid")) for truth in truths]
        plain, bent, tracked = (figure(mean, 2) for mean in np.mean(rows, axis=0))
        yield title, plain, bent, tracked if name == "singing" else ""


def in_tune(truth, path):
    recording, shares = truth.with_suffix("").with_suffix(".flac"), []
    for refiners in ((), ("bends",)):
        transcribed(recording, path, *refiners)
        shares.append(mirost.evaluate(truth, path, evaluator="melody")["in_tune"])
    track = np.loadtxt(truth, skiprows=1)
    return *shares, in_tune_when_played(mirost.read_notes(path), track, path)


def likeness(one, other):
    """The correlation of two sound files' spectrograms."""
    from scipy.signal import stft

    sounds = [soundfile.read(path)[0].mean(axis=1) for path in (one, other)]
    count = min(map(len, sounds))
    spectra = [np.abs(stft(sound[:count], nperseg=1024)[2]).ravel() ** 0.5 for sound in sounds]
    return np.corrcoef(spectra)[0, 1]


def pedal_rows(name, clips, folder):
    """`clips` are recordings with their true pedal."""
    rows = {"always down": [], "`--pedal`": [], "with `ring: 10`": []}
    for recording, truth in clips:
        times = np.arange(0.005, soundfile.info(recording).duration, 0.01)
        plain, down = transcribed(recording, folder / "plain.mid"), is_down(truth, times)
        sound = played(plain)
        rows["always down"].append([down.mean(), np.nan, np.nan, np.nan])
        for label, ring in (("`--pedal`", 0), ("with `ring: 10`", 10)):
            path = transcribed(recording, folder / "pedal.mid", {"name": "pedal", "ring": ring})
            found = mirost.read_notes(path).pedal
            found = np.zeros((0, 2)) if found is None else found
            same = mirost.evaluate(plain, path, pedal=True)["onset_offset_f1"]
            right, presses = np.mean(is_down(found, times) == down), len(found) / max(len(truth), 1)
            rows[label].append([right, presses, same, likeness(sound, played(path))])
    for label, some in rows.items():
        yield f"{name}: {label}", *map(figure, np.mean(some, axis=0), (2, 1, 2, 3))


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


def pedal(bench):
    yield "", "Frames right", "Presses for each true one", "Same ends", "Same sound"
    with tempfile.TemporaryDirectory() as name:
        folder, performances = Path(name), bench.data / "training/midi/vienna4x22"
        yield from pedal_rows("`grand`", recorded(bench.music / "grand"), folder)
        yield from pedal_rows("Vienna", rendered(performances, folder), folder)
