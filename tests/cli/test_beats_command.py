import json

import pytest
from pieces import piece

import mirost


@pytest.fixture
def waltz(tmp_path):
    mirost.save(piece("3/4", 132, tonic=3)[0], path := tmp_path / "waltz.mid")
    return path


def test_prints_tempo_metre_and_key(run, waltz):
    assert run("beats", waltz).stdout == "tempo\t132.0\nmetre\t3/4\nkey\tEb major\n"
    told = run("beats", waltz, "--metre", "3/8", "--key", "Cm")
    assert told.stdout == "tempo\t132.0\nmetre\t3/8\nkey\tC minor\n"


@pytest.mark.parametrize(("name", "header"), [("b.tsv", "time\tbeat\n"), ("b.csv", "time,beat\n")])
def test_writes_a_table(run, waltz, name, header):
    path = waltz.with_name(name)
    assert run("beats", waltz, "-o", path).stdout == ""
    assert path.read_text(encoding="utf-8").startswith(header)
    found, true = mirost.read_beats(path), piece("3/4", 132)[1]
    assert found.time == pytest.approx(true.time, abs=0.002)
    assert found.number.tolist() == true.number.tolist()


def test_a_recording(run, song):
    tempo = float(run("beats", song, "--tempo", 140).stdout.split()[1])
    assert tempo == pytest.approx(60 / 0.413, rel=0.02)


def test_other_formats_and_the_input_are_refused(run, tmp_path):
    mirost.save(piece()[0], path := tmp_path / "notes.tsv")
    before = path.read_bytes()
    assert "is no table" in run("beats", path, "-o", tmp_path / "x.mid").stderr
    assert run("beats", path, "-o", path).exit_code
    assert path.read_bytes() == before


def test_evaluating_half_the_tempo(run, tmp_path):
    for name, step in (("true.tsv", 1), ("found.tsv", 2)):
        rows = (f"{n / 2}\t{n % 4 // step + 1}\n" for n in range(0, 40, step))
        (tmp_path / name).write_text("".join(rows), encoding="utf-8")
    files = tmp_path / "true.tsv", tmp_path / "found.tsv"
    scores = json.loads(run("evaluate", *files, "--evaluator", "beats", "--json").stdout)["mean"]
    wanted = {"beat_f1": 2 / 3, "beat_cmlt": 0, "beat_amlt": 1, "downbeat_f1": 1}
    assert {name: scores[name] for name in wanted} == pytest.approx(wanted)
