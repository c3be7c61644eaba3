import os
import re

import pytest

import mirost
from mirost import read_notes


@pytest.fixture
def tree(tmp_path, record, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record(tmp_path / "in/a.flac")
    record(tmp_path / "in/deep/b.flac", shift=2)
    return tmp_path


@pytest.fixture
def again(run, tree):
    """Run the batch, and give the names of the outputs that it wrote."""

    def again(*words, output=("-o", "out")):
        result = run("transcribe", "in", *output, "-j1", "--recipe", "ost", *words)
        assert result.exit_code == 0
        return sorted(re.findall(r"(\w+)\.mid: \d+ notes", result.stderr))

    return again


def test_bad_files_do_not_stop_the_rest(run, tree, record, gate):
    (tree / "in/page.mp3").write_text("<html>")
    (tree / "in/gone.wav").symlink_to("nowhere")
    (tree / "in/cut.flac").write_bytes((tree / "in/a.flac").read_bytes()[:30_000])
    for name in ("crash.flac", "bug.flac"):
        record(tree / "in" / name, times=2)
    result = run(
        "transcribe", "in", "-o", "out", "--format", "json", "-j2", *gate.options("reader")
    )
    assert result.exit_code == 1
    failed = "".join(
        f"  in/{name}\n" for name in ("bug.flac", "crash.flac", "gone.wav", "page.mp3")
    )
    assert result.stderr.endswith(f"3 transcribed, 4 failed:\n{failed}")
    for cause in ("web page", "in/crash.flac: The worker", "KeyError", "Warning: in/cut.flac is"):
        assert cause in result.stderr
    visible = {path.as_posix() for path in tree.glob("out/**/[!.]*.*")}
    assert visible == {f"{tree}/out/{name}.json" for name in ("a", "cut", "deep/b")}
    assert read_notes("out/deep/b.json") == mirost.transcribe("in/deep/b.flac")


def test_only_what_is_missing_or_out_of_date_is_done_again(again, tree, record, monkeypatch):
    assert again() == ["a", "b"]
    assert again() == again("--no-cache", "--sensitivity", "0.5") == []
    (tree / "out/a.mid").unlink()
    record(tree / "in/c.flac")
    assert again() == ["a", "c"]
    before = os.stat("in/a.flac")
    record(tree / "in/a.flac", shift=5)
    os.utime("in/a.flac", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert again() == ["a"]
    assert again("--force") == again("--tempo", "90") == again() == ["a", "b", "c"]
    monkeypatch.setattr("mirost.batch.ledger.__version__", "99.0")
    assert again() == ["a", "b", "c"]


def test_an_edited_plugin_has_everything_done_again(again, tree):
    plugin = "import mirost\n@mirost.hookimpl\ndef mirost_costs():\n    return {}\n"
    for text, done in ((plugin, ["a", "b"]), (plugin, []), (plugin + "# edited", ["a", "b"])):
        (tree / "plugin.py").write_text(text)
        assert again("--plugin", "plugin.py") == done


def test_a_single_input_is_always_done_and_the_batch_notices(run, again):
    again()
    assert run("transcribe", "in/a.flac", "-o", "out", "--lowest", "70").exit_code == 0
    assert read_notes("out/a.mid").midi.min() >= 70
    assert again() == ["a"]


def test_a_torn_ledger_costs_only_its_last_output(again, tree):
    again()
    ledger = tree / "out/.mirost.ledger"
    ledger.write_bytes(ledger.read_bytes()[:-9] + b"\xff\0")
    assert (again(), again()) == (["a"], [])


def test_the_user_s_own_file_beside_an_input_is_left_alone(again, tree):
    (tree / "in/a.mid").write_text("a reference")
    assert again(output=()) == again("--tempo", "90", output=()) == ["b"]
    assert (tree / "in/a.mid").read_text() == "a reference"
    assert again("--force", output=()) == ["a", "b"]


def test_a_reference_is_never_an_output(run, tree):
    (tree / "out").mkdir()
    (tree / "out/a.tsv").write_text(table := "onset\toffset\tmidi\n0\t1\t60\n")
    result = run("transcribe", "in", "-o", "out", "--format", "tsv", "--reference", "out")
    assert result.exit_code == 2 and "also an input" in result.stderr
    assert (tree / "out/a.tsv").read_text() == table


def test_sonified_notes_are_not_taken_for_recordings(again, tree):
    assert again("--sonify", output=()) == ["a", "b"]
    assert (tree / "in/deep/b.notes.wav").exists()
    assert again(output=()) == []


def test_a_fault_of_the_recipe_stops_the_batch_at_once(run, tree):
    result = run("transcribe", "in", "-o", "out", "-j1", "--set", "unmixer=null")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
