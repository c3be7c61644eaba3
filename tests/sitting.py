"""A user at the studio's page, with the mouse and the keys."""

from pathlib import Path

import numpy as np
from browser import downloaded
from playwright.sync_api import expect

EXAMPLE = Path(__file__).parents[1] / "examples" / "prelude.flac"


class Sitting:
    """The page, and beside it the `notes` that it should have: [onset, offset, midi, part]."""

    def __init__(self, page, notes):
        self.page, self.notes = page, rows(notes)

    def state(self, expression):
        names = "{session, roll, view, player}"
        return self.page.evaluate(f"import('./state.js').then(({names}) => {expression})")

    def shown(self, which="session.piece.notes"):
        return self.state(f"{which}.map((n) => [n.onset, n.offset, n.midi, n.part ?? ''])")

    def check(self):
        assert_same(self.shown(), self.notes, within=0.003)  # a pixel's fraction

    def find(self, time, midi):
        (note,) = (one for one in self.notes if one[2] == midi and one[0] <= time < one[1])
        return note

    def point(self, time, y):
        """Where a time is on the screen, at a pitch or at an expression in the roll's pixels."""
        y = y if isinstance(y, str) else f"view.y({y})"
        corner = "roll.canvas.getBoundingClientRect()"
        return self.state(f"(view.measure(), [{corner}.x + view.x({time}), {corner}.y + {y}])")

    def click(self, time, y, **how):
        self.page.mouse.click(*self.point(time, y), **how)

    def drag(self, start, end):
        self.page.mouse.move(*self.point(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(*end), steps=2)
        self.page.mouse.up()

    def press(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)
        expect(self.page.locator("#busy")).to_be_hidden()

    def walk_to(self, note):
        steps = [round(one[0], 2) * 1000 + one[2] for one in self.shown()]
        target = int(np.argmin(np.abs(np.subtract(steps, round(note[0], 2) * 1000 + note[2]))))
        self.press("Escape Home" + " ArrowRight" * (target + 1))

    def export(self, extension, folder):
        self.press("e")
        return downloaded(self.page, f"#format-list button:text-is('{extension}')", folder)


def rows(notes):
    parts = [""] * len(notes) if notes.part is None else notes.part
    return [[*note[:3], part] for note, part in zip(notes, parts, strict=True)]


def assert_same(found, expected, within):
    found, expected = (sorted(one, key=lambda row: (row[2], row[0])) for one in (found, expected))
    assert [row[2:] for row in found] == [row[2:] for row in expected]
    np.testing.assert_allclose(
        [r[:2] for r in found], [r[:2] for r in expected], atol=within, rtol=0
    )
