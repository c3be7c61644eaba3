"""Engraved systems on pages, by Typst, which comes in one wheel with its own fonts."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import typst

from mirost.errors import printable
from mirost.writers.pdf.engraving import engrave_pages

_PAPERS = {"a4": ("a4", 210), "letter": ("us-letter", 216)}  # Typst's name, and the width in mm
_MARGIN = 15  # mm
_UNITS = 10.5  # of Verovio's in a millimetre, which makes a staff 6.9 mm high
# Verovio sets signs within text in a web font, which Typst cannot load. Unicode has them too.
_SIGNS = {0xE260: "♭", 0xE261: "♮", 0xE262: "♯", 0xEA64: "♭", 0xEA65: "♮", 0xEA66: "♯"}
_SIGNS |= {0xECA5: "♩", 0xECA7: "♪", 0xECB7: "."}
# Typst's fonts have no sign for these beats. Each is so many quarter notes long.
_WITHOUT_SIGN = {"whole": 4, "half": 2, "16th": 1 / 4, "32nd": 1 / 8}
# The title comes in as data, so that no text of a user's is ever read as markup.
_TEMPLATE = b"""
#let (title, paper, margin, count) = sys.inputs
#set document(title: title, date: none)
#set page(paper: paper, margin: int(margin) * 1mm, numbering: none, footer: context {
  if counter(page).final().first() > 1 { align(center, counter(page).display()) }
})
#set block(spacing: 0pt)
#align(center, block(below: 4mm, text(size: 18pt, title)))
#for number in range(int(count)) {
  layout(room => {
    let system = image(str(number) + ".svg", width: room.width)
    let fits = measure(system).height < 0.9 * room.height
    if fits { system } else { image(str(number) + ".svg", height: 0.9 * room.height) }
  })
}
"""


def print_score(musicxml: str, title: str, paper: str) -> bytes:
    """The PDF. A system that is higher than a page is made smaller."""
    name, width = _PAPERS[paper]
    options: dict[str, object] = {
        "pageWidth": round((width - 2 * _MARGIN) * _UNITS),
        "pageHeight": 60_000,
    }
    options |= {"systemMaxPerPage": 1, "adjustPageHeight": True, "minLastJustification": 0.5}
    options |= {"pageMarginLeft": 25, "pageMarginRight": 10, "pageMarginTop": 10}
    options |= {"pageMarginBottom": 10, "spacingLinear": 0.3, "lyricSize": 5}
    musicxml = re.sub(r"(?s)<metronome\b.*?</metronome>", _printable_tempo, musicxml)
    systems = engrave_pages(musicxml, options)
    given = {"title": printable(title), "paper": name, "margin": _MARGIN, "count": len(systems)}
    with tempfile.TemporaryDirectory() as folder:
        for number, svg in enumerate(systems):
            Path(folder, f"{number}.svg").write_text(_with_plain_fonts(svg), encoding="utf-8")
        (main := Path(folder, "score.typ")).write_bytes(_TEMPLATE)
        return typst.compile(str(main), sys_inputs={key: str(one) for key, one in given.items()})


def _printable_tempo(found: re.Match[str]) -> str:
    """A metronome mark such as 64 half notes a minute becomes 128 quarter notes."""
    mark = ElementTree.fromstring(found[0])
    unit, *dots, per_minute = mark
    if quarters := _WITHOUT_SIGN.get(unit.text or ""):
        tempo = float(per_minute.text or 0) * quarters * (1.5 if dots else 1)
        unit.text, per_minute.text = "quarter", f"{tempo:g}"
        mark[:] = unit, per_minute
    return ElementTree.tostring(mark, encoding="unicode")


def _with_plain_fonts(svg: str) -> str:
    """In Typst's own font, with the accidentals of chord symbols as large as their letters."""
    svg = re.sub(r"@font-face\s*{[^}]*}", "", svg).translate(_SIGNS)
    svg = re.sub(r'font-size="\d+px"(?=[^>]*>[♭♮♯]<)', 'font-size="470px"', svg)
    return re.sub(r'font-family="[^"]*"', 'font-family="Libertinus Serif"', svg)
