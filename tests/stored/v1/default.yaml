version: 1
description: Learned transport, for any pitched instruments.
reader: {name: audio, start: 0.0, end: null}
frontend: {name: pitch, live: false}
cost: {name: learned, model: default, profile: 0}
dictionary: {name: dirac, lowest: 21, highest: 108, tuning: 440.0}
unmixer: {name: learned}
decoder: {name: onsets, sensitivity: 0.5, min_length: 0.05, lowest: 0, highest: 127, lookahead: 2}
writer: {name: midi, tempo: 120.0, program: 0}
