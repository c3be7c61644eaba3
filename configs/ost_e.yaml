description: The paper's OST_e, in which entropy shares a bin among notes.
extends: ost_plain
cost: {epsilon: 30}
unmixer: {entropy: 30}
