description: The chords of a recording or a file of notes.
extends: default
cost: {model: dense}  # it hears a band's mix better than the gated default
refiners: [beats, key, chords]
writer: lab
