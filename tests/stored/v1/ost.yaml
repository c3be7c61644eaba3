version: 1
description: The paper's method, with a hand-set harmonic cost and nothing learned.
reader: {name: audio, start: 0.0, end: null}
frontend: {name: stft, rate: 8000, window: 0.128, overlap: 0.8125, fmin: 20.0, fmax: 8000.0, power: 1.0}
cost: {name: harmonic, epsilon: 30.0, penalty: linear, scale: linear}
dictionary: {name: dirac, lowest: 28, highest: 100, tuning: 440.0}
unmixer: {name: ost, entropy: 30.0, group: 0.0, noise: null, rounds: 10}
decoder: {name: rise, sensitivity: 0.5, min_length: 0.05, lowest: 0, highest: 127}
writer: {name: midi, tempo: 120.0, program: 0}
