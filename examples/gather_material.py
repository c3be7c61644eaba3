"""Gather the speech, backings, bands and drums that the shipped models were trained on.

    python examples/gather_material.py MATERIAL

It needs Debian's apt-get, ffmpeg and flite, and `pip install piper-tts huggingface_hub`.
The Groove MIDI Dataset goes into MATERIAL/grooves by hand, Freedoom's music into MATERIAL/bands,
and the PJS corpus into MATERIAL/singing. docs/training.md has the credits.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import wave
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import soundfile

RATE, SECONDS_OF_SPEECH = 16_000, 200
TALKERS = {
    "nickolay": ("festvox-ru", "**/wav/*.wav"),
    "allison": ("asterisk-core-sounds-en-g722", "**/vm-*.g722"),
    "allison_spanish": ("asterisk-core-sounds-es-g722", "**/vm-*.g722"),
    "june": ("asterisk-core-sounds-fr-g722", "**/vm-*.g722"),
    "carlo": ("asterisk-core-sounds-it-g722", "**/vm-*.g722"),
}
PIPER = ("en_US-ljspeech-medium", "en_US-john-medium")
MUSIC = (
    ("backings", "drascula-music", "**/drascula/audio/*.ogg"),
    ("backings", "singularity-music", "**/*.ogg"),
    ("backings", "hyperrogue-music", "**/hr*.ogg"),
    ("backings", "fretsonfire-songs-sectoid", "**/song.ogg"),
    ("backings", "fretsonfire-songs-muldjord", "**/song.ogg"),
    ("guitars", "fretsonfire-songs-sectoid", "**/guitar.ogg"),
    ("guitars", "fretsonfire-songs-muldjord", "**/guitar.ogg"),
    ("bands", "simutrans-data", "**/*.mid"),
    ("kits", "avldrums.lv2-soundfont", "usr/share/sounds/**/*.sf2"),
)
KITS = {
    "hydrogen-drumkits": (
        *("Audiophob", "BJA_Pacific", "rumpf_kit_z01_h2", "ForzeeStereo", "VariBreaks"),
        *("The Black Pearl 1.0", "Gimme A Hand 1.0", "ColomboAcousticDrumkit"),
        *("Millo-Drums_v.1", "Millo_MultiLayered2", "Millo_MultiLayered3"),
    ),
    "hydrogen-data": ("GMRockKit", "TR808EmulationKit"),
}
DRUMS = {  # the first pattern in an instrument's name gives its key
    "^Sample|Roll|Hat Free|Bow|Choke|Cajon": None,
    "kick|bass ?drum$|bass drum 1": 36,
    "tambourine": 54,
    "maraca|shaker": 70,
    "stick": 37,
    "snare": 38,
    "clap": 39,
    "closed| Cl$": 42,
    "pedal| Pd$": 44,
    "open|swish| Op$": 46,
    r"\btom": 45,
    "crash|china|splash": 49,
    "ride": 51,
    "cowbell|bongo|agogo": 56,
}
LOOPS = ("amen_full", "breakbeat", "compus", "industrial", "perc1", "perc2", "safari", "tabla")
SONIC_PI = {  # each pattern is one drum, whose hits are its velocity layers
    36: ("drum_bass_*", "drum_heavy_kick", "bd_ada", "bd_fat", "bd_haus", "bd_tek"),
    38: ("drum_snare_*", "sn_dolf", "sn_dub", "sn_generic", "sn_zome"),
    42: ("drum_cymbal_closed",),
    44: ("drum_cymbal_pedal",),
    45: ("drum_tom_hi_*", "drum_tom_mid_*", "drum_tom_lo_*"),
    46: ("drum_cymbal_open",),
    49: ("drum_splash_*",),
    51: ("drum_cymbal_hard", "drum_cymbal_soft"),
    56: ("drum_cowbell", "elec_triangle", "tabla_na"),
}
LMMS = {
    36: ("bassdrum_acoustic01", "bassdrum_acoustic02", "kick_soft01"),
    38: ("snare_acoustic01", "snare_muffled01", "snare_rim01", "snare_short01"),
    42: tuple(f"hihat_closed0{number}" for number in range(1, 6)),
    44: ("hihat_foot_pedal01",),
    46: ("hihat_opened01", "hihat_opened02", "hihat_opened03"),
    49: ("crash01", "crash02"),
    51: ("ride01", "ride02"),
    70: ("shaker01", "shaker02", "shaker03"),
}
SAMPLES = {"sonic-pi-samples": (SONIC_PI, ".flac"), "lmms-common": (LMMS, ".ogg")}
TEXT = """All night long the rain came down, and I was waiting by your door. Oh, you know I never
meant to let you go. We are young, the road is wide, and nobody can tell us why. Hold me now, say
my name, take me home again. Yeah, the morning light is falling on the water. How many miles away
are you? I remember when the summer days were slow. Maybe love is only a song we learn to play.
Little by little the fire dies, but my heart keeps burning. No more lies, no more goodbye. Who will
sing for me when I am gone? Over the mountain, under the moon, far from the noise of the town.
Baby, don't you cry, tomorrow is another day. Just a touch, just a kiss, just a chance to be free.
La la la, na na na, da da da, doo doo doo, ooh, ah, hey, whoa. Every little thing you do is running
through my mind. So long, my friend, I'll see you on the other side. Give me a reason to believe."""


def unpacked(package: str, scratch: Path) -> Path:
    folder = scratch / package
    if not folder.exists():
        subprocess.run(["apt-get", "download", "-qq", package], cwd=scratch, check=True)
        subprocess.run(["dpkg", "-x", next(scratch.glob(f"{package}_*.deb")), folder], check=True)
    return folder


def save_speech(paths: list[Path], target: Path) -> None:
    pieces = []
    for path in paths:
        command = ["ffmpeg", "-v", "error", "-i", path, "-ac", "1", "-ar", str(RATE), "-f", "s16le"]
        sound = subprocess.run([*command, "-"], capture_output=True, check=True).stdout
        pieces.append(np.frombuffer(sound, np.int16))
        if sum(map(len, pieces)) > SECONDS_OF_SPEECH * RATE:
            break
    target.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(target, np.concatenate(pieces), RATE)


def gather_speech(folder: Path, scratch: Path) -> None:
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice

    for name, (package, pattern) in TALKERS.items():
        paths = sorted(unpacked(package, scratch).glob(pattern), key=lambda p: -p.stat().st_size)
        save_speech(paths, folder / f"{name}.flac")
    spoken = scratch / "spoken.wav"
    for name in ("awb", "rms", "slt"):
        subprocess.run(["flite", "-voice", name, "-t", TEXT, "-o", spoken], check=True)
        save_speech([spoken], folder / f"{name}.flac")
    for name in PIPER:
        model = f"en/{name.replace('-', '/')}/{name}.onnx"
        files = [hf_hub_download("rhasspy/piper-voices", model + end) for end in ("", ".json")]
        with wave.open(str(spoken), "wb") as file:
            PiperVoice.load(*files).synthesize_wav(TEXT, file)
        save_speech([spoken], folder / f"{name}.flac")


def gather_music(material: Path, scratch: Path) -> None:
    for kind, package, pattern in MUSIC:
        (material / kind).mkdir(parents=True, exist_ok=True)
        for number, path in enumerate(sorted(unpacked(package, scratch).glob(pattern))):
            shutil.copy(path, material / kind / f"{package}-{number}{path.suffix}")


def gather_kits(folder: Path, scratch: Path) -> None:
    packages = {name: package for package, names in KITS.items() for name in names}
    for name, package in packages.items():
        kit = next(unpacked(package, scratch).glob(f"**/{name}"))
        (folder / name).mkdir(parents=True, exist_ok=True)
        drums = ElementTree.parse(kit / "drumkit.xml").iterfind(".//{*}instrument")
        for number, drum in enumerate(drums):
            title = drum.findtext("{*}name") or ""
            key = next((k for words, k in DRUMS.items() if re.search(words, title, re.I)), None)
            for layer, file in enumerate(drum.iterfind(".//{*}filename") if key else ()):
                if (source := kit / (file.text or "")).is_file():
                    target = f"{key:03}_v{number:02}{layer:02}{source.suffix}"
                    shutil.copy(source, folder / name / target)


def gather_samples(folder: Path, scratch: Path) -> None:
    for package, (drums, suffix) in SAMPLES.items():
        (folder / package).mkdir(parents=True, exist_ok=True)
        samples = unpacked(package, scratch)
        for key, patterns in drums.items():
            for number, pattern in enumerate(patterns):
                soft_to_hard = sorted(samples.glob(f"**/{pattern}{suffix}"), reverse=True)
                for layer, source in enumerate(soft_to_hard):
                    target = f"{key:03}_v{number:02}{layer:02}{suffix}"
                    shutil.copy(source, folder / package / target)


def gather_loops(folder: Path, scratch: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in LOOPS:
        shutil.copy(
            next(unpacked("sonic-pi-samples", scratch).glob(f"**/loop_{name}.flac")), folder
        )


if __name__ == "__main__":
    material = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        gather_music(material, Path(scratch))
        gather_kits(material / "kits", Path(scratch))
        gather_samples(material / "kits", Path(scratch))
        gather_loops(material / "loops", Path(scratch))
        gather_speech(material / "speech", Path(scratch))
