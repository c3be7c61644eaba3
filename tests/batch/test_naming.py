import unicodedata
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mirost.batch.naming import _tell_apart, name_outputs


def fail(path, error):
    raise error


@pytest.fixture
def names(tmp_path, monkeypatch):
    """Make `files` and give the outputs of `inputs`, or else of all the files."""
    monkeypatch.chdir(tmp_path)

    def names(files, inputs=None, folder=Path("out")):
        for name in files:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).touch()
        found = name_outputs(list(map(Path, inputs or files)), folder, ".mid", fail)
        return {source.as_posix(): target.as_posix() for source, target in found.items()}

    return names


def test_a_tree_keeps_its_structure_and_leaves_out_what_is_no_recording(names, song):
    files = ["in/a.WAV", "in/b/op. 1.m4a", "in/a.tsv", "in/._a.WAV", "in/.trash/c.mp3", "in/c.jpg"]
    names(files)
    song.rename("in/b/take")
    Path("in/notes.txt").write_text("onset", "utf-16")
    assert names([], ["in"]) == {
        "in/a.WAV": "out/a.mid",
        "in/b/op. 1.m4a": "out/b/op. 1.mid",
        "in/b/take": "out/b/take.mid",
    }


def test_links_are_followed_but_not_in_circles(names):
    names(["in/a.wav", "far/b.wav"])
    Path("in/near").symlink_to("../far")
    Path("far/back").symlink_to("../in")
    Path("in/up").symlink_to("..")
    assert list(names([], ["in"]).values()) == ["out/a.mid", "out/near/b.mid"]


@pytest.mark.parametrize(
    ("files", "inputs", "outputs"),
    [
        (["a.wav", "a.mp3", "b.wav"], None, ["a.wav.mid", "a.mp3.mid", "b.mid"]),
        (["x/a.wav", "y/a.wav", "y/b.wav"], None, ["x/a.mid", "y/a.mid", "b.mid"]),
        (["x/a.wav", "y/b.wav"], ["x", "y"], ["x/a.mid", "y/b.mid"]),
        (["x/a.wav"], ["x", "x/a.wav", "./x/a.wav"], ["a.mid"]),
        (["A.wav", "a.wav"], None, ["A.wav (1).mid", "a.wav (2).mid"]),
    ],
)
def test_outputs_that_would_clash_are_told_apart(names, files, inputs, outputs):
    assert list(names(files, inputs).values()) == [f"out/{name}" for name in outputs]


@given(
    st.sets(
        st.tuples(
            st.sampled_from(["", "x/", "X/", "out/", "x/y/"]),
            st.sampled_from(["a", "A", "a.wav", "a.wav (1)", "é", "e\u0301"]),
            st.sampled_from([".wav", ".WAV", ".mp3", ".mid"]),
        ).map(lambda parts: Path("/nowhere", "".join(parts))),
        min_size=2,
    ).map(sorted),
    st.sampled_from([None, Path("/nowhere/out")]),
)
def test_no_output_is_another_output_or_an_input(inputs, folder):
    def fold(paths):
        return {unicodedata.normalize("NFC", str(path)).lower() for path in paths}

    targets = name_outputs(inputs, folder, ".mid", fail)
    assert len(fold(targets.values()) - fold(inputs)) == len(inputs)
    assert name_outputs(inputs[::-1], folder, ".mid", fail) == targets


def test_folders_on_several_windows_drives_are_told_apart():
    folders = map(PureWindowsPath, [r"C:\music", r"D:\music", r"\\nas\share\live"])
    names = [folder.as_posix() for folder in _tell_apart(list(folders))]
    assert names == ["C/music", "D/music", "nas share/live"]
