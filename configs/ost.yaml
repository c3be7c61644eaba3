description: The paper's method, with a hand-set harmonic cost and nothing learned.
reader: audio
frontend: stft
cost: harmonic
dictionary: {name: dirac, lowest: 28, highest: 100}
unmixer: {name: ost, entropy: 30}
decoder: rise
writer: midi
