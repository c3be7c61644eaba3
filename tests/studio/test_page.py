import re

import numpy as np
import pytest
import yaml
from browser import CHROMIUM, downloaded
from playwright.sync_api import expect
from tones import TUNE

import mirost

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs the program chromium")

DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
# Listens to whatever the page sends to the speakers.
TAP = """{
    const connect = AudioNode.prototype.connect;
    AudioNode.prototype.connect = function (target) {
        if (target instanceof AudioDestinationNode) {
            connect.call(this, window.tap = new AnalyserNode(this.context));
        }
        return connect.call(this, target);
    };
    window.loudness = () => {
        const samples = new Float32Array(tap.fftSize);
        tap.getFloatTimeDomainData(samples);
        return Math.max(...samples);
    };
}"""
# The cursor and the strongest frequency, at loud moments, until the cursor has jumped back.
WATCH = """async () => {
    const {player} = await import("./state.js");
    const [heard, levels] = [[], new Float32Array(tap.frequencyBinCount)];
    tap.smoothingTimeConstant = 0;
    while (heard.length < 8 || !heard.some(([time], n) => n && time < heard[n - 1][0] - 0.1)) {
        await new Promise((done) => setTimeout(done, 50));
        tap.getFloatFrequencyData(levels);
        const hertz = (levels.indexOf(Math.max(...levels)) * tap.context.sampleRate) / tap.fftSize;
        if (loudness() > 0.01) heard.push([player.time, hertz]);
        if (performance.now() > 120_000) throw new Error("Nothing was heard.");
    }
    return heard;
}"""
# The middle of the lowest stretch of amber in the roll, right of the keyboard.
LOWEST_NOTE = """canvas => {
    const {data, width} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    for (let n = data.length / 4; n--; ) {
        if (n % width > 60 && data[4 * n] > 200 && data[4 * n + 2] < 140) {
            return {x: n % width - 20, y: Math.floor(n / width) - 3};
        }
    }
}"""


@pytest.fixture
def page(blank_page, server):
    blank_page.add_init_script(TAP)
    blank_page.goto(server.url)
    expect(blank_page.locator("#limits")).to_contain_text("minutes")
    return blank_page


@pytest.fixture
def opened(page, tune):
    page.set_input_files("#file", tune)
    expect(page.locator("#summary")).to_have_text(f"{len(mirost.transcribe(tune))} notes")
    painted(page)
    return page


def painted(page):
    page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    return page.locator("#roll").evaluate("canvas => canvas.toDataURL()")


@pytest.mark.filterwarnings("ignore:.*cut short")
def test_a_dropped_file_is_shown_with_its_name_as_text(page, tune):
    name = "<img src=x onerror=alert(1)>.wav"
    page.evaluate(DROP, [name, list(b"not a sound")])
    expect(page.get_by_role("alert")).to_contain_text("The file ")
    page.evaluate(DROP, [name, list(tune.read_bytes()[:60_000])])
    expect(page.locator("#name")).to_have_text(name)
    expect(page.get_by_role("alert")).to_contain_text("cut short")
    assert page.locator("#title img").count() == 0


def test_a_key_opens_the_file_chooser(page):
    with page.expect_file_chooser(timeout=20_000):
        page.wait_for_timeout(500)  # Playwright starts to watch for choosers in the background
        page.keyboard.press("o")


def test_settings_change_the_notes_and_the_downloads(opened, tune, tmp_path):
    opened.select_option("#recipe", "ost")
    opened.fill("#min_length", "0.45")
    opened.press("#sensitivity", "ArrowRight")
    expect(opened.locator("#busy")).to_be_hidden()
    recipe = downloaded(opened, "#save-recipe", tmp_path)
    decoder = yaml.safe_load(recipe.read_text())["decoder"]
    assert (decoder["name"], decoder["sensitivity"], decoder["min_length"]) == ("rise", 0.51, 0.45)
    expected = mirost.transcribe(tune, recipe=recipe)
    expect(opened.locator("#summary")).to_have_text(f"{len(expected)} notes")
    midi = downloaded(opened, "#save-midi", tmp_path)
    assert midi.name == "tune.mid" and mirost.evaluate(expected, midi)["onset_offset_f1"] == 1


def test_a_click_is_heard_on_the_beats(opened):
    silence = """import('./state.js').then(({session, player}) => {
        const time = [...Array(20).keys()].map((n) => n / 8);
        session.amend({beats: {time, number: time.map(() => 1), metre: '1/4'}});
        player.hear(false, false);
    })"""
    opened.evaluate(silence)
    for key in ("l", "Space"):
        opened.keyboard.press(key)
    opened.wait_for_timeout(300)
    assert opened.evaluate("loudness()") < 1e-3
    opened.click("#click")
    opened.wait_for_function("() => loudness() > 0.01")


def test_a_click_on_a_note_shows_its_partials(opened):
    roll = opened.locator("#roll")
    roll.click(position=roll.evaluate(LOWEST_NOTE))
    expect(opened.locator("#note-name")).to_have_text("D3")
    opened.click("#partials summary")
    hertz = opened.locator("#partial-rows td:nth-child(2)")
    expect(hertz.first).to_be_visible()
    found = [int(text) for text in hertz.all_inner_texts()[:3]]
    assert found == pytest.approx([147, 294, 440], rel=0.025)


def test_keys_go_from_note_to_note_and_zoom(opened, tune):
    whole = painted(opened)
    opened.keyboard.press("+")
    assert painted(opened) != whole
    opened.keyboard.press("0")
    assert painted(opened) == whole

    def after(key):
        opened.keyboard.press(f"Arrow{key}")
        return int(re.search(r"MIDI (\d+)", opened.inner_text("#note-facts"))[1])

    first, second, third = mirost.transcribe(tune).midi[:3]
    assert [after(key) for key in ("Right", "Right", "Right", "Left")] == [
        first,
        second,
        third,
        second,
    ]
    assert after("Up") > second and after("Down") < after("Up")
    opened.keyboard.press("Escape")
    expect(opened.locator("#no-note")).to_be_visible()
    opened.keyboard.press("?")
    expect(opened.get_by_role("dialog")).to_be_visible()


def test_the_original_and_the_notes_are_heard_under_a_moving_cursor(opened):
    for key in ("2", "Space"):
        opened.keyboard.press(key)
    opened.wait_for_function("() => loudness() > 0.02")
    expect(opened.locator("#now")).not_to_have_text("0:00.0")
    opened.keyboard.press("End")
    expect(opened.locator("#play")).to_have_accessible_name("Play")
    # With every note dropped, only the original can sound.
    opened.evaluate("() => min_length.max = 9")
    opened.fill("#min_length", "9")
    expect(opened.locator("#summary")).to_have_text("0 notes")
    opened.click("#play")
    expect(opened.locator("#now")).to_have_text(re.compile(r"0:0[1-4]"))
    assert opened.evaluate("() => loudness()") < 1e-4
    for key in ("1", "Home"):
        opened.keyboard.press(key)
    opened.wait_for_function("() => loudness() > 0.02")


def test_a_loop_is_played_slowly_at_its_pitch_and_a_note_by_itself(opened):
    # The tune's E4 lasts from 0.75 s to 1 s.
    opened.evaluate("""async () => {
        const {session} = await import("./state.js");
        session.select([session.notes.find((note) => note.midi === 64 && note.onset > 0.7)]);
    }""")
    for key in ("l", *"<<<<<", "4"):
        opened.keyboard.press(key)
    expect(opened.locator("#speed")).to_have_value("0.25")
    expect(opened.locator("#play")).to_have_accessible_name("Pause")
    heard = opened.evaluate(WATCH)
    times, pitches = np.array(heard).T
    assert times.min() >= 0.6 and times.max() <= 1.2 and np.diff(times).min() < -0.1
    assert np.median(pitches) == pytest.approx(329.6, abs=12)


def test_the_microphone_shows_live_notes_and_the_take_is_kept(page, tmp_path):
    page.get_by_role("button", name="Microphone", exact=True).click()
    page.wait_for_function("() => /[DEG]3/.test(sounding.textContent)")
    page.wait_for_function("() => parseInt(summary.textContent) >= 15")
    assert page.locator("#roll").evaluate(LOWEST_NOTE)
    page.keyboard.press("m")
    expect(page.locator("#name")).to_have_text("Microphone take.wav")
    kept = mirost.read_notes(downloaded(page, "#save-midi", tmp_path))
    assert len(set(kept.midi) & set(TUNE.midi)) >= 8
