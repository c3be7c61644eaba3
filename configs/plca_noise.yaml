description: The paper's PLCA with a flat noise template.
extends: plca
unmixer: {noise: true}
