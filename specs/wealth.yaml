# A wealth index from what households own, on simulated data.
#   mca run specs/wealth.yaml -o out/wealth.html
#   mca apply specs/out/wealth.json next_round.csv -o out/next_round.csv
title: Household wealth
data: ../sample_data/households.csv
id: household
weight: {column: members, kind: sampling}   # so each group is a fifth of the people

variables:
  electricity: {}
  radio: {}
  tv: {}
  fridge: {}
  phone: {}
  bicycle: {}
  motorbike: {}
  floor: {ordinal: true, order: [earth, cement, tiles]}
  water: {ordinal: true, order: [river, well, public tap, piped], missing: mode}
  toilet: {ordinal: true, order: [none, latrine, flush]}
supplementary:
  variables: [area]

dimensions: 1
index:
  high: {tv: yes}   # an answer of the rich end
  groups: 5

tables: [index_groups, index_points, index_profile]
plots: [index_distribution, index_profile]
save:
  data: out/households_with_wealth.sav   # gains index, percentile and group
  model: out/wealth.json
