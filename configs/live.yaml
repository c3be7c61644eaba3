description: Learned transport that hardly looks ahead, for live input.
extends: default
frontend: {live: true}
cost: {model: live}
decoder: {lookahead: 0, sensitivity: 0.6}
