"""How results show themselves in a notebook: as SVG, which needs no plotting library."""

from __future__ import annotations

import base64
import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mirost.errors import printable

PAPER, TEXT, ACCENT = "#0d1120", "#aab3cf", "#ffc15e"
WIDTH, HEIGHT = 720, 240  # of the plotting area, in pixels

_LEFT, _TOP, _LABELS = 72, 28, 10


def chart(caption: str, shapes: str, rows: Mapping[float, str], span: Sequence[float]) -> str:
    """Axes around SVG `shapes` in a unit square, whose y points up as do the keys of `rows`."""
    texts: list[tuple[Any, Any, str, str]] = [(_LEFT, 18, "start", caption)]
    texts += [
        (_LEFT - 8, _TOP + HEIGHT * (1 - y) + 4, "end", label[:10]) for y, label in rows.items()
    ]
    texts += [
        (_LEFT + WIDTH * np.interp(x, span, (0, 1)), _TOP + HEIGHT + 16, "middle", f"{x:g}")
        for x in _round_numbers(*span)
    ]
    labels = "".join(
        f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">'
        f"{html.escape(printable(text))}</text>"
        for x, y, anchor, text in texts
    )
    width, height = _LEFT + WIDTH + 28, _TOP + HEIGHT + 26
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">'
        f'<rect width="100%" height="100%" rx="6" fill="{PAPER}"/><g fill="{TEXT}">{labels}</g>'
        f'<g transform="matrix({WIDTH} 0 0 {-HEIGHT} {_LEFT} {_TOP + HEIGHT})" fill="{ACCENT}">'
        f'<rect width="1" height="1" fill="#fff" opacity=".04"/>{shapes}</g></svg>'
    )


def heat_map(kind: str, values: np.ndarray, labels: Sequence[str], times: np.ndarray | None) -> str:
    """A chart of rows x samples. Where several share a pixel, the largest shows."""
    count, length = values.shape
    caption = f"{kind}: {count} x {length}, over {'samples' if times is None else 'seconds'}"
    if not values.size:
        return chart(caption, "", {}, (0, 0))
    rows = {(n + 0.5) / count: labels[n] for n in range(0, count, -(-count // _LABELS))}
    for axis, most in ((1, WIDTH), (0, HEIGHT)):
        edges = np.linspace(0, values.shape[axis], min(most, values.shape[axis]), endpoint=False)
        values = np.fmax.reduceat(values, edges.astype(int), axis=axis)
    values = np.nan_to_num(values.astype(float), posinf=0).clip(0)
    png = base64.b64encode(_png(np.sqrt(values / (values.max() or 1)))).decode()
    image = (
        '<image width="1" height="1" preserveAspectRatio="none" style="image-rendering:pixelated" '
        f'href="data:image/png;base64,{png}"/>'
    )
    return chart(caption, image, rows, (0, length) if times is None else times[[0, -1]].tolist())


def _round_numbers(low: float, high: float) -> list[float]:
    if high <= low:
        return []
    decade = 10 ** np.floor(np.log10((high - low) / 10))
    step = next(n * decade for n in (1, 2, 5, 10) if n * decade * 10 >= high - low)
    return (step * np.arange(np.ceil(low / step), high // step + 1) + 0.0).tolist()


def _png(opacity: np.ndarray) -> bytes:
    """The accent colour, with each pixel's opacity from 0 to 1."""
    import av

    pixels = np.empty((*opacity.shape, 4), np.uint8)
    pixels[..., :3], pixels[..., 3] = list(bytes.fromhex(ACCENT[1:])), np.rint(255 * opacity)
    encoder: Any = av.CodecContext.create("png", "w")
    encoder.height, encoder.width, encoder.pix_fmt = *opacity.shape, "rgba"
    packets = encoder.encode(av.VideoFrame.from_ndarray(pixels, "rgba")) + encoder.encode()
    return b"".join(map(bytes, packets))
