"""The time and the memory of whole commands, on recordings that are made long enough."""

import platform
import re
import subprocess
import tempfile
from pathlib import Path

import peers
import soundfile
from bench import WORK
from pages import KEEP
from processes import in_turns, measure, mirost_command

import mirost
from mirost.core.streams.threads import available_cores

FFMPEG = "ffmpeg", "-nostdin", "-v", "error"
LENGTHS = {"30 s": ("piano", 30), "10 min": ("piano", 600), "10 min of songs": ("song", 600)}
FLAGS = "", "--no-cache", "--set cost.model=dense", "--recipe ost", "--bends", "--recipe song"
FLAGS += "--recipe song --beats --quantize", "--recipe song --format musicxml"
COPIES, ARCHIVE = 16, 100_000  # recordings in the batch, and hours in the imagined archive


def machine(bench):
    info = Path("/proc/cpuinfo").read_text()
    name = re.search(r"model name\s*: (.*)", info)[1]
    features = ("Yes" if flag in info else "No" for flag in ("_vnni", "_bf16"))
    yield "Processor", "Cores", "VNNI", "bfloat16", "System", "Python"
    yield name, available_cores(), *features, platform.system(), platform.python_version()


def lengthened(bench, name, seconds):
    """A set's clips end to end and over again, as 44.1 kHz stereo FLAC whose channels differ."""
    if (path := WORK / f"{name}-{seconds}.flac").exists():
        return path
    WORK.mkdir(parents=True, exist_ok=True)
    raw = ["-f", "s16le", "-ar", "44100", "-ac", "2"]
    widen = ["-af", "aresample=44100,pan=2c|c0=0.8*c0|c1=0.6*c0,adelay=0|11S"] * (name == "piano")
    with tempfile.NamedTemporaryFile() as joined:
        for clip in bench.sounds(name):
            subprocess.run([*FFMPEG, "-i", clip, *widen, *raw, "-"], stdout=joined, check=True)
        looped = ["-stream_loop", "-1", *raw, "-i", joined.name, "-t", str(seconds)]
        subprocess.run([*FFMPEG, *looped, path], check=True)
    return path


def transcribe(sound, flags=""):
    return mirost_command("transcribe", sound, "-o", ".", *flags.split())


def transcribers(bench, name, seconds):
    sound = lengthened(bench, name, seconds)
    decode = [*FFMPEG, "-i", sound, "-ar", "16000", "-ac", "1", "out.wav"]
    commands = {"ffmpeg, decoding only": decode}
    commands |= {f"mirost {flags}".strip(): transcribe(sound, flags) for flags in FLAGS}
    if bench.peers and name == "piano":  # they take minutes, so one kind of music is enough
        for peer, title in peers.TRANSCRIBERS.items():
            commands[title] = peers.command(peer, [sound], ".")
    return commands


def transcribing(bench):
    columns = [in_turns(transcribers(bench, *how)) for how in LENGTHS.values()]
    yield "", *LENGTHS
    for name in dict.fromkeys([*columns[0], *peers.TRANSCRIBERS.values()]):
        yield name, *(costs.get(name, KEEP) for costs in columns)


def repeated(notes, period, seconds):
    """The notes again every `period` seconds."""
    starts = [n * period for n in range(round(seconds / period))]
    return mirost.Notes((on + at, off + at, *rest) for at in starts for on, off, *rest in notes)


def fugue(bench, minutes, folder):
    """A recording and its score, both repeated to about that length."""
    source = bench.music / "alignment" / "bach_fugue_bwv_858.ogg"
    samples, rate = soundfile.read(source, dtype="int16")
    count = round(minutes * 60 * rate / len(samples))
    sound, score = folder / f"{minutes}.wav", folder / f"{minutes}.mid"
    with soundfile.SoundFile(sound, "w", rate, samples[0].size) as file:
        for _ in range(count):
            file.write(samples)
    notes = mirost.load(source.with_suffix(".score.musicxml"))
    period = notes.offset.max() + 1
    mirost.save(repeated(notes, period, count * period), score)
    return sound, score


def other_tasks(bench):
    songs, xrd = lengthened(bench, "song", 600), bench.data / "xrd"
    played = mirost.load(bench.music / "played" / "bach_fugue_bwv_848.tsv")
    commands = {
        "`chords`, 10 min of songs": mirost_command("chords", songs, "-o", "a.lab"),
        "`transcribe --recipe song --beats`, the same": transcribe(songs, "--recipe song --beats"),
        "`unmix`, an X-ray pattern of 3,001 points": mirost_command(
            "unmix", xrd / "mix1.csv", "--library", xrd / "library", "-o", "a.csv"
        ),
    }
    with tempfile.TemporaryDirectory() as name:
        for minutes in (6, 60):
            sound, score = fugue(bench, minutes, Path(name))
            notes = Path(name, f"{minutes}.tsv")
            mirost.save(repeated(played, played.offset.max(), 60 * minutes), notes)
            commands |= {
                f"`transcribe`, {minutes} min of a fugue": transcribe(sound),
                f"`align`, the same {minutes} min": mirost_command(
                    "align", sound, score, "-o", "a.mid"
                ),
                f"`convert`, {minutes} min of played notes to a score": mirost_command(
                    "convert", notes, "-o", "a.musicxml"
                ),
            }
        yield "Command", "Time and memory"
        yield from in_turns(commands).items()


def memory(bench):
    recipes = {"`pitch` (default)": "", "`song`": "--recipe song"}
    recipes |= {f"`{one}`": f"--recipe ost --set frontend={one}" for one in ("stft", "cqt", "mel")}
    sounds = [lengthened(bench, "piano", seconds) for seconds in (360, 3 * 3600)]
    yield "Front-end", "6 minutes", "3 hours"
    for title, flags in recipes.items():
        yield title, *(f"{measure(transcribe(one, flags)).megabytes:.0f} MB" for one in sounds)


def batches(bench):
    import distributed

    sound, cores = lengthened(bench, "piano", 600), available_cores()
    cluster = distributed.LocalCluster(
        n_workers=cores, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    runs = {"Local processes": "", "Cluster": f"--cluster {cluster.scheduler_address}"}
    yield "Run", "Times real time, for each core", f"Core-hours for {ARCHIVE:,} hours"
    with cluster, tempfile.TemporaryDirectory() as folder:
        for number in range(COPIES):
            Path(folder, f"{number}.flac").symlink_to(sound)
        for title, flags in runs.items():
            seconds = measure(transcribe(folder, f"--no-cache {flags}")).seconds
            speed = COPIES * 600 / seconds / cores
            yield title, round(speed), round(ARCHIVE / speed)
