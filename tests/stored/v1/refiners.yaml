version: 1
extends: ost.yaml
refiners:
- name: parts
  keep: [bass]
