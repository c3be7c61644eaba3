description: The paper's OST_e+g, with both entropy and few notes.
extends: ost_e
unmixer: {group: 100}
