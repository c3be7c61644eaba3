description: The paper's OST with a noise target.
extends: ost_plain
unmixer: {noise: 30}
