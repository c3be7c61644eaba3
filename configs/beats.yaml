description: Every beat of a recording or a file of notes, numbered within its bar.
extends: default
refiners: [beats]
writer: beats
