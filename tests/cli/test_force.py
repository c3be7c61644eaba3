"""One rule for every command that writes: a user's file is kept, unless --force is given."""

import click
import pytest
from click.testing import CliRunner
from tones import TUNE

import mirost
from mirost.cli import cli

OST = ["--recipe", "ost"]
CALLS = {
    "song.tsv": ["transcribe", "song.flac", "--format", "tsv", "--end", 1, *OST],
    "out/song.mid": ["transcribe", ".", "-o", "out", "--end", 1, *OST],
    "song.notes.wav": ["transcribe", "song.flac", "--end", 1, *OST, "--sonify"],
    "tune.csv": ["convert", "tune.json", "--format", "csv"],
    "beats.tsv": ["beats", "tune.json", "-o", "beats.tsv"],
    "low.flac": ["separate", "song.flac", "--pitches", "C2-B3", "-o", "low.flac", *OST],
    "song.h5": ["unmix", "song.flac", "-o", "song.h5", *OST],
    "cost.png": ["draw", "cost", "-o", "cost.png", *OST],
    "live.mid": ["live", "-", "-o", "live.mid"],
}


@pytest.mark.parametrize("name", CALLS)
def test_a_users_file_is_moved_aside_unless_forced(song, monkeypatch, name):
    monkeypatch.chdir(folder := song.parent)
    mirost.save(TUNE, "tune.json")
    (output := folder / name).parent.mkdir(exist_ok=True)

    def run(*flags):
        result = CliRunner().invoke(cli, [*map(str, CALLS[name]), *flags], input=bytes(2000))
        assert result.exit_code == 0, result.output
        return result.stderr, [path.read_text() for path in folder.rglob("*.bak*")]

    output.write_text("mine")
    said, kept = run()
    assert (kept, said.count(f"{output.name}.bak")) == (["mine"], 1)
    assert run()[1] == ["mine"]
    output.write_text("not worth keeping")
    assert run("--force")[1] == ["mine"]
    assert output.read_bytes() != b"not worth keeping"


def test_every_command_with_an_output_has_the_flag():
    def without(command):
        if isinstance(command, click.Group):
            context = click.Context(command)
            for name in command.list_commands(context):
                yield from without(command.get_command(context, name))
        flags = {flag for parameter in command.params for flag in parameter.opts}
        if "-o" in flags and "--force" not in flags:
            yield command.name

    assert list(without(cli)) == []
