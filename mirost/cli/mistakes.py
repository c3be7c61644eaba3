"""An alignment in a few lines, for the terminal."""

from __future__ import annotations

from collections import Counter

from mirost.notes import Notes
from mirost.notes.status import EXTRA, MATCHED, MISSING

_WORST = 8  # bars that are listed


def mistakes(aligned: Notes) -> str:
    """The number of notes of each status, and the bars with the most mistakes."""
    counts = Counter(aligned.status.tolist())
    lines = [f"{status}\t{counts[status]}" for status in (MATCHED, MISSING, EXTRA)]
    wrong = aligned[aligned.status != MATCHED]
    if len(wrong):
        lines += ["", "bar\ttime\tmissing\textra"]
    for bar, _ in Counter(wrong.bar.tolist()).most_common(_WORST):
        own = wrong[wrong.bar == bar]
        minutes, seconds = divmod(int(own.onset[0]), 60)
        missing, extra = (int((own.status == status).sum()) for status in (MISSING, EXTRA))
        lines.append(f"{bar:g}\t{minutes}:{seconds:02}\t{missing}\t{extra}")
    return "\n".join(lines)
