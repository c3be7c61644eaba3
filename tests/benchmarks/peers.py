"""Other tools. Each runs only when it is asked for, and its answers are kept."""

import json
import subprocess
import sys
import venv

from bench import WORK, digest
from processes import Cost, measure

import mirost

# The arguments of pip's commands. Basic Pitch would bring TensorFlow, on which it is slower than on
# onnxruntime, and the others would bring what they need for training.
_LIBRARIES = ["onnxruntime", "librosa", "mir_eval", "pretty_midi", "resampy", "setuptools<80"]
_TORCH = [*_LIBRARIES, "torch==2.13.0"]
_ALONE = ["--no-deps", "--ignore-requires-python"]
ENVIRONMENTS = {
    "onnx": [_LIBRARIES, [*_ALONE, "basic-pitch==0.4.0"]],
    "torch": [
        [*_TORCH, "loguru", "nnaudio", "omegaconf", "symusic", "typer", "moduleconf", "pydub"],
        [*_ALONE, "harmonica-amt==0.3.0", "transkun==2.0.1", "torchaudio"],
    ],
    "sync": [["synctoolbox"]],
}
TRANSCRIBERS = {
    "basic-pitch": "Basic Pitch",
    "harmonica-nano": "Harmonica nano",
    "harmonica-medium": "Harmonica medium",
}

_RUN_HARMONICA = """
import contextlib, sys, pathlib, torch, harmonica
if not torch.ops.mkldnn._is_mkldnn_bf16_supported():  # where it would fail, it runs in floats
    torch.autocast = lambda *_, **__: contextlib.nullcontext()
model = harmonica.Harmonica(sys.argv[1])
for path in map(pathlib.Path, sys.argv[3:]):
    model.transcribe(path).save_midi(pathlib.Path(sys.argv[2], path.stem + ".mid"))
"""
_RUN_TRANSKUN = """
import sys, pathlib, torch, unittest.mock, transkun.transcribe
# Transkun takes only its mel filters from torchaudio, whose compiled part would need CUDA.
with unittest.mock.patch("pathlib.Path.glob", return_value=[]):
    import torchaudio
folder, *sounds = map(pathlib.Path, sys.argv[1:])
for path in sounds:
    sys.argv[1:] = str(path), str(folder / (path.stem + ".mid"))
    transkun.transcribe.main()
"""


def installed(environment):
    """The folder of programs in one of the peers' virtual environments."""
    folder = WORK / "peers" / environment
    if not (folder / "ready").exists():
        venv.create(folder, with_pip=True)
        for arguments in ENVIRONMENTS[environment]:
            pip = [folder / "bin" / "pip", "install", "--quiet", *arguments]
            subprocess.run(pip, check=True, stdout=sys.stderr)
        (folder / "ready").touch()
    return folder / "bin"


def command(peer, sounds, folder):
    """The command with which a peer writes MIDI files into a folder."""
    programs = installed("onnx" if peer == "basic-pitch" else "torch")
    if peer == "basic-pitch":
        return [programs / "basic-pitch", folder, *sounds]
    if peer == "transkun":
        return [programs / "python", "-c", _RUN_TRANSKUN, folder, *sounds]
    size = peer.removeprefix("harmonica-")
    return [programs / "python", "-c", _RUN_HARMONICA, size, folder, *sounds]


def answers(bench, peer, sounds):
    """A peer's notes by recording, and their cost. Both are None if it has not run and may not."""
    names = [str(sound.relative_to(bench.music)) for sound in sounds]
    folder = WORK / "answers" / f"{peer}-{digest(names)}"
    if not (record := folder / "cost.json").exists():
        if not bench.peers:
            return None, None
        folder.mkdir(parents=True, exist_ok=True)
        for unfinished in folder.iterdir():
            unfinished.unlink()
        cost = measure(["env", "OMP_NUM_THREADS=1", *command(peer, sounds, folder)])
        record.write_text(json.dumps(cost))
    ending = "_basic_pitch.mid" if peer == "basic-pitch" else ".mid"
    # The labels last as long as the pedal holds them, and Transkun writes the pedal apart.
    notes = {one: mirost.read_notes(folder / (one.stem + ending), pedal=True) for one in sounds}
    return notes, Cost(*json.loads(record.read_text()))
