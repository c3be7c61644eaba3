import pytest

import mirost
from mirost.comparing.comparison import split
from mirost.comparing.data_sets import labelled_inputs
from mirost.files.partners import find_partners


@pytest.mark.parametrize(
    ("wanted", "offered", "found"),
    [
        ("audio/a audio/b", "annotation/b annotation/a", "annotation/a annotation/b"),
        (
            "audio_mono-mic/00_comp_mic",
            "annotation/00_comp annotation/00_solo",
            "annotation/00_comp",
        ),
        ("mic/a_mic hex/a_hex_cln", "jams/a", "jams/a jams/a"),
        ("a_mic b", "a b_gt", "a b_gt"),
        (
            "train_data/1 test_data/1",
            "test_labels/1 train_labels/1",
            "train_labels/1 test_labels/1",
        ),
        ("wav/x/1 wav/y/1", "mid/y/1 mid/x/1", "mid/x/1 mid/y/1"),
        ("Audio/v_1 Audio/v_10", "Labels/Notes/v_1_notes", "Labels/Notes/v_1_notes"),
        ("wav/x/1 wav/y/1", "mid/x/1", "mid/x/1"),
        ("song song.notes song_bass", "song", "song"),
        # Each of these would be a guess.
        ("take_2", "take", ""),
        ("song_bass song_drums", "song", ""),
        ("wav/x/1", "mid/y/1", ""),
        ("x/1 y/1", "labels/1", ""),
        ("x/1 y/2", "y/1", ""),
        ("audio/a", "first/a second/a", ""),
        ("audio/a", "labels/a_f0 labels/a_notes", ""),
    ],
)
def test_partners(wanted, offered, found):
    assert list(find_partners(wanted.split(), offered.split()).found.values()) == found.split()


@pytest.fixture
def tree(tmp_path):
    def tree(names):
        for path in (tmp_path / name for name in names.split()):
            path.parent.mkdir(exist_ok=True)
            path.write_text("0 1 60")
        return tmp_path

    return tree


def test_a_doubt_is_named(tree):
    with pytest.raises(mirost.MirostError, match=r"not clear whether .*a\.wav belongs with .* or "):
        labelled_inputs(tree("audio/a.wav first/a.tsv second/a.tsv"))


def test_a_transcription_beside_the_sound_does_not_pass_for_labels_in_silence(tree):
    with pytest.warns(mirost.MirostWarning, match=r"a\.mid is taken, and not .*a\.jams"):
        labelled_inputs(tree("audio/a.wav audio/a.mid annotation/a.jams"))


def test_two_microphones_stay_on_one_side_of_the_split(tree):
    names = "mic/a_mic.wav mic/b_mic.wav mic/c_mic.wav mix/a_mix.wav n/a.tsv n/b.tsv n/c.tsv"
    sides = [[sound.stem for sound, _ in side.values()] for side in split(tree(names), None, False)]
    assert sides == [["a_mic", "c_mic", "a_mix"], ["b_mic"]]


def test_evaluate_pairs_a_published_set_with_a_batchs_outputs(run, tree):
    root = tree("annotation/a.tsv out/a_mic.tsv")
    assert run("evaluate", root / "annotation", root / "out").stdout.count("1.000") == 6
