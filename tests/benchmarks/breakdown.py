"""Where the processor's time goes in one `mirost transcribe`, with an empty cache.

    python tests/benchmarks/breakdown.py RECORDING [OPTIONS OF TRANSCRIBE...]

Each thread's processor time goes to the innermost step that it is in. A core is idle for the rest
of the run, so that row alone needs a quiet machine.
"""

import collections
import importlib._bootstrap
import inspect
import os
import sys
import tempfile
import threading
import time

# Each step's functions, as MODULE:NAME below `mirost`.
STEPS = {
    "Loading the recipe and the model": [
        "cli.recipe_options:load_recipe",
        "core.pipeline:Pipeline.__init__",
        "model.file:Model.session.func",
    ],
    "Decoding": ["readers.audio:open_recording", "readers.audio.recording:Recording.read"],
    "Mixing down": ["readers.audio:mix_down"],
    "Resampling": ["readers.audio:resample"],
    "Front-end": [
        "frontends.pitch:Pitch.__call__",
        "frontends.song:Song.__call__",
        "frontends.stft:Stft.__call__",
    ],
    "Model": [
        "unmixers.learned:_Inference.__call__",
        "unmixers.song:_Inference.__call__",
        "unmixers.ost:_Transport.__call__",
    ],
    "Decoder": ["decoders.assembly:NoteDecoder.__call__", "decoders.song:Song.__call__"],
    "Refiners": ["core.refining:Refiners.__call__"],
    "Cache": ["core.streams.cache:Cache.through", "core.pipeline:Pipeline._method"],
    "Writing": ["core.output:write"],
    "Moving blocks": [
        "core.pipeline:Pipeline._unmix",
        "core.pipeline:frame",
        "core.pipeline:ordered_map",
    ],
}
START, REST, IDLE = "Start-up: Python and imports", "Other", "Idle cores"

spent = collections.Counter()


class Clock(threading.local):
    step, since = REST, 0.0

    def switch(self, step):
        """Charge the time so far to the present step, which is returned, and begin another."""
        now, before = time.thread_time(), self.step
        spent[threading.get_ident(), before] += now - self.since
        self.step, self.since = step, now
        return before


clock = Clock()


def timed(step, function):
    def call(*arguments, **options):
        outer = clock.switch(step)
        try:
            result = function(*arguments, **options)
        finally:
            clock.switch(outer)
        return stream(result) if inspect.isgenerator(result) else result

    def stream(items):
        while (item := timed(step, next)(items, None)) is not None:
            yield item

    return call


def instrument():
    for step, places in STEPS.items():
        for module, _, path in (place.partition(":") for place in places):
            owner, (*owners, name) = importlib.import_module(f"mirost.{module}"), path.split(".")
            for one in owners:
                owner = getattr(owner, one)
            setattr(owner, name, timed(step, getattr(owner, name)))


def main():
    began = time.perf_counter() - time.process_time()
    clock.step = START
    importlib._bootstrap._find_and_load = timed(START, importlib._bootstrap._find_and_load)
    from mirost.cli import cli, prepare_process
    from mirost.core.streams.threads import available_cores

    prepare_process()
    instrument()
    clock.switch(REST)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        cli(["transcribe", *sys.argv[1:], "-o", folder], standalone_mode=False)
        busy, wall = time.process_time(), time.perf_counter() - began
    steps = [START, *STEPS]
    rows = {step: sum(t for (_, name), t in spent.items() if name == step) for step in steps}
    rows[REST], rows[IDLE] = busy - sum(rows.values()), available_cores() * wall - busy
    print("| Step | ms | Share |\n|---|---|---|")
    for step, seconds in rows.items():
        print(f"| {step} | {seconds * 1e3:.0f} | {seconds / sum(rows.values()):.0%} |")
    print(f"\n{wall:.2f} s on {available_cores()} cores")


if __name__ == "__main__":
    main()
