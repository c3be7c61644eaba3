import pytest
from tones import TUNE

import mirost
from mirost.cli.note_options import NoteOptions
from mirost.core.recipe import Recipe
from mirost.core.registry import Registry
from mirost.plugins import load_plugins

BAND = mirost.Notes([(0, 1, 36), (0.5, 1, 60)]).replace(part=["bass", "voice"])

LISTENS = """
import mirost

def loudest(notes, context):
    return notes.replace(velocity=len(list(context.spectra())))

@mirost.hookimpl
def mirost_refiners():
    return {"listens": loudest}
"""


@pytest.fixture
def band(tmp_path):
    mirost.save(BAND, tmp_path / "band.tsv")
    return tmp_path / "band.tsv"


def test_notes_pass_from_format_to_format(run, band):
    source = band
    for extension in ("json", "jams", "csv"):
        assert run("convert", source, "--format", extension).exit_code == 0
        source = band.with_suffix(f".{extension}")
    assert mirost.read_notes(source) == BAND


def test_a_part_is_kept(run, band, tmp_path):
    result = run("convert", band, "--part", "Voice", "-o", tmp_path / "tune.tsv")
    assert "tune.tsv: 1 notes" in result.stderr
    assert mirost.read_notes(tmp_path / "tune.tsv") == BAND[1:]


def test_the_input_is_never_the_output(run, band):
    result = run("convert", band, "--format", "tsv", "--part", "voice", "--force")
    assert result.exit_code == 2 and mirost.read_notes(band) == BAND


@pytest.mark.parametrize("command", ["convert", "transcribe"])
@pytest.mark.parametrize("force", [False, True])
def test_force_keeps_no_copy(run, band, song, tmp_path, command, force):
    (tmp_path / "out.csv").write_text("mine")
    source = band if command == "convert" else song
    run(command, source, "-o", tmp_path / "out.csv", *["--force"] * force)
    assert len(mirost.read_notes(tmp_path / "out.csv")) == len(BAND if source is band else TUNE)
    assert (tmp_path / "out.csv.bak").exists() != force


def test_a_refiner_that_listens_needs_the_recording(run, band, song, tmp_path):
    (tmp_path / "listens.py").write_text(LISTENS)
    call = ["convert", band, "--format", "csv", "--set", "refiners=[listens]"]
    call += ["--plugin", tmp_path / "listens.py"]
    result = run(*call)
    assert result.exit_code == 2 and "'listens' listens to the recording" in result.stderr
    assert run(*call, "--recording", song).exit_code == 0
    assert mirost.read_notes(band.with_suffix(".csv")).velocity.max() < 5


@pytest.mark.parametrize(
    ("flags", "suffix", "wanted"),
    [
        ({"tempo": 90}, ".mid", {}),
        ({"key": "Eb"}, ".mid", {"key": {"key": "Eb"}}),
        (
            {"metre": "3/4", "tempo": 90},
            ".mid",
            {"beats": {"metre": "3/4", "tempo": 90}, "key": {}},
        ),
        (
            {"part": ("bass",), "bends": True, "tempo": 90},
            ".score",
            {"bends": {}, "beats": {"tempo": 90}, "parts": {"keep": ["bass"]}, "quantize": {}},
        ),
    ],
)
def test_flags_are_lines_of_the_recipe(flags, suffix, wanted):
    def refiner(notes, context, *, metre=None, tempo=None, key=None, keep=None): ...

    class Score:
        takes, extensions, refiners = mirost.Notes, (".score",), ("beats", "quantize")

    class Plugin:
        @mirost.hookimpl
        def mirost_refiners(self):
            return dict.fromkeys(["bends", "beats", "key", "parts", "quantize"], refiner)

        @mirost.hookimpl
        def mirost_writers(self):
            return {"score": Score, "midi": load_plugins().find("writer", "midi")}

    (registry := Registry()).add("plugin", Plugin)
    given = NoteOptions(
        **dict.fromkeys(NoteOptions.__annotations__) | {"part": (), "instrument": ()} | flags
    )
    recipe = given.apply(Recipe.load({"writer": "midi"}, registry), suffix)
    assert [(one.name, one.given) for one in recipe.refiners] == list(wanted.items())
    assert recipe.options("writer")["tempo"] == (120 if wanted else 90)
