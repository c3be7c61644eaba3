"""A matplotlib figure in mirost's colours, saved whole or not at all."""

from __future__ import annotations

import functools
import importlib.util
import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mirost.core.display import PAPER, TEXT
from mirost.errors import MirostError, RecipeError
from mirost.files.atomic import atomic_output

_EXTENSIONS = (".png", ".svg", ".pdf", ".jpg")
_STYLE: dict[Any, Any] = {
    **dict.fromkeys(("figure.facecolor", "axes.facecolor"), PAPER),
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), TEXT),
    "axes.edgecolor": "#2a3152",
    "axes.titlelocation": "left",
    "axes.titlecolor": "#eef1fb",
    "axes.titlesize": 11,
    "font.size": 9,
    "legend.frameon": False,
    "text.parse_math": False,  # a file's name may hold dollar signs
}


def check_picture(path: Path | None) -> None:
    """Refuse, before any work is done, a picture that could not be drawn."""
    if path is not None and path.suffix.lower() not in _EXTENSIONS:
        raise RecipeError(f"Cannot draw {path}; end the name in {', '.join(_EXTENSIONS)}.")
    if not importlib.util.find_spec("matplotlib"):
        raise MirostError("Drawing needs matplotlib; run: pip install 'mirost[plot]'")


@contextmanager
def picture(
    path: Path | None, width: float, height: float, inputs: Iterable[Path] = ()
) -> Iterator[Any]:
    """Yield a figure of that size in inches, and save it afterwards if it has a `path`."""
    check_picture(path)
    from matplotlib import figure, style

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sheet: Any = figure.Figure((width, height), dpi=120, layout="constrained")
        # A notebook would show a figure only once pyplot has been imported.
        sheet._repr_png_ = functools.partial(_as_png, sheet)
        yield sheet
        if path is None:
            sheet.draw_without_rendering()  # makes the ticks while the style holds
        else:
            with atomic_output(path, inputs) as scratch:
                sheet.savefig(scratch)


def _as_png(sheet: Any) -> bytes:
    sheet.savefig(file := io.BytesIO(), format="png")
    return file.getvalue()


def colour_map(*colours: str) -> Any:
    """An even blend through the colours."""
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("mirost", colours).with_extremes(bad=PAPER)


def printable(text: str) -> str:
    """Text that any font renderer takes, although it came from a file's name."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
