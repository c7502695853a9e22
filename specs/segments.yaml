# Segments of the respondents, by their attitudes to science.
#   mca run specs/segments.yaml -o out/segments.html
#   mca apply specs/out/segments.json wave2.csv -o out/wave2_segments.csv
title: Segments by attitude to science
data: ../sample_data/wg93.csv
variables:
  A:
    label: Too much faith in science
    labels: &scale {1: Agree strongly, 2: Agree, 3: Neither, 4: Disagree, 5: Disagree strongly}
  B: {label: More harm than good, labels: *scale}
  C: {label: Change makes things worse, labels: *scale}
  D: {label: Science will solve it, labels: *scale}
  sex: {label: Sex, labels: {1: Male, 2: Female}}
  edu: {label: Education level}
supplementary:
  variables: [sex, edu]   # they describe the clusters, and do not shape them

dimensions: 3             # the clusters use all that are kept
clusters:
  count: auto
  stability: 100          # bootstrap samples

tables:
  - cluster_summary
  - cluster_choice
  - cluster_variables
  - {name: cluster_description, brief: true}
plots: [clusters, cluster_profile, cluster_tree, cluster_gains]
save:
  data: out/science_with_segments.sav   # gains cluster
  model: out/segments.json
