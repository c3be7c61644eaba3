description: OT_h with entropy, which solves all frames at once and takes whole recordings.
extends: ot_h
unmixer: {name: entropic, entropy: 1000, tolerance: 1e-2}
