"""The README's table and the picture of accuracy against time, both from the other tables."""

import pages
import peers

DRAWN = "piano", "ensemble", "bass", "singing"
# For each tool, its column of the table `notes` and its row of the table `time`.
TOOLS = {"mirost": "mirost", "Recipe `ost`": "mirost --recipe ost"}
TOOLS |= {title: title for title in peers.TRANSCRIBERS.values()}


def first(cell):
    """The first of a cell's figures, as in `.912 / .657` or `2.66 s, 163 MB`."""
    return cell.split()[0]


def best_transcriber(row):
    title = max(peers.TRANSCRIBERS.values(), key=lambda title: float(first(row[title])))
    return f"{first(row[title])} ({title})"


def headlines(bench):
    draw(pages.CHECKOUT / "docs/images/benchmark.png")
    notes, time = pages.read("notes"), pages.read("time")
    yield "Task", "Measure", "mirost", "Best peer that we ran"
    for name, task in (("piano", "piano"), ("ensemble", "chamber music"), ("singing", "singing")):
        row = notes[f"`{name}`"]
        yield f"Notes of {task}", "Onset F1", first(row["mirost"]), best_transcriber(row)
    ours, theirs = (
        f"{first(row['F1'])}, {row['Processor time for a minute']}"
        for row in pages.read("transkun").values()
    )
    measure = "Onset F1, and processor time for a minute"
    yield "Four of the piano clips", measure, ours, f"{theirs} (Transkun)"
    voice = pages.read("songs")["The voice in a mix"]
    yield (
        "The voice in a band",
        "Onset F1",
        voice["`song`"],
        f"{voice['Basic Pitch']} (Basic Pitch)",
    )
    yield "Beats of pop", "F-measure", pages.read("beats")["`pop`"]["Beats"], "None run"
    chords = pages.read("chords")["Network and transport, as shipped"]["`chords`"]
    yield "Chords", "Share of the time", first(chords), "None run"
    aligned = pages.read("alignment")["Chorales"]
    theirs = f"{aligned['Sync Toolbox']} (Sync Toolbox)"
    yield "Aligning a chorale", "Share within 50 ms", aligned["mirost"], theirs
    xrd = pages.read("mixtures")["X-ray diffraction, real"]
    theirs = f"{xrd['The same with `baseline=6`']} (least squares)"
    yield "Minerals in an X-ray pattern", "Error in % of weight", xrd["`peaks`"], theirs
    peer = min(peers.TRANSCRIBERS.values(), key=lambda title: float(first(time[title]["10 min"])))
    theirs = f"{time[peer]['10 min']} ({peer})"
    yield "Ten minutes of piano", "Time on two cores", time["mirost"]["10 min"], theirs


def draw(path):
    from matplotlib.figure import Figure

    notes, time = pages.read("notes"), pages.read("time")
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    for axes, name in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, DRAWN, strict=True):
        for column, row in TOOLS.items():
            point = float(first(time[row]["10 min"])), float(first(notes[f"`{name}`"][column]))
            colour = "#c2410c" if row.startswith("mirost") else "#475569"
            axes.plot(*point, "o", color=colour, markersize=9)
            side = -1 if row in ("mirost", "Harmonica nano") else 1  # away from the others
            place = {"xytext": (8 * side, 0), "textcoords": "offset points", "va": "center"}
            place["ha"] = "left" if side > 0 else "right"
            label = row.replace(" --recipe", ",").replace(" nano", "\nnano")
            axes.annotate(label, point, color=colour, **place)
        axes.set(xscale="log", xlim=(0.25, 750), ylim=(0.1, 1), title=name.capitalize())
        axes.set_xticks([1, 10, 100], ["1 s", "10 s", "100 s"])
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    figure.supxlabel("Time for ten minutes of audio")
    figure.supylabel("Onset F1")
    figure.savefig(path, dpi=110)
