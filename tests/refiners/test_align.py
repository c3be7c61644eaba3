import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from scipy.optimize import linear_sum_assignment
from tones import render

import mirost
from mirost import Beats, MirostError, Notes
from mirost.refiners.align import following
from mirost.refiners.align.carrying import carry

RATE = 16_000


def duet(seed=0, bars=24):
    """A random tune in eighths over a bass in halves, at 120 a minute."""
    rng, scale = np.random.default_rng(seed), np.array([0, 2, 4, 5, 7, 9, 11, 12, 14, 16])
    tune = [(n / 4, (n + 1) / 4, 67 + rng.choice(scale)) for n in range(8 * bars)]
    bass = [(n, n + 1, 43 + rng.choice(scale)) for n in range(2 * bars)]
    parts = Notes(tune).replace(part="violin"), Notes(bass).replace(part="cello")
    return Notes.join(parts).replace(beats=Beats.steady(120, 0, 2 * bars), key="G")


def rubato(seconds):
    return 1 + 1.2 * seconds + 0.5 * np.sin(seconds / 2)


def perform(score, *spans, pause=0.0):
    """Spans of the score's seconds, one after another, freely."""
    pieces, now = [], 0.0
    for start, end in spans or [(0, score.offset.max())]:
        part = score.between(start, end, trim=True)
        times = {name: rubato(now + getattr(part, name) - start) for name in ("onset", "offset")}
        pieces.append(Notes.from_columns(times, midi=part.midi))
        now += end - start + pause
    return Notes.join(pieces)


def count(aligned):
    return [int((aligned.status == one).sum()) for one in ("matched", "missing", "extra")]


@given(st.integers(0, 10_000))
def test_the_plan_is_the_optimum_of_the_assignment_problem(seed):
    rng, reach = np.random.default_rng(seed), 0.4
    due, played = np.sort(rng.uniform(0, 5, 14)), np.sort(rng.uniform(0, 5, 11))
    costs = np.subtract.outer(due, played) ** 2
    partners = carry(
        due, np.zeros(14), played, np.zeros(11), lambda a, b: (a[:, None] - b) ** 2, reach
    )
    rows = np.flatnonzero(partners >= 0)
    savings = (reach**2 - costs).clip(0)
    assert len(set(partners[rows])) == len(rows)
    best = savings[linear_sum_assignment(savings, maximize=True)].sum()
    assert savings[rows, partners[rows]].sum() == pytest.approx(best)


def test_the_scores_notes_get_their_times_parts_bars_and_mistakes():
    score = duet()
    played = perform(score)
    wrong = np.arange(len(played)) == 51
    aligned = mirost.align(played.replace(midi=played.midi + wrong), score)
    assert count(aligned) == [len(score) - 1, 1, 1]
    written = aligned[aligned.status != "extra"]
    np.testing.assert_allclose(written.onset, rubato(written.position / 2), atol=0.01)
    assert sorted(written.part) == sorted(score.part)
    assert aligned[aligned.status != "matched"].bar.tolist() == [6, 6]
    np.testing.assert_allclose(aligned.beats.downbeats[:24], rubato(2 * np.arange(24)), atol=0.01)


@pytest.mark.parametrize(
    "spans",
    [[(16, 32)], [(0, 16), (0, 48)], [(0, 21), (16, 48)], [(0, 16), (32, 48)]],
    ids=["an excerpt", "a repeat", "going back", "a cut"],
)
def test_real_practice(spans):
    played = perform(score := duet(), *spans, pause=0.5)
    aligned = mirost.align(played, score)
    assert count(aligned) == [len(played), 0, 0]
    wanted = np.concatenate([2 * score.between(*span).onset for span in spans])
    assert aligned.position.tolist() == wanted.tolist()


def test_a_long_performance_is_followed_in_stretches(monkeypatch):
    played = perform(score := duet(), (0, 21), (16, 48))
    whole = mirost.align(played, score)
    monkeypatch.setattr(following, "_MOST_CELLS", 5000)
    assert mirost.align(played, score) == whole


@pytest.mark.parametrize("shift", [-12, -1, 5])
def test_another_key(shift):
    played = perform(score := duet())
    aligned = mirost.align(played.replace(midi=played.midi + shift), score)
    assert count(aligned) == [len(score), 0, 0]
    assert (7 * (aligned.key.sharps - score.key.sharps) - shift) % 12 == 0


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_another_piece_in_the_same_style_is_refused(seed):
    with pytest.raises(MirostError, match="same piece"):
        mirost.align(perform(duet(seed)), duet())


def test_a_cost_of_ones_own_is_used():
    def never_late(due, played):
        return np.where(played > due[:, None] + 0.05, np.inf, np.abs(due[:, None] - played))

    score = duet()
    late = np.arange(len(score)) == 0
    played = score.replace(onset=score.onset + 0.15 * np.roll(late, 50), beats=None)
    assert count(mirost.align(played, score))[1:] == [0, 0]
    assert count(mirost.align(played, score, cost=never_late))[1:] == [1, 1]


def test_sound_after_a_stretch_of_noise_blames_only_the_note_left_out():
    played = perform(score := duet(bars=6))
    sound = render(played[np.arange(len(played)) != 24], RATE, cents=-30)
    noise = np.random.default_rng(0).normal(0, 0.02, 5 * RATE)
    aligned = mirost.align(np.r_[noise, sound], score, sample_rate=RATE)
    assert count(aligned) == [len(score) - 1, 1, 0]
    np.testing.assert_allclose(aligned.onset, 5 + rubato(aligned.position / 2), atol=0.03)


@pytest.fixture
def lesson(tmp_path):
    played = perform(score := duet(bars=8), (4, 16))
    mirost.save(score, tmp_path / "score.musicxml")
    wrong = np.arange(len(played)) == 23
    mirost.save(played.replace(midi=played.midi + wrong), tmp_path / "take.mid")
    return tmp_path / "take.mid", tmp_path / "score.musicxml"


def test_the_command_prints_the_counts_and_the_bars_and_draws(run, lesson):
    printed = run("align", *lesson, "--plot").stdout.splitlines()
    assert printed[:3] == ["matched\t59", "missing\t1", "extra\t1"]
    assert printed[-1].split("\t") == ["5", "0:06", "1", "1"]
    assert lesson[0].with_suffix(".alignment.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("extension", ["tsv", "json", "jams", "midi", "musicxml"])
def test_every_format_holds_the_mistakes(run, lesson, extension):
    path = lesson[0].with_name(f"out.{extension}")
    assert run("align", *lesson, "-o", path).exit_code == 0
    assert count(mirost.load(path)) == [59, 1, 1]
    if extension == "musicxml":
        heads = etree.parse(path).findall(".//notehead")
        assert len({head.text for head in heads}) == len({h.get("color") for h in heads}) == 2
        assert set(mirost.load(path).value) == {0.5, 2}


def test_a_score_takes_one_player_out(tmp_path):
    mirost.save(score := duet(bars=4), tmp_path / "score.mid")
    violin, cello = (
        render(perform(score[score.part == name], (0, 8)), RATE, 11) for name in ("violin", "cello")
    )
    soundfile.write(tmp_path / "duet.wav", violin + cello, RATE, "FLOAT")
    part, _, _ = mirost.separate(tmp_path / "duet.wav", part="violin", score=tmp_path / "score.mid")
    assert np.sum((part[:, 0] - violin) ** 2) < 0.25 * np.sum(cello**2)
    with pytest.raises(mirost.RecipeError, match=r"choose from cello, violin\.$"):
        mirost.separate(tmp_path / "duet.wav", part="drums", score=tmp_path / "score.mid")


def test_training_takes_only_the_stretches_that_follow_the_score(tmp_path):
    pytest.importorskip("torch")
    from mirost.learning.labels import notes_of, sure_notes

    played = perform(score := duet(bars=8))
    mirost.save(score, tmp_path / "take.score.mid")
    kept = (played.onset < 13) | (played.onset > 16) | (played.midi < 60)
    soundfile.write(tmp_path / "take.wav", render(played[kept], RATE), RATE)
    notes = notes_of(tmp_path / "take.wav", tmp_path / "take.score.mid")
    assert mirost.evaluate(played.between(0, 8), sure_notes(notes, 0, 8))["onset_f1"] == 1
    assert sure_notes(notes, 12, 17) is None
