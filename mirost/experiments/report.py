"""What an experiment hands back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

NAMES = {
    "plca": "PLCA",
    "plca_noise": "PLCA+noise",
    "ot_h": "OT_h",
    "ost": "OST",
    "ost_noise": "OST+noise",
    "ost_g": "OST_g",
    "ost_e": "OST_e",
    "ost_e_noise": "OST_e+noise",
    "ost_eg": "OST_e+g",
}


class Report(NamedTuple):
    """The figures as a JSON `document` and as a table, and how to `draw` on a matplotlib figure."""

    document: dict[str, Any]
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    draw: Callable[[Any], None]
    inches: tuple[float, float]


def beside(ours: Mapping[str, float], papers: Mapping[str, float], digits: int = 3) -> list[str]:
    """A row of our figures, each with the paper's in brackets where it has one."""
    return [
        f"{value:.{digits}f}" + (f" ({papers[key]:.{digits}f})" if key in papers else "")
        for key, value in ours.items()
    ]
