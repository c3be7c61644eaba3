description: The paper's method, with a hand-set harmonic cost and nothing learned.
reader: audio
frontend: {name: stft, rate: 8000, window: 0.128, overlap: 0.8125}
cost: {name: harmonic, epsilon: 30}
dictionary: {name: dirac, lowest: 28, highest: 100}
unmixer: {name: ost, entropy: 30}
decoder: rise
writer: midi
