import os

import pytest

from mirost import MirostError, RecipeError
from mirost.files.atomic import atomic_output


def test_a_file_and_its_companion_appear_only_at_the_end(tmp_path):
    with atomic_output(tmp_path / "new" / "a.hdr") as scratch:
        scratch.write_text("header")
        scratch.with_suffix(".img").write_text("data")
        assert not list((tmp_path / "new").glob("a.*"))
    assert sorted(os.listdir(tmp_path / "new")) == ["a.hdr", "a.img"]


@pytest.mark.parametrize(("raised", "seen"), [(KeyboardInterrupt,) * 2, (OSError, MirostError)])
def test_a_failure_keeps_the_old_file(tmp_path, raised, seen):
    (path := tmp_path / "a.mid").write_text("old")
    with pytest.raises(seen), atomic_output(path) as scratch:
        scratch.write_text("half")
        raise raised
    assert (os.listdir(tmp_path), path.read_text()) == (["a.mid"], "old")


def test_an_input_is_not_replaced_under_another_name(song):
    (link := song.with_name("link.mid")).symlink_to(song)
    with pytest.raises(RecipeError, match="also an input"), atomic_output(link, [song]):
        pass


def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "a.mid")
    with pytest.raises(RecipeError, match="device"), atomic_output(tmp_path / "a.mid"):
        pass


def test_the_scratch_of_a_living_process_is_not_swept(tmp_path):
    (tmp_path / "alias").symlink_to(tmp_path)
    with atomic_output(tmp_path / "a.mid") as first:
        first.write_text("a")
        with atomic_output(tmp_path / "alias" / "b.mid") as second:
            second.write_text("b")
    assert (tmp_path / "a.mid").read_text() == "a"
