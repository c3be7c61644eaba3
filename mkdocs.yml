site_name: mirost
site_dir: build/site
hooks: [docs/site_layout.py]
theme:
  name: material
  font: false  # it would come from another host
  palette: {primary: blue grey, accent: deep orange}
  features: [navigation.sections, toc.integrate, content.code.copy, search.highlight]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, toc: {permalink: true}]
validation: {omitted_files: warn, anchors: warn, unrecognized_links: warn}
nav:
  - Home: README.md
  - Installing: docs/installing.md
  - Tutorials:
      - For a musician: docs/first-score.md
      - For a researcher: docs/first-experiment.md
      - For another field: docs/first-mixture.md
  - Music:
      - docs/transcribing.md
      - docs/songs.md
      - docs/beats.md
      - docs/scores.md
      - docs/chords.md
      - docs/aligning.md
      - docs/separating.md
      - docs/live.md
      - docs/studio.md
      - docs/inputs.md
      - docs/notes.md
  - The framework:
      - docs/method.md
      - docs/recipes.md
      - docs/plugins.md
      - docs/comparing.md
      - docs/training.md
      - docs/fields.md
      - NMR: plugins/mirost-nmr/README.md
      - Hyperspectral images: plugins/mirost-hyperspectral/README.md
      - A plugin's template: plugins/mirost-template/README.md
  - Reference:
      - docs/reference.md
      - docs/api.md
      - docs/benchmarks.md
      - docs/paper.md
      - docs/architecture.md
