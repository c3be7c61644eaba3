description: Every beat of a recording or a file of notes, numbered within its bar.
extends: default
cost: {model: dense}  # it hears a band's mix better than the gated default
decoder: {sensitivity: 0.35}  # a stray note misleads more than a missing one
refiners: [beats]
writer: beats
