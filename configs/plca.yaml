description: The paper's baseline, PLCA on harmonic templates.
extends: ost_plain
cost: null
dictionary: {name: harmonic, lowest: 36, highest: 95, tuning: 440, width: 12, damping: 0.6}
unmixer: {name: plca, noise: false, iterations: 1000, tolerance: 1e-5}
