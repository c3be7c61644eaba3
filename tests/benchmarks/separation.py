"""How well `mirost separate` recovers known parts."""

import tarfile
from collections import defaultdict

import numpy as np
import soundfile
import soxr
from bench import WORK
from pages import percent
from rendering import RATE, SECONDS, mixtures, render, sdr

import mirost
from mirost.notes import midi_to_hz
from mirost.notes.parts import is_drum, programs

HIGHEST_LOW = 59  # the piano's clips are split below middle C


def crossover(mix, midi):
    """A brick wall with no phase shift, which scores a decibel above Linkwitz-Riley's slope."""
    low = np.fft.rfftfreq(len(mix), 1 / RATE) < midi_to_hz(midi)
    return np.fft.irfft(np.fft.rfft(mix, axis=0) * low[:, None], len(mix), axis=0)


def mean_sdr(low, high, estimate):
    return (sdr(low, estimate) + sdr(high, low + high - estimate)) / 2


def decibels(values):
    return (f"{value:.1f}" for value in values)


def by_pitch(bench):
    rows = defaultdict(list)
    for kind, split, low, high in mixtures(bench.data / "training/midi"):
        mix = low + high
        found = mirost.separate(mix, range(split + 1), sample_rate=RATE).part
        filters = [mean_sdr(low, high, crossover(mix, split + 0.5 + n)) for n in range(-2, 13, 2)]
        rows[kind].append([mean_sdr(low, high, found), filters[1], max(filters)])
    rows["All"] = [row for some in rows.values() for row in some]
    yield "Mixtures", "`mirost separate`", "Crossover", "Best crossover", "mirost beats both on"
    for kind, some in rows.items():
        wins = sum(ours > best for ours, _, best in some)
        yield kind, *decibels(np.mean(some, axis=0)), f"{wins} of {len(some)}"


def of_piano(bench):
    rows = {"Low": [], "High": []}
    for sound in bench.sounds("piano"):
        *parts, rate = mirost.separate(sound, range(HIGHEST_LOW + 1))
        truth = mirost.read_notes(sound.with_suffix(".tsv"))
        for side, samples in zip(rows, parts, strict=True):
            found, is_low = mirost.transcribe(samples, sample_rate=rate), side == "Low"
            wanted = truth[(truth.midi <= HIGHEST_LOW) == is_low]
            if len(wanted) and len(found):
                scores = (mirost.evaluate(wanted, one) for one in (found, bench.notes(sound)))
                on_its_side = np.mean((found.midi <= HIGHEST_LOW) == is_low)
                rows[side].append([on_its_side, *(one["onset_recall"] for one in scores)])
    yield "Part", "On the right side", "On the worst clip", "True notes found", "Unseparated"
    for side, some in rows.items():
        on_its_side, *recalls = np.mean(some, axis=0)
        yield side, *map(percent, [on_its_side, np.min(some, axis=0)[0], *recalls])


def mono(path):
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return soxr.resample(sound.mean(axis=1), rate, RATE)


def scale_free_sdr(true, estimate):
    """A stem's gain in its mix is not known, so it is fitted."""
    return float(sdr(true * (true @ estimate) / (true @ true), estimate + 1e-12))


def recorded(bench):
    """Mixes, each with the recording of one of its parts that has the same name."""
    for part, name in (("voice", "singing"), ("bass", "bass")):
        for path in bench.sounds(name):
            if (song := bench.music / "song" / path.name).exists():
                stem, mix = mono(path), mono(song)
                mix, stem = mix[: len(stem)], stem[: len(mix)]
                # A track that was delayed or processed for the mix cannot be compared with it.
                if scale_free_sdr(stem, mix) > -10:
                    yield "recorded", part, mix, stem


def rendered(bench, count=6):
    """Excerpts of General MIDI arrangements that have drums, a bass and more."""
    with tarfile.open(bench.data / "training/scores/freedoom.tar.xz") as archive:
        archive.extractall(WORK / "bands", filter="data")
    for path in sorted((WORK / "bands").rglob("*.mid"))[::5]:
        notes = mirost.read_notes(path, drums=True)
        notes = notes[(notes.onset >= 30) & (notes.onset < 30 + SECONDS)]
        notes = notes.replace(
            onset=notes.onset - 30, offset=notes.offset.clip(max=45) - 30, pedal=None, beats=None
        )
        drums = is_drum(notes)
        bass = ~drums & (programs(notes) // 8 == 4)
        rows = {"drums": drums, "bass": bass, "other": ~drums & ~bass}
        if count and all(one.sum() > 10 for one in rows.values()):
            count -= 1
            stems = {part: render(notes[one], None).mean(axis=1) for part, one in rows.items()}
            for part, stem in stems.items():
                yield "rendered", part, sum(stems.values()), stem


def by_part(bench):
    scores = defaultdict(list)
    for source, part, mix, stem in [*recorded(bench), *rendered(bench)]:
        found = mirost.separate(mix, part=part, sample_rate=RATE).part[:, 0]
        before, after = scale_free_sdr(stem, mix), scale_free_sdr(stem, found)
        scores[f"{part.capitalize()}, {source}"].append([before, after])
    yield "Part", "Clips", "The mix itself", "`mirost separate`", "Least gain on a clip"
    for title, some in scores.items():
        yield title, len(some), *decibels([*np.mean(some, axis=0), np.diff(some).min()])
