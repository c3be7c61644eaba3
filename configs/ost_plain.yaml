description: The paper's OST, which gives each bin whole to its cheapest note.
reader: audio
frontend: {name: stft, rate: 16000, window: 0.093, overlap: 0.5, fmin: 1, fmax: 8000, power: 1}
cost: {name: harmonic, epsilon: 10, penalty: linear, scale: linear}
dictionary: {name: dirac, lowest: 36, highest: 95, tuning: 440}
unmixer: {name: ost, entropy: 0, group: 0, noise: null, rounds: 10}
decoder: rise
writer: midi
