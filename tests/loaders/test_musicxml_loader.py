import zipfile

import pytest
from pieces import piece
from reading_scores import printed_notes, read_score

import mirost
from mirost import MirostError

START = "<attributes><divisions>2</divisions><time><beats>2</beats><beat-type>4</beat-type></time>"
FORWARD = '<barline location="left"><repeat direction="forward"/></barline>'
BACK = '<barline><repeat direction="backward"/></barline>'


def note(step, eighths=4, more=""):
    pitch = f"<pitch><step>{step}</step><octave>4</octave></pitch>"
    return f"<note>{pitch}<duration>{eighths}</duration>{more}</note>"


def ending(number, content):
    start, stop = (
        f'<barline><ending number="{number}" type="{t}"/></barline>' for t in ("start", "stop")
    )
    return start + content + stop


def write(folder, *bars, attributes="", head=""):
    bars = [f"{START}{attributes}</attributes>{bars[0]}", *bars[1:]]
    body = "".join(f'<measure number="{n}">{bar}</measure>' for n, bar in enumerate(bars, 1))
    listing = '<part-list><score-part id="P"><part-name>&name;</part-name></score-part></part-list>'
    listing = listing if head else listing.replace("&name;", "Flute")
    text = f'{head}<score-partwise>{listing}<part id="P">{body}</part></score-partwise>'
    (path := folder / "score.musicxml").write_text(text)
    return path


def letters(notes):
    return "".join(mirost.note_name(midi)[0] for midi in notes.midi)


C, D, E, F, G = map(note, "CDEFG")


@pytest.mark.parametrize(
    ("bars", "played"),
    [
        ([C, D + BACK, E], "CDCDE"),
        ([C + BACK, D + BACK, E], "CCDDE"),
        ([C, FORWARD + D, ending(1, E + BACK), ending(2, F), G], "CDEDFG"),
        ([C, ending("1, 2", D + BACK), ending(3, E)], "CDCDCE"),
        ([C + BACK, D + '<sound fine="yes"/>', E + '<sound dacapo="yes"/>'], "CCDECD"),
        (
            [
                C,
                '<sound segno="s"/>' + D,
                E + '<sound tocoda="c"/>',
                F + '<sound dalsegno="s"/>',
                '<sound coda="c"/>' + G,
            ],
            "CDEFDEG",
        ),
    ],
)
def test_repeats_are_played(tmp_path, bars, played):
    notes = mirost.load(write(tmp_path, *bars))
    assert letters(notes) == played and notes.onset.tolist() == list(range(len(played)))
    assert notes.bar.tolist() == ["CDEFG".index(letter) + 1 for letter in played]


@pytest.mark.parametrize("spans", [[(0, 12)], [(0, 6), (12, 18)], [(0, 18)]])
def test_an_alignment_has_the_written_positions_whether_a_repeat_is_taken_or_not(tmp_path, spans):
    steps = "CEGBDFACBAGFEDCDFBGECAFDGABCEFDBCGEADGCFBEAGFDEC"
    bars = ["".join(note(step, 1) for step in steps[n : n + 4]) for n in range(0, 48, 4)]
    bars[5] += BACK
    score = mirost.load(path := write(tmp_path, *bars))
    played = mirost.Notes.join(score.between(*span) for span in spans)
    played = mirost.Notes((n / 3, n / 3 + 0.3, midi) for n, midi in enumerate(played.midi))
    aligned = mirost.align(played, path)
    assert set(aligned.status) == {"matched"}
    assert [steps[round(2 * at)] for at in aligned.position] == list(letters(played))


def test_a_pickup_a_tie_a_tempo_and_a_clarinet(tmp_path):
    clarinet = "<key><fifths>2</fifths></key><transpose><chromatic>-2</chromatic></transpose>"
    tied = note("D", 4, '<tie type="start"/>'), note("D", 2, '<tie type="stop"/>') + note("E", 2)
    notes = mirost.load(
        write(tmp_path, '<sound tempo="60"/>' + note("A", 2), *tied, attributes=clarinet)
    )
    assert [one[:3] for one in notes] == [(0, 1, 67), (1, 4, 60), (4, 5, 62)]
    assert (notes.position.tolist(), notes.beats.number.tolist()) == ([-1, 0, 3], [2, 1, 2, 1, 2])
    assert (str(notes.key), set(notes.part)) == ("C major", {"Flute"})


@pytest.mark.parametrize("name", ["piece.musicxml", "piece.mxl"])
def test_our_own_scores_come_back(run, tmp_path, name):
    notes, beats = piece("6/8", 60, bars=6)
    mirost.save(notes.replace(beats=beats), path := tmp_path / name)
    loaded = mirost.load(path)
    wanted = [(one.position, one.value, one.midi) for one in printed_notes(read_score(path))]
    assert sorted(zip(loaded.position, loaded.value, loaded.midi, strict=True)) == sorted(wanted)
    assert run("convert", path, "--format", "mid").exit_code == 0
    assert mirost.evaluate(path, path.with_suffix(".mid"))["onset_f1"] == 1


def test_a_published_score_has_the_notes_that_music21_finds(shared_data):
    path = shared_data / "music/matches/vienna_schubert_d783_no15_p03.score.musicxml"
    loaded = mirost.load(path)
    ours = zip((loaded.position - loaded.position[0]).round(4), loaded.midi, strict=True)
    theirs = [(one.position, one.midi) for one in printed_notes(read_score(path))]
    assert sorted(ours) == sorted(theirs)


def test_an_outside_entity_is_not_resolved(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("secret")
    head = f'<!DOCTYPE score-partwise [<!ENTITY name SYSTEM "{secret.as_uri()}">]>'
    assert mirost.load(write(tmp_path, C, head=head)).part is None


def test_limits_and_faults_get_one_sentence(tmp_path, monkeypatch):
    with pytest.raises(MirostError, match="limit of 50,000 bars"):
        mirost.load(write(tmp_path, C + BACK.replace("/>", ' times="999999999"/>')))
    with pytest.raises(MirostError, match="does not allow"):
        mirost.load(write(tmp_path, note("H")))
    monkeypatch.setattr("mirost.loaders.musicxml.document.MAX_BYTES", 1 << 20)
    with zipfile.ZipFile(path := tmp_path / "large.mxl", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("META-INF/container.xml", '<a><rootfile full-path="s.xml"/></a>')
        archive.writestr("s.xml", " " * (2 << 20))
    with pytest.raises(MirostError, match="unpacks to more than the limit"):
        mirost.load(path)
