"""Making songs, and training their two models, tiny."""

import shutil
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile
from tones import RATE as TONE_RATE
from tones import TUNE, render

import mirost

torch = pytest.importorskip("torch", reason="needs the extra 'train'")

from mirost.frontends.song import Song  # noqa: E402
from mirost.learning.song import backings, grooves, kits  # noqa: E402
from mirost.learning.song.examples import make_example  # noqa: E402
from mirost.learning.song.mixing import Desk  # noqa: E402
from mirost.learning.song.scenes import SCENES, Studio, produce  # noqa: E402
from mirost.learning.synthesis.instruments import Instrument, prepare_sample  # noqa: E402
from mirost.learning.synthesis.sampler import Label  # noqa: E402
from mirost.learning.synthesis.scenes import Material  # noqa: E402
from mirost.learning.train import restore  # noqa: E402
from mirost.model.file import Model  # noqa: E402
from mirost.model.inputs import with_rises  # noqa: E402

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


@pytest.fixture
def studio(song):
    tones = {midi: render(mirost.Notes([(0, 2, midi)])) for midi in (30, 45, 60, 80)}
    samples = [prepare_sample(tone, TONE_RATE, midi, 0.5) for midi, tone in tones.items()]
    material = Material([Instrument("test", "piano", samples)], [])
    band = backings.Band(render(TUNE, Song.rate, 12), [], [], np.arange(200) / 8)
    return Studio(material, [], [], [band], [song], [song])


@pytest.mark.parametrize("scene", SCENES)
def test_scenes_are_finite_and_say_which_parts_they_know(studio, scene):
    (audio, labels), (again, _), (_, others) = (
        produce(np.random.default_rng(seed), studio, scene) for seed in (1, 1, 3)
    )
    np.testing.assert_array_equal(audio, again)
    assert 0.1 < np.abs(audio).max() < 1
    assert any([*labels.values(), *others.values()]) == (scene != "chamber")
    assert make_example(audio, labels, Song())["drums_known"].all() == (scene != "over_a_record")


@pytest.mark.parametrize("seed", range(4))
def test_no_note_is_labelled_in_a_stop(seed):
    desk, mix = Desk(np.random.default_rng(seed), 8 * Song.rate), np.ones(8 * Song.rate)
    desk.labels["drums"] = [Label(time, time + 0.1, 36, 1) for time in np.arange(0.1, 8, 0.25)]
    desk.labels["bass"] = [Label(0.1, 8, 40, 1)]
    desk._stop(mix)
    assert 0.1 < np.mean(mix < 0.01) * 8 < 3.5
    hits = np.array([hit.onset for hit in desk.labels["drums"]])
    assert mix[(hits * Song.rate).astype(int)].min() > 0.1
    assert len(hits) >= np.sum(mix[(np.arange(0.1, 8, 0.25) * Song.rate).astype(int)] == 1) - 1
    for note in desk.labels["bass"]:
        first, last = int(note.onset * Song.rate), int((note.offset - 0.03) * Song.rate)
        assert mix[first + 1 : last].min() > 0.1


def test_hits_sound_at_their_labels(tmp_path):
    late = np.r_[np.zeros(2000), np.exp(-np.arange(4000) / 300) * np.sin(np.arange(4000))]
    soundfile.write(tmp_path / "040_v0101.wav", late, TONE_RATE)
    drums, part = list(kits.load_kit(tmp_path)), [mirost.Note(0.5, 0.6, 40), mirost.Note(1, 2, 5)]
    audio, labels = kits.play_drums(np.random.default_rng(0), drums, part, 2 * Song.rate)
    assert [(label.onset, label.midi) for label in labels] == [(0.5, 38)]
    start = np.argmax(np.abs(audio) > 0.2 * np.abs(audio).max()) / Song.rate
    assert start == pytest.approx(0.5, abs=0.004)


def quarters(channel, key, program=0):
    track = mido.MidiTrack([mido.Message("program_change", channel=channel, program=program)])
    for _ in range(16):
        track.append(mido.Message("note_on", channel=channel, note=key, velocity=100))
        track.append(mido.Message("note_off", channel=channel, note=key, time=480))
    return track


def test_a_take_follows_the_pulse(tmp_path):
    mido.MidiFile(tracks=[quarters(9, 36)]).save(take := tmp_path / "take.mid")
    part = grooves.groove(np.random.default_rng(2), [take], np.arange(100) * 0.1)
    np.testing.assert_allclose(sorted(note.onset for note in part), np.arange(25) * 0.4)


@pytest.mark.skipif(
    not (shutil.which("fluidsynth") and SOUNDFONT.exists()), reason="needs fluidsynth and TimGM6mb"
)
def test_a_band_is_rendered_without_its_bass_and_drums(tmp_path):
    tracks = [quarters(0, 81, 73), quarters(1, 33, 33), quarters(9, 36)]
    mido.MidiFile(tracks=tracks).save(path := tmp_path / "band.mid")
    (band,) = backings.render_bands([path], SOUNDFONT)
    assert [note[:3] for note in band.bass[:2]] == [(0, 0.5, 33), (0.5, 1, 33)]
    assert {note.midi for note in band.drums} == {36}
    power = np.abs(np.fft.rfft(band.audio[: 4 * Song.rate])) ** 2
    assert power[: 4 * 200].sum() < 0.01 * power.sum()
    assert backings.harmony_of(band.audio, Song.rate, 0)(1.0).argmax() == 81 % 12


def test_both_models_train_and_a_recipe_can_name_them(run, song, tmp_path):
    size = ["--clips", 2, "--steps", 2, "--work", tmp_path / "work", "-j1"]
    for task, start in (("lines", ["--from", "default"]), ("drums", ["--width", 8])):
        result = run("train", "--task", task, "-o", tmp_path / f"{task}.npz", *start, *size)
        assert result.exit_code == 0, result.stderr
    assert len(list((tmp_path / "work").glob("songs-*"))) == 2  # each has its own scenes
    models = {task: tmp_path / f"{task}.npz" for task in ("lines", "drums")}
    found = mirost.unmix(song, recipe={"extends": "song", "unmixer": models})
    # Untrained, each line takes any note for its own.
    assert found.layers["voice"][:, 20].argmax() + 21 in (50, 60)
    result = run("transcribe", song, "--set", f"cost.model={models['lines']}")
    assert (result.exit_code, "is a model of lines" in result.stderr) == (2, True)


def test_a_model_of_seven_drums_goes_on_as_it_was_and_gains_two(run, song, tmp_path):
    old = Path(__file__).parents[1] / "stored" / "v2" / "drums.npz"
    size = ["--clips", 2, "--steps", 2, "--pace", 1e-6, "-j1"]
    result = run("train", "--from", old, "-o", new := tmp_path / "new.npz", *size)
    assert result.exit_code == 0, result.stderr
    before, after = (
        mirost.unmix(song, recipe={"extends": "song", "unmixer": {"drums": model}})
        for model in (old, new)
    )
    before, after = before.layers["drums_onset"], after.layers["drums_onset"]
    known = before.any(axis=1)
    np.testing.assert_allclose(after[known], before[known], atol=0.003)
    assert (21 + np.flatnonzero(after.any(axis=1) & ~known)).tolist() == [54, 70]


@pytest.mark.parametrize("task", ["lines", "drums"])
def test_the_8_bit_graphs_agree_with_their_float_weights(studio, task):
    example = make_example(*produce(np.random.default_rng(1), studio, "band"), Song())
    heard, bands = (example[name].astype(np.float32) for name in ("heard", "bands"))
    model = Model.load(task)
    with torch.no_grad():
        if task == "lines":
            exact = restore(model)(torch.tensor(heard)[None])[0].permute(2, 1, 0).sigmoid().numpy()
            quick = model.run(long=heard[:, 0], short=heard[:, 1])
            quick = torch.tensor(quick).sigmoid().numpy()
        else:
            exact = restore(model)(torch.tensor(bands)[None])[0].flatten(1).T.sigmoid().numpy()
            quick = model.run(bands=with_rises(bands))[:, 0]
    likely = np.maximum(quick[0], exact[0]) > 0.1
    assert np.abs(quick[0] - exact[0])[likely].mean() < 0.08
