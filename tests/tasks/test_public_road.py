"""What built-in stages can do, anyone's can; and no road gives another result than the next."""

import json
from dataclasses import replace

import mido
import numpy as np
import pytest
import soundfile
from pieces import piece
from tones import RATE, TUNE, render

import mirost
from mirost.core.recipe import Recipe
from mirost.live.listener import Listener
from mirost.plugins import load_plugins
from mirost.testing import check_stage


class Quieter:
    """A reader that changes the samples, and passes the fingerprint on."""

    def __init__(self, *, gain: float = 1.0):
        self.gain = gain

    def __call__(self, path):
        signal = mirost.readers.Audio()(path)
        return replace(signal, read=lambda rate: (self.gain * one for one in signal.read(rate)))


class Hooks:
    @mirost.hookimpl
    def mirost_readers(self):
        return {"quieter": Quieter}


def test_the_cache_heeds_a_readers_options(song, cache_folder):
    def peak(gain):
        recipe = {"extends": "ost", "reader": {"name": "quieter", "gain": gain}}
        return mirost.spectra(song, recipe=recipe, plugins=[Hooks()]).values.max()

    assert peak(0.5) == pytest.approx(peak(1) / 2)
    assert len(list(cache_folder.glob("*.h5"))) == 2


def test_check_stage_sees_one_fingerprint_for_other_samples():
    with pytest.raises(AssertionError, match=r"another fingerprint.*gain=1.0 and gain=0.5"):
        check_stage("reader", Quieter)


class Loudest:
    takes, gives = mirost.Signal, mirost.Notes

    def __call__(self, signal):
        samples = signal.samples(8000)
        hertz = np.abs(np.fft.rfft(samples)).argmax() * 8000 / len(samples)
        return mirost.Notes([(n / 2, n / 2 + 0.4, mirost.hz_to_midi(hertz)) for n in range(16)])


def test_a_result_straight_from_the_signal_needs_no_other_stage(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.sin(2 * np.pi * 440 * np.arange(64_000) / 8000), 8000)
    recipe = {"reader": "audio", "decoder": Loudest, "refiners": [{"name": "beats", "tempo": 120}]}
    notes = mirost.run(tmp_path / "a.wav", recipe)
    assert set(notes.midi) == {69} and notes.beats.tempo == pytest.approx(120, abs=1)
    mirost.save(notes, tmp_path / "a.tsv")
    assert mirost.tune(tmp_path, recipe=recipe)[0].test["onset_f1"] == 1
    check_stage("decoder", Loudest)


def test_a_decoder_can_take_spectra(song):
    class Count:
        takes = mirost.Spectra

        def __call__(self, blocks):
            return sum(map(len, blocks))

    recipe = {"reader": "audio", "frontend": "stft", "decoder": Count}
    assert mirost.run(song, recipe) == len(mirost.spectra(song, recipe=recipe))
    check_stage("decoder", Count)


def test_anyones_decoder_runs_live():
    class Once:
        def __call__(self, blocks):
            return self.assemble(np.concatenate(list(self.events(blocks))))

        def events(self, blocks):
            rows = {3: [[0.1, 60, 1]], 9: [[0.2, 60, 0]]}
            return (np.reshape(rows.get(n, []), (-1, 3)) for n, _ in enumerate(blocks))

        def assemble(self, rows):
            return mirost.Notes([(rows[0, 0], rows[1, 0], rows[0, 1])])

    listener = Listener(Recipe.load({"extends": "ost", "decoder": Once}, load_plugins()))
    events = [one for frame in listener.listen([np.zeros(8000, "f")], 8000) for one in frame]
    assert [(one.time, one.velocity > 0) for one in events] == [(0.1, True), (0.2, False)]
    assert listener.notes() == mirost.Notes([(0.1, 0.2, 60)])


def test_anyones_unmixer_has_its_plan_drawn(run, song):
    (plugin := song.with_name("even.py")).write_text("""if True:
    import numpy as np, mirost

    class Even:
        def __call__(self, problem):
            count = len(problem.templates.names)
            return lambda spectra: np.tile(spectra.values.sum(axis=0) / count, (count, 1))

        def plan(self, problem, spectra, activations):
            return np.outer(spectra.sum(axis=1), np.ones(len(activations))) / len(activations)

    @mirost.hookimpl
    def mirost_unmixers():
        return {"even": Even}
    """)
    words = ("--plugin", plugin, "--recipe", "ost", "--set", "unmixer=even", "--at", 1)
    assert run("draw", "plan", song, "-o", song.with_suffix(".png"), *words).exit_code == 0
    assert song.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("stage", "options"),
    [
        (mirost.costs.Harmonic, {"penalty": "linaer"}),
        (mirost.frontends.Stft, {"overlap": 1.5}),
        (mirost.unmixers.Ost, {"entropy": np.float32(-1)}),
        (mirost.loaders.Midi, {"pedal": "perhaps"}),
    ],
)
def test_options_are_checked_outside_a_recipe(stage, options):
    with pytest.raises(mirost.RecipeError, match=f"'{next(iter(options))}' of {stage.__name__}"):
        stage(**options)


def test_every_built_in_with_options_checks_them():
    from mirost.core.hooks import STAGE_HOOKS
    from mirost.core.options import parameters

    registry = load_plugins()
    stages = [one for kind in STAGE_HOOKS for one in registry.classes(kind).values()]
    built_in = [one for one in stages if one.__module__.startswith("mirost.") and parameters(one)]
    assert built_in and [one for one in built_in if not hasattr(one.__init__, "__wrapped__")] == []


def test_options_that_only_python_can_give_still_pass():
    assert mirost.refiners.FindBeats(metre=mirost.Metre(3, 4)).metre == (3, 4)
    assert mirost.decoders.Onsets(lowest=np.int64(40)).lowest == 40


def test_tune_and_evaluate_read_the_same_drums(tmp_path):
    hits = mirost.Notes([(0.5 * n, 0.5 * n + 0.1, 36) for n in range(8)]).replace(part="drums")
    mirost.save(hits, labels := tmp_path / "a.mid")
    file = mido.MidiFile(labels)
    file.tracks[-1].name = "Kit"
    file.save(labels)
    soundfile.write(tmp_path / "a.flac", render(TUNE), RATE)
    recipe = {"extends": "ost", "decoder": lambda blocks: hits}
    assert mirost.evaluate(labels, hits, evaluator="drums")["drums_f1"] == 1
    assert mirost.tune(tmp_path, recipe=recipe, evaluator="drums")[0].pick["drums_f1"] == 1


def test_an_evaluator_that_does_not_ask_for_drums_gets_none(tmp_path):
    band = mirost.Notes([(0, 1, 36), (0, 1, 60)]).replace(part=["drums", "piano"])
    mirost.save(band, path := tmp_path / "a.mid")
    path.write_bytes(path.read_bytes().replace(b"drums", b"Kit 1"))
    count = mirost.evaluate(path, path, evaluator=lambda true, found: {"notes": len(true)})
    assert count == {"notes": 1} and len(mirost.load(path)) == 2


def test_tune_scores_beats_against_the_table_that_names_them(run, tmp_path):
    notes, beats = piece("3/4", 132)
    soundfile.write(tmp_path / "a.flac", render(notes.between(0, 16)), RATE)
    for name in ("a.tsv", "a.score.tsv"):
        mirost.save(notes, tmp_path / name)
    mirost.save(beats.between(0, 16), tmp_path / "a.beats.tsv")
    tuned = run("tune", tmp_path, "--evaluator", "beats", "--json")
    assert json.loads(tuned.stdout)["results"][0]["test"]["beat_f1"] > 0.8


def test_run_gives_activations_for_their_extension_and_refines_a_file_of_notes(run, song):
    assert run("run", song, "-o", song.with_suffix(".h5")).exit_code == 0
    assert np.array_equal(mirost.load(song.with_suffix(".h5")), mirost.unmix(song))
    notes, beats = piece("3/4", 132)
    mirost.save(notes, path := song.with_suffix(".json"))
    assert mirost.run(path, "beats").time == pytest.approx(beats.time, abs=0.002)
    assert run("convert", path, "--format", "beats").exit_code == 0
    assert run("convert", song.with_suffix(".beats"), "--format", "csv").exit_code == 0
    assert mirost.read_beats(song.with_suffix(".csv")).number.tolist() == beats.number.tolist()


def test_results_go_into_numpy_and_pandas(song):
    activations = mirost.unmix(song)
    assert np.asarray(activations) is activations.values
    table = activations.to_dataframe()
    assert np.array_equal(table["C4"], activations.values[39])
    assert np.array_equal(table.index, activations.times)
    notes = TUNE.replace(part="voice", finger=1)
    assert mirost.Notes.from_columns(notes.to_dataframe()) == notes


def test_plot_and_sonify_save_what_they_return(song, tmp_path):
    figure = mirost.plot(TUNE, tmp_path / "roll.png", reference=TUNE[1:])
    labels = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert labels == [f"{len(TUNE) - 1} hit", "1 false", "0 missed"]
    assert mirost.plot(mirost.unmix(song))._repr_png_().startswith(b"\x89PNG")
    samples, rate = mirost.sonify(TUNE, tmp_path / "both.wav", recording=song)
    stored, stored_rate = soundfile.read(tmp_path / "both.wav")
    assert stored_rate == rate and np.allclose(stored, samples, atol=1e-4)


def test_a_table_of_notes_may_have_the_extension_of_another_result(run, tmp_path):
    (path := tmp_path / "notes.lab").write_text("0.5 1.0 440.0\n1.0 1.5 220.0\n")
    assert mirost.evaluate(path, path)["onset_f1"] == 1
    assert run("convert", path).exit_code == 0
    assert mirost.read_notes(tmp_path / "notes.mid").midi.tolist() == [69, 57]
