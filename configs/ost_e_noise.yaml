description: The paper's OST_e with a noise target.
extends: ost_e
unmixer: {noise: 10}
