description: The recipe 'ost' with the template plugin's stages.
extends: ost
frontend: template-blackman
cost: {name: template-partial, penalty: 3}
unmixer: {entropy: 1}
refiners: [{name: template-quiet, share: 0.1}]
