"""Alignment on recordings and performances whose times are known."""

import functools
import json
import re
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import peers
from bench import means_of_halves
from pages import KEEP, figure, percent

import mirost
from mirost.notes import note_number
from mirost.refiners.align import report
from mirost.refiners.align.matching import Match
from mirost.refiners.align.score import Score

PAIR = re.compile(
    r"snote\([^,]+,\[(\w),(\w+|#+)\],(-?\d+),.*?,([-\d.e]+),[-\d.e]+,\[[^\]]*\]\)"
    r"-note\([^,]+,(?:\[\w,[\w#]+\],-?\d+|\d+),(\d+)"
)
TITLES = {
    "piano": "`piano`",
    "chorales": "Chorales",
    "fugue": "A fugue",
    "matches": "Performances as MIDI",
}
SIGNS = {"n": 0, "b": -1, "bb": -2, "#": 1, "##": 2, "x": 2}


def cases(music):
    """By set: each performance's file, its score, and rows of a position and its true time."""
    found = {name: [] for name in TITLES}
    for path in sorted(music.glob("piano/*.score.tsv")):
        table = np.genfromtxt(path, names=True, delimiter="\t")
        table = table[np.isfinite(table["position"])]
        position = table["position"] - np.floor(table["position"].min())
        # These scores have no values, so each note lasts until the next position.
        places = np.unique(position)
        ends = np.append(places, places[-1] + 1)[np.searchsorted(places, position) + 1]
        score = mirost.Notes(zip(position / 2, ends / 2, table["midi"], strict=True))
        truth = [(one, np.median(table["onset"][position == one])) for one in places]
        found["piano"].append((beside(path, "flac", "ogg"), score, np.array(truth)))
    for path in sorted([*music.glob("alignment/*.times.tsv"), *music.glob("matches/*.times.tsv")]):
        played, score = beside(path, "ogg", "mid"), beside(path, "score.mid", "score.musicxml")
        name = (
            "matches"
            if played.suffix == ".mid"
            else "chorales"
            if "bach10" in path.name
            else "fugue"
        )
        found[name].append((played, mirost.load(score), np.loadtxt(path, skiprows=1)))
    return found


def beside(path, *endings):
    stem = path.name.rsplit(".", 2)[0]
    return next(one for end in endings if (one := path.with_name(f"{stem}.{end}")).exists())


def within(position, onset, truth):
    """The share of the positions whose notes' median time is within 50 ms."""
    own = [onset[np.abs(position - one) < 0.003] for one in truth[:, 0]]
    times = np.array([np.median(one) if len(one) else np.inf for one in own])
    return np.mean(np.abs(times - truth[:, 1]) <= 0.05)


def without_transport(passage, places, midi, played, cost, evidence):
    return Match(passage, np.full(len(midi), -1), passage.time_of(places), np.ones(len(midi), bool))


def pair_f_measure(aligned, path, truth):
    """Against the published pairs. Those count in beats, and may start from another zero."""
    text = path.with_suffix(".match").read_text()
    units, rate = (float(re.search(rf"midiClock{n},(\d+)", text)[1]) for n in ("Units", "Rate"))
    midi, beat, time = np.array(
        [
            (
                note_number(step + octave) + SIGNS[sign],
                float(at),
                int(tick) * rate / units / 1e6,
            )
            for step, sign, octave, at, tick in PAIR.findall(text)
        ]
    ).T
    rough = np.interp(time, truth[:, 1], truth[:, 0])
    position = beat * 2 ** np.round(np.log2(np.polyfit(beat, rough, 1)[0]))
    position += np.round(4 * np.median(rough - position)) / 4
    matched = aligned[aligned.status == "matched"]
    ours = np.unique(np.column_stack([matched.midi, matched.position, matched.onset]), axis=0)
    wanted = np.column_stack([midi, position, time])
    hits = sum((np.abs(ours - one) < [0.5, 0.02, 0.004]).all(axis=1).any() for one in wanted)
    return 2 * hits / (len(wanted) + len(ours))


def wrong_notes(path, score):
    """Of the middle third: the moved notes that are extra, and the others that are matched."""
    played = mirost.load(path)
    played = played[len(played) // 3 : 2 * len(played) // 3]
    moved = np.arange(len(played)) % 30 == 15
    midi = played.midi + moved * np.resize([1, -1, 1], len(played))
    aligned = mirost.align(played.replace(midi=midi), score)
    extra = {(round(one.onset, 3), one.midi) for one in aligned[aligned.status == "extra"]}
    is_extra = np.array(
        [(round(t, 3), m) in extra for t, m in zip(played.onset, midi, strict=True)]
    )
    return is_extra[moved].mean(), 1 - is_extra[~moved].mean()


def start_peer():
    command = [
        peers.installed("sync") / "python",
        Path(__file__).with_name("sync_toolbox.py"),
    ]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def peer_times(peer, path, score):
    with tempfile.TemporaryDirectory() as folder:
        mirost.save(score, notes := Path(folder, "score.csv"))
        print(json.dumps([str(path), str(notes)]), file=peer.stdin, flush=True)
        return np.interp(score.onset, *json.loads(peer.stdout.readline()))


def measure(path, score, truth, peer):
    aligned = mirost.align(path, score)
    own = aligned[aligned.status != "extra"]
    row = {"within 50 ms": within(own.position, own.onset, truth)}
    with mock.patch.object(report, "match", without_transport):
        coarse = mirost.align(path, score)
    row["without transport"] = within(coarse.position, coarse.onset, truth)
    if path.suffix == ".mid":
        row["pairs"] = pair_f_measure(aligned, path, truth)
        row["moved are extra"], row["others are matched"] = wrong_notes(path, score)
        return row
    row |= {status: np.mean(aligned.status == status) for status in ("missing", "extra")}
    if peer:
        position = Score(score).notes.position
        row["Sync Toolbox"] = within(position, peer_times(peer, path, score), truth)
    return row


@functools.cache
def measured(bench):
    """By set and then by measure: the means of all its files, and of each half."""
    peer, found = bench.peers and start_peer(), {}
    for name, listed in cases(bench.music).items():
        rows = [measure(*case, peer) for case in listed]
        found[name] = {key: means_of_halves([row[key] for row in rows]) for key in rows[0]}
    return found


def accuracy(bench):
    yield "Set", "mirost", "On the other half", "Without transport", "Sync Toolbox"
    for name, means in measured(bench).items():
        whole, _, other = means["within 50 ms"]
        theirs = means.get("Sync Toolbox", [KEEP])[0]
        yield TITLES[name], whole, other, means["without transport"][0], theirs


def mistakes(bench):
    found = measured(bench)
    played = {key: means[0] for key, means in found["matches"].items()}
    yield "Measure", "Result"
    yield "F-measure of the pairs of notes, against the published pairs", figure(played["pairs"])
    yield "Moved notes that are called extra", percent(played["moved are extra"])
    yield "Other notes that are matched", percent(played["others are matched"])
    for name in ("piano", "chorales"):
        for status in ("missing", "extra"):
            yield (
                f"Called {status} in faultless recordings: {name}",
                f"{found[name][status][0]:.1%}",
            )
