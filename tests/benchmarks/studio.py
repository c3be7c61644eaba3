"""How long the studio takes from a change in the page to the new picture, for four minutes."""

import time
from pathlib import Path

import numpy as np
import soundfile
from browser import chromium, running_studio, scratch_edits

import mirost
from mirost.readers.audio import Audio

RATE, SECONDS = 44_100, 240
PAUSE = 20  # seconds of listening, in which the studio works out the other recipes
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

# From the key to the finished picture: reading a pixel makes the browser draw all that it owes.
EDIT = """async (key) => {
    const frame = () => new Promise(requestAnimationFrame);
    await frame();
    const began = performance.now();
    roll.dispatchEvent(new KeyboardEvent("keydown", {...key, bubbles: true}));
    await frame();
    await createImageBitmap(roll, 0, 0, 1, 1);
    return (performance.now() - began) / 1000;
}"""
EDITS = {
    "transpose": {"key": "ArrowUp", "altKey": True},
    "move": {"key": "ArrowRight", "altKey": True},
    "split": {"key": "s"},
    "join": {"key": "j"},
    "delete": {"key": "Delete"},
    "undo": {"key": "z", "ctrlKey": True},
}


def time_edits(page, path):
    random = np.random.default_rng(0)
    onset = np.sort(random.uniform(0, SECONDS - 1, 10_000))
    columns = {
        "midi": random.integers(36, 96, 10_000),
        "part": random.choice(["voice", "bass", "other"], 10_000),
    }
    mirost.save(mirost.Notes.from_columns(columns, onset=onset, offset=onset + 0.25), path)
    page.set_input_files("#file", path)
    page.wait_for_selector("#summary:text('10000 notes')")
    page.wait_for_selector("#doubts:not(:text-is('0'), :text-is('…'))")
    page.focus("#roll")
    for case, zoom, selection, edits in [
        ("one note, 16 s in sight", "Home", "ArrowRight", EDITS),
        ("one note, all in sight", "0", "ArrowRight", EDITS),
        ("all notes, all in sight", "0", "Control+a", ["transpose", "move", "undo"]),
    ]:
        page.keyboard.press(zoom)
        times = []
        for _ in range(5):
            page.keyboard.press(selection)
            times += [page.evaluate(EDIT, EDITS[name]) for name in edits]
        yield f"An edit among 10,000 notes: {case}", times


def time_score(page):
    """From the request to the answer, for the bars in 16 s of whatever is open."""
    page.focus("#roll")
    page.keyboard.press("v")
    page.wait_for_selector("#score[aria-busy=false] img")
    times = []
    for _ in range(5):
        page.keyboard.press("ArrowRight")
        with page.expect_request_finished(lambda request: "/score?" in request.url) as asked:
            page.keyboard.press("Alt+ArrowUp")
        times.append(asked.value.timing["responseEnd"] / 1000)
    page.keyboard.press("v")
    return times


def time_all(recording):
    samples = np.resize(np.concatenate(list(Audio()(recording).read(RATE))), SECONDS * RATE)
    with scratch_edits() as folder, running_studio() as server, chromium() as browser:
        soundfile.write(song := Path(folder, "song.flac"), np.column_stack([samples] * 2), RATE)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(server.url, wait_until="networkidle")
        began = time.perf_counter()
        page.set_input_files("#file", song)
        page.wait_for_selector("[data-mode=song]", timeout=120_000)
        yield "Opening the song", [time.perf_counter() - began]
        time.sleep(PAUSE)
        yield "Engraving the bars in view, in four parts", time_score(page)
        settings = [("sensitivity", one) for one in (0.3, 0.6, 0.8)]
        settings += [("min_length", one) for one in (0.05, 0.1, 0.2)]
        yield "Moving a slider", [page.evaluate(CHANGE, one) for one in settings]
        recipes = [("recipe", name) for name in reversed(server.studio.recipes)]
        yield "Choosing another recipe", [page.evaluate(CHANGE, one) for one in recipes]
        yield from time_edits(page, Path(folder, "many.json"))


def speed(bench):
    yield "Change", "Median", "Worst"
    for change, seconds in time_all(bench.music / "song" / "mdb_Britpop.flac"):
        yield change, f"{1000 * np.median(seconds):.0f} ms", f"{1000 * max(seconds):.0f} ms"
