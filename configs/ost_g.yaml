description: The paper's OST_g, which favours few notes.
extends: ost_plain
unmixer: {group: 3}
