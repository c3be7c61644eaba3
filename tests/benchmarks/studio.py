"""How long the studio takes from a change in the page to the new picture, for four minutes.

python tests/benchmarks/studio.py RECORDING [SECONDS]

SECONDS pass between opening the song and the first change of recipe: 15 by default.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

sys.path.append(str(Path(__file__).parents[1]))

from browser import chromium, running_studio

from mirost.readers.audio import Audio

RATE, SECONDS = 44_100, 240
CHANGE = """async ([id, value]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const began = performance.now();
    const control = Object.assign(document.getElementById(id), {value});
    control.dispatchEvent(new Event("input"));
    while (!document.getElementById("busy").hidden) await frame();
    await frame();
    const failure = document.getElementById("message").textContent;
    if (failure) throw new Error(failure);
    return (performance.now() - began) / 1000;
}"""

if __name__ == "__main__":
    recording, pause, *_ = [*sys.argv[1:], 15]
    samples = np.resize(np.concatenate(list(Audio()(Path(recording)).read(RATE))), SECONDS * RATE)
    with tempfile.TemporaryDirectory() as folder, running_studio() as server, chromium() as browser:
        soundfile.write(song := Path(folder, "song.flac"), np.column_stack([samples] * 2), RATE)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(server.url, wait_until="networkidle")
        began = time.perf_counter()
        page.set_input_files("#file", song)
        page.wait_for_selector("[data-mode=song]", timeout=120_000)
        print(f"opening: {time.perf_counter() - began:.2f} s")

        def change(*setting):
            print(*setting, f"{page.evaluate(CHANGE, setting):.2f} s", page.inner_text("#summary"))

        for value in (0.3, 0.6, 0.8):
            change("sensitivity", value)
            change("min_length", value / 4)
        time.sleep(float(pause))
        for name in reversed(server.studio.recipes):
            change("recipe", name)
