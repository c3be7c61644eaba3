description: One line, the singer's or else the lead instrument's. Also for humming and whistling.
extends: default
unmixer: {name: song, drums: null}
decoder: melody
