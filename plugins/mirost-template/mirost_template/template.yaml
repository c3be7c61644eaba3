description: The recipe 'ost' with the template plugin's front-end and cost.
extends: ost
frontend: template-blackman
cost: {name: template-partial, penalty: 3}
unmixer: {entropy: 1}
