"""Draw the manual's pictures from the example recording. Needs the extra `test` and Chromium."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
SONG = HERE.parents[1] / "examples" / "prelude.flac"
sys.path.append(str(HERE.parents[1] / "tests"))


def mirost(*words):
    subprocess.run([sys.executable, "-m", "mirost", *words, "--force"], check=True)


def photograph_studio(path):
    from browser import chromium, running_studio, scratch_edits

    with scratch_edits(), running_studio() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 780})
        page.goto(server.url, wait_until="networkidle")
        page.set_input_files("#file", SONG)
        page.wait_for_selector("[data-mode=song]")
        page.click("#show-score")
        page.wait_for_selector("#score img")
        page.click("#doubt:not(:has(:text-is('0'), :text-is('…')))")
        page.wait_for_selector("#spectrum")
        page.mouse.move(0, 0)
        page.wait_for_timeout(500)
        page.screenshot(path=path)


def engrave(score, path):
    import verovio
    from browser import chromium

    engraver = verovio.toolkit()
    page = {"pageWidth": 2500, "adjustPageHeight": True, "header": "none", "footer": "none"}
    engraver.setOptions({**page, "scale": 50})
    engraver.loadFile(str(score))
    with chromium() as browser:
        tab = browser.new_page()
        tab.set_content(engraver.renderToSVG(1))
        tab.locator("body > svg").screenshot(path=path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        marks = "--plot", HERE / "roll.png", "--reference", SONG.with_suffix(".tsv")
        mirost("transcribe", SONG, "-o", folder, *marks)
        mirost("transcribe", SONG, "-o", score := Path(folder, "prelude.musicxml"))
        engrave(score, HERE / "score.png")
    mirost("draw", "cost", "--recipe", "ost", "-o", HERE / "cost.png")
    mirost("draw", "plan", SONG, "--at", "2.6", "-o", HERE / "plan.png")
    raman = SONG.with_name("raman")
    mirost("unmix", raman / "mix1.csv", "--library", raman / "library.csv", "-o", HERE / "fit.png")
    photograph_studio(HERE / "studio.png")
    for name in ("roll", "cost", "plan", "score", "fit", "studio"):
        # A palette keeps the repository small.
        image = Image.open(path := HERE / f"{name}.png").convert("RGB")
        image.quantize(200, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)
