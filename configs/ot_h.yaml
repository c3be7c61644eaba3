description: The paper's OT_h, exact transport onto harmonic templates. For clips of seconds.
extends: plca
# The linear program grows as the square of the bins.
frontend: {fmax: 2000}
cost: {name: harmonic, epsilon: 1000, penalty: linear, scale: linear}
unmixer: lp
