"""What is printed stays text, on any console."""

import io
import os
import re
import shutil

import pytest
from click.testing import CliRunner
from tones import TUNE

import mirost
from mirost.cli import cli
from mirost.files import safe_yaml
from mirost.live.listener import Event
from mirost.live.terminal import Roll

CODES = "\x1b]0;title\x07\x9b2J\r\u202e"


def commands(tmp_path, song, name):
    """Calls that print a `name`: of a file, in a file, or on the command line."""
    sound = shutil.copy(song, tmp_path / f"{name}.flac")
    mirost.save(TUNE, notes := tmp_path / f"{name}.tsv")
    recipe, table, plugin = (tmp_path / one for one in ("a.yaml", "a.csv", "a.py"))
    recipe.write_text(safe_yaml.dump({"extends": "ost", "description": name}), "utf-8")
    table.write_text(f"onset,offset,midi\n0,1,60\n0,1,x{name.replace(chr(13), '')}", "utf-8")
    plugin.write_text(
        f"import mirost\ndef cost(a, b):\n    {name!a}\n"
        "@mirost.hookimpl\ndef mirost_costs(): return {'own': cost}"
    )
    quick = ["--recipe", "ost", "--end", 1, "-j", 1]
    return [
        ["transcribe", sound, *quick],
        ["transcribe", sound, *quick, "--format", "tsv"],
        ["transcribe", sound, song, *quick, "-o", tmp_path / name],
        ["transcribe", tmp_path / f"no {name}.wav"],
        ["transcribe", song, f"--{name}"],
        ["transcribe", song, "--start", name],
        ["convert", notes, "--format", "json"],
        ["evaluate", notes, notes],
        ["evaluate", table, notes],
        ["recipes", name],
        ["recipes", recipe],
        ["plugins", "--plugin", plugin],
        ["plugins", "own", "--plugin", plugin],
        ["cache", "show", name],
    ]


def printed(words, **options):
    result = CliRunner(**options).invoke(cli, list(map(str, words)), catch_exceptions=False)
    return result.output_bytes.decode(options.get("charset", "utf-8"))


def test_control_characters_are_escaped(tmp_path, song):
    for words in commands(tmp_path, song, f"mark{CODES}"):
        text = printed(words)
        assert "mark" in text, words
        assert not re.search(r"[\x1b\x07\x9b\r\u202e]", text), words


def test_a_console_may_lack_a_letter(tmp_path, song):
    for words in commands(tmp_path, song, "é夜"):
        assert "\\u591c" in printed(words, charset="cp1252").lower(), words


@pytest.mark.parametrize("name", ["é夜", CODES], ids=["letters", "codes"])
def test_a_printed_recipe_is_still_the_same(tmp_path, name):
    (tmp_path / "a.yaml").write_text(safe_yaml.dump({"description": name}), "utf-8")
    text = printed(["recipes", tmp_path / "a.yaml"], charset="cp1252")
    assert safe_yaml.load(text, "It")["description"] == name


def test_errors_and_warnings_are_escaped_in_python_too(tmp_path):
    with pytest.raises(mirost.MirostError, match=r"a\\x1b\\nb\.wav"):
        mirost.transcribe(tmp_path / "a\x1b\nb.wav")
    assert str(mirost.MirostWarning("é\u3000\x07")) == "é\u3000\\x07"


def test_the_live_roll_falls_back_on_ascii(monkeypatch):
    monkeypatch.setattr("os.get_terminal_size", lambda _: os.terminal_size((80, 24)))
    terminal = io.TextIOWrapper(io.BytesIO(), "cp1252")
    terminal.fileno = lambda: 2
    Roll(terminal).show([Event(0, 62, 80)], 1)
    assert re.search(rb"#.* D4", terminal.buffer.getvalue())
