# The first wave of a tracking study: how far to trust the map, and a model for later waves.
#   mca run specs/tracking.yaml -o out/wave1.html
#   mca apply specs/out/science.json wave2.csv -o out/wave2_scores.csv
# To solve a later wave afresh without its map mirroring, add `align_to: out/science.json`.
title: Attitudes to science, wave 1
data: ../sample_data/wg93.csv
variables: [A, B, C, D]
supplementary:
  variables: [edu]

bootstrap: {samples: 200, seed: 1, level: 0.95}   # intervals, and ellipses on the map
tables: [case_processing, model_summary, stability]

save:
  model: out/science.json
  data: out/science_with_scores.sav
