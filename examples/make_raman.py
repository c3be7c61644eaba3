"""Make the spectra in raman/: three invented compounds, and four mixtures of them.

Each mixture has what real ones have: an axis that is off, bands that have moved and widened,
fluorescence and noise.
"""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).with_name("raman")
SHIFTS = np.arange(400.0, 1700.0, 2.0)  # cm-1

# Each band's place, width and height.
BANDS = {
    "drug": [(465, 9, 3), (650, 8, 4), (797, 9, 6), (858, 8, 10), (1236, 11, 7), (1612, 12, 8)],
    "filler": [(478, 14, 8), (850, 10, 5), (877, 9, 6), (1086, 12, 9), (1340, 16, 4)],
    "coating": [(516, 18, 4), (638, 16, 9), (1062, 9, 5), (1130, 9, 6), (1296, 8, 7)],
}
RESPONSES = {"drug": 1.5, "filler": 0.6, "coating": 1.0}  # the signal of one gram
MIXTURES = {"mix1": (50, 30, 20), "mix2": (10, 70, 20), "mix3": (25, 75, 0), "mix4": (35, 15, 50)}


def spectrum(name, moved=0.0, widened=1.0):
    """Lorentzian bands, whose areas stay as they are when they widen."""
    return sum(
        100 * height / widened / (1 + ((SHIFTS - moved - place) / (width * widened / 2)) ** 2)
        for place, width, height in BANDS[name]
    )


def save(name, titles, columns):
    header = ",".join(["Raman shift (cm-1)", *titles])
    np.savetxt(FOLDER / name, np.c_[SHIFTS, *columns], "%.0f", ",", header=header, comments="")


def main():
    random = np.random.default_rng(0)
    FOLDER.mkdir(exist_ok=True)
    save("library.csv", BANDS, [20 + random.normal(spectrum(name), 1) for name in BANDS])
    for mixture, percentages in MIXTURES.items():
        moves = random.uniform(4, 9) + random.uniform(-2, 2, len(BANDS))
        parts = zip(BANDS, percentages, moves, strict=True)
        bands = sum(
            share / 100 * RESPONSES[name] * spectrum(name, moved, 1.2)
            for name, share, moved in parts
        )
        fluorescence = 200 * np.exp(-(((SHIFTS - random.uniform(600, 1400)) / 700) ** 2))
        save(f"{mixture}.csv", ["counts"], [random.normal(bands + fluorescence, 3)])
    rows = [("component", "response", *MIXTURES)]
    rows += zip(BANDS, RESPONSES.values(), *MIXTURES.values(), strict=True)
    (FOLDER / "make-ups.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


if __name__ == "__main__":
    main()
