import json
import shutil
import tempfile

import numpy as np
import pytest
from tones import RATE, TUNE, render

import mirost
from mirost import Notes
from mirost.core.data import join
from mirost.core.recipe import Recipe
from mirost.live.listener import Listener
from mirost.plugins import load_plugins
from mirost.testing import check_stage

PLUGIN = """
import mirost

class Up:
    def __init__(self, *, by: int = 0):
        self.by = by

    def __call__(self, notes, context):
        mirost.hint("Try going down.")
        return notes.replace(midi=notes.midi + self.by)

class Whole(Up):
    needs = ("piece",)

class Pitches:
    takes, extensions, refiners = mirost.Notes, (".pitches",), ({"name": "whole", "by": 12},)

    def __call__(self, notes, path):
        path.write_text(str(sorted(notes.midi.tolist())))

@mirost.hookimpl
def mirost_refiners():
    return {"up": Up, "whole": Whole}

@mirost.hookimpl
def mirost_writers():
    return {"pitches": Pitches}

@mirost.hookimpl
def mirost_decoders():
    return {"count": lambda blocks: [len(block) for block in blocks]}
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "up.py").write_text(PLUGIN)
    return tmp_path / "up.py"


@pytest.fixture
def album(song, tmp_path):
    (tmp_path / "album").mkdir()
    for name in "ab":
        shutil.copy(song, tmp_path / "album" / f"{name}.flac")
    return tmp_path / "album"


def refined(source, *refiners, **more):
    return mirost.transcribe(source, recipe={"extends": "ost", "refiners": refiners, **more})


def test_a_refiner_used_twice_transposes_a_file_and_a_batch(run, song, album, plugin, tmp_path):
    recipe = tmp_path / "five.yaml"
    recipe.write_text("extends: default\nrefiners: [{name: up, by: 2}, {name: up, by: 3}]")
    for source in (song, album):
        result = run("transcribe", source, "--recipe", recipe, "--plugin", plugin, "-j", 2)
        assert result.stderr.count("Hint: Try going down.\n") == 1
    for output in (song.with_suffix(".mid"), album / "a.mid", album / "b.mid"):
        assert sorted(mirost.read_notes(output).midi) == sorted(TUNE.midi + 5)


def test_a_writer_gets_the_refiners_that_it_names(run, song, album, plugin, tmp_path):
    for source in (song, album):
        run("transcribe", source, "--format", "pitches", "--plugin", plugin, "-j", 1)
    mirost.save(TUNE, tmp_path / "saved.pitches", plugins=[plugin])
    outputs = list(tmp_path.rglob("*.pitches"))
    assert [json.loads(path.read_text()) for path in outputs] == [sorted(TUNE.midi + 12)] * 4


def test_a_decoder_that_gives_no_notes_fails(run, song, album, plugin):
    for source in (song, album):
        result = run("transcribe", source, "--set", "decoder=count", "--plugin", plugin, "-j", 1)
        assert result.exit_code == 1
        assert "The decoder 'count' gave a list, but must give Notes." in result.stderr


def test_tuning_tries_a_refiners_options(run, album, plugin):
    for name in "ab":
        mirost.save(TUNE.replace(midi=TUNE.midi + 2), album / f"{name}.tsv")
    result = run("tune", album, "--grid", "refiners.up.by=0,2", "--plugin", plugin, "--json", "-j1")
    best, worst = json.loads(result.stdout)["results"]
    assert best["settings"] == {"refiners.up.by": 2}
    assert best["test"]["onset_f1"] == 1 > worst["test"]["onset_f1"]


def test_live_refines_each_note_and_refuses_what_needs_the_piece(plugin):
    def listener(name):
        entries = {"extends": "live", "refiners": [{"name": name, "by": 12}]}
        return Listener(Recipe.load(entries, load_plugins([plugin])))

    with pytest.raises(mirost.RecipeError, match="'whole' needs the whole piece"):
        listener("whole")
    live = listener("up")
    sound = render(Notes([(0.1, 0.4, 60)])).astype(np.float32)
    events = [event for some in live.listen([sound], RATE) for event in some]
    assert [(event.midi, event.velocity > 0) for event in events] == [(72, True), (72, False)]
    assert live.notes().midi.tolist() == [72]


@pytest.mark.parametrize(
    ("needs", "disk", "passes"),
    [(("spectra", "activations"), True, 1), ((), True, 3), (("activations",), False, 3)],
)
def test_the_context_replays_what_is_needed_and_computes_the_rest(
    song, needs, disk, passes, monkeypatch
):
    wanted, seen, problems = mirost.unmix(song, recipe="ost"), [], []
    ost = Recipe.load("ost", load_plugins()).build("unmixer")

    def unmixer(problem):
        problems.append(problem)
        return ost(problem)

    def refiner(notes, context):
        seen.extend([join(context.activations()), join(context.activations())])
        assert (join(context.spectra()).times == wanted.times).all()
        assert sum(map(len, context.signal.read(RATE))) == len(render(TUNE))
        return notes

    refiner.needs = needs
    if not disk:
        monkeypatch.setattr(tempfile, "tempdir", str(song))
    refined(song, refiner, unmixer=unmixer)
    assert len(problems) == passes
    for found in seen:
        assert (found.values == wanted.values).all() and (found.times == wanted.times).all()


@pytest.mark.parametrize(
    ("refiner", "fault"),
    [
        (lambda notes, _: None, "gave nothing, but must give Notes"),
        (lambda notes, _: notes.replace(midi=200), "gave a note that has a pitch"),
    ],
)
def test_a_refiner_that_gives_nonsense_is_named(song, refiner, fault):
    with pytest.raises(mirost.MirostError, match=f"The refiner '<lambda>' {fault}"):
        refined(song, refiner)


def test_refiners_are_added_in_order_and_survive_yaml(plugin, tmp_path):
    registry = load_plugins([plugin])
    recipe = Recipe.load({"refiners": ["parts"]}, registry).with_refiners(["up", "parts", "whole"])
    (tmp_path / "r.yaml").write_text(recipe.set({"refiners.up.by": 4}).to_yaml())
    again = Recipe.load(tmp_path / "r.yaml", registry)
    assert [one.name for one in again.refiners] == ["up", "parts", "whole"]
    assert again.refiners[0].build().by == 4 and not again.set({"refiners": None}).refiners


def test_parts_keeps_those_named():
    from mirost.refiners import Parts

    band = Notes([(0, 1, 36), (0, 1, 60)]).replace(part=["Bass", "voice"])
    assert Parts(keep="bass")(band, None) == band[:1]
    with pytest.warns(mirost.MirostWarning, match="'vioce'; did you mean 'voice'"):
        assert not Parts(keep=["vioce"])(band, None)
    with pytest.raises(mirost.RecipeError, match="no parts"):
        Parts(keep="bass")(TUNE, None)


def in_place(notes, context):
    notes.midi += 1
    return notes


@pytest.mark.parametrize(
    ("refiner", "promise"),
    [
        (in_place, "leave its input as it is"),
        (lambda notes, context: list(notes), "give Notes"),
        (lambda notes, context: notes.replace(offset=-1), "ends before it starts"),
        (lambda notes, context: notes[: len(list(context.spectra()))], r"left out \['spectra'\]"),
        (lambda notes, context: notes.replace(velocity=notes[0].velocity), "no notes at all"),
        (lambda notes, context: notes[:1], "list 'piece'"),
    ],
)
def test_check_stage_finds_a_refiners_broken_promise(refiner, promise):
    with pytest.raises(AssertionError, match=promise):
        check_stage("refiner", refiner)
