"""The column `status` of an alignment: whether each note of a score was played."""

MATCHED, MISSING, EXTRA = "matched", "missing", "extra"

# How a score shows a mistake: by the shape of its head, for a print in black, and by its colour.
LOOKS = {MISSING: ("diamond", "#0072B2"), EXTRA: ("x", "#D55E00")}
