"""Time mirost beside other transcribers, score them all, and draw accuracy against time.

    python tests/benchmarks/compare.py MUSIC

MUSIC has the folders that docs/benchmarks.md describes. Needs ffmpeg and the extra `plot`. The
checkout and the peers are installed into the work folder.
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from peers import install, install_peers

CHECKOUT = Path(__file__).parents[2]
SETS = ("piano", "grand", "ensemble", "violin", "guitar", "bass", "singing")
DRAWN = ("piano", "ensemble", "bass", "singing")
LENGTHS = {"30 s": 30, "10 min": 600, "100 min": 6000, "10 min of songs": 600}
SONG, SCORE = "mirost --recipe song", "mirost --recipe song, to MusicXML"
TIMED_ONLY = {"100 min": ("mirost", SONG), "10 min of songs": (SONG, SCORE, "Basic Pitch")}
ROUNDS, PATIENCE = 5, 20  # a tool is run again on a file only until it has taken so many seconds
FFMPEG = "ffmpeg", "-nostdin", "-v", "error"
HARMONICA_BATCH = """
import contextlib, sys, pathlib, torch, harmonica
if not torch.ops.mkldnn._is_mkldnn_bf16_supported():  # where it would fail, it runs in floats
    torch.autocast = lambda *_, **__: contextlib.nullcontext()
model = harmonica.Harmonica(sys.argv[1])
for path in map(pathlib.Path, sys.argv[3:]):
    model.transcribe(path).save_midi(pathlib.Path(sys.argv[2], path.stem + ".mid"))
"""


def tools(ours, theirs):
    """For each tool, a function from recordings and an output folder to its command."""

    def mirost(*options):
        return lambda files, out: [ours / "mirost", "transcribe", *files, "-o", out, *options]

    def harmonica(size):
        return lambda files, out: [theirs / "python", "-c", HARMONICA_BATCH, size, out, *files]

    decode = ["-ac", "1", "-ar", "16000", "-f", "null", "-"]
    return {
        "ffmpeg, decoding only": lambda files, out: ["ffmpeg", "-i", *files, *decode],
        "mirost": mirost(),
        "mirost --no-cache": mirost("--no-cache"),
        "mirost --recipe ost": mirost("--recipe", "ost"),
        SONG: mirost("--recipe", "song"),
        SCORE: mirost("--recipe", "song", "--format", "musicxml"),
        "Basic Pitch": lambda files, out: [theirs / "basic-pitch", out, *files],
        "Harmonica nano": harmonica("nano"),
        "Harmonica medium": harmonica("medium"),
    }


def make_recordings(music, work):
    """Clips end to end and over again, as 44.1 kHz stereo FLAC whose channels differ."""
    raw = ["-f", "s16le", "-ar", "44100", "-ac", "2"]
    for name, seconds in LENGTHS.items():
        if (path := work / f"{name}.flac").exists():
            continue
        songs = name.endswith("songs")
        widen = [] if songs else ["-af", "aresample=44100,pan=2c|c0=0.8*c0|c1=0.6*c0,adelay=0|11S"]
        with tempfile.NamedTemporaryFile() as joined:
            for clip in sorted((music / ("song" if songs else "piano")).glob("*.flac")):
                subprocess.run([*FFMPEG, "-i", clip, *widen, *raw, "-"], stdout=joined, check=True)
            looped = ["-stream_loop", "-1", *raw, "-i", joined.name, "-t", str(seconds)]
            subprocess.run([*FFMPEG, *looped, path], check=True)


def measure(command, files, out):
    """The seconds and peak megabytes of a whole process, with an empty cache."""
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir(parents=True)
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        process = subprocess.Popen(
            command(files, out), env=os.environ | {"XDG_CACHE_HOME": cache}, **quiet
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        raise subprocess.CalledProcessError(status, process.args)
    return seconds, usage.ru_maxrss * 1024 / 1e6


def time_in_turns(commands, work):
    """The best time and the highest memory of each tool at each length."""
    results = {name: {} for name in commands}
    for length in LENGTHS:
        runs = {name: [] for name in commands if name in TIMED_ONLY.get(length, commands)}
        for _ in range(ROUNDS):
            for name, done in runs.items():
                if sum(seconds for seconds, _ in done) < PATIENCE:
                    done.append(measure(commands[name], [work / f"{length}.flac"], work / "out"))
        for name, done in runs.items():
            seconds, memory = zip(*done, strict=True)
            results[name][length] = {"seconds": min(seconds), "megabytes": max(memory)}
    return results


def score(command, ours, folder, out):
    measure(command, sorted(folder.glob("*.flac")), out)
    for path in out.glob("*_basic_pitch.mid"):
        path.rename(path.with_stem(path.stem.removesuffix("_basic_pitch")))
    tolerance = f"evaluator.onset_tolerance={0.1 if folder.name == 'bass' else 0.05}"
    evaluate = [ours / "mirost", "evaluate", folder, out, "--json", "--set", tolerance]
    return json.loads(subprocess.check_output(evaluate))["mean"]


def show(results):
    print("| |", " | ".join([*LENGTHS, *SETS]), "|")
    for name, result in results.items():
        cells = [
            "{seconds:.2f} s, {megabytes:.0f} MB".format(**result[key]) if key in result else ""
            for key in LENGTHS
        ]
        cells += [
            "{onset_f1:.3f} / {onset_offset_f1:.3f} / {frame_f1:.3f}".format(**result[key])
            for key in SETS
            if key in result
        ]
        print(f"| {name} |", " | ".join(cells), "|")


def draw(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 5.6), layout="constrained")
    for axes, key in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, DRAWN, strict=True):
        for name, result in results.items():
            if key in result:
                point = result["10 min"]["seconds"], result[key]["onset_f1"]
                colour = "#c2410c" if name.startswith("mirost") else "#475569"
                axes.plot(*point, "o", color=colour, markersize=9)
                side = -1 if name in ("mirost", "Harmonica nano") else 1  # away from the others
                place = {"xytext": (8 * side, -3), "textcoords": "offset points"}
                place["ha"] = "left" if side > 0 else "right"
                axes.annotate(name.replace(" --recipe", ","), point, color=colour, **place)
        axes.set(xscale="log", xlim=(0.35, 500), ylim=(0.1, 1), title=key.capitalize())
        axes.set_xticks([1, 10, 100], ["1 s", "10 s", "100 s"])
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    figure.supxlabel("Time for ten minutes of audio")
    figure.supylabel("Onset F1")
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music", type=Path)
    parser.add_argument("--work", type=Path, default=CHECKOUT / "build" / "benchmark")
    parser.add_argument("--no-peers", action="store_true", help="Run only mirost and ffmpeg.")
    parser.add_argument("--picture", type=Path, default=CHECKOUT / "docs/images/benchmark.png")
    arguments = parser.parse_args()
    (work := arguments.work.resolve()).mkdir(parents=True, exist_ok=True)
    ours = install(work / "mirost", [CHECKOUT])
    commands = tools(ours, None if arguments.no_peers else install_peers(work / "peers"))
    if arguments.no_peers:
        commands = {
            name: one for name, one in commands.items() if name.startswith(("ff", "mirost"))
        }
    make_recordings(arguments.music, work)
    results = time_in_turns(commands, work)
    show(results)
    for name, command in commands.items():
        if not name.endswith(("decoding only", "--no-cache", "song", "MusicXML")):
            for key in SETS:
                results[name][key] = score(command, ours, arguments.music / key, work / "out")
    (work / "results.json").write_text(json.dumps(results, indent=1))
    show(results)
    for length in ("30 s", "10 min"):
        print(f"\nWhere the time goes, for {length}:\n", flush=True)
        script = Path(__file__).with_name("breakdown.py")
        subprocess.run([ours / "python", script, work / f"{length}.flac"], check=True)
    if not arguments.no_peers:
        draw(results, arguments.picture)


if __name__ == "__main__":
    main()
