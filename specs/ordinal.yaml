# Four statements on science, each on a scale of five steps (ISSP 1993). As nominal variables they
# give a horseshoe. As ordinal ones, each statement is one arrow. Compare:
#   mca run specs/ordinal.yaml --set defaults.level=numeric
title: Attitudes to science, as ordered answers
data: ../sample_data/wg93.csv

defaults:
  level: ordinal
  labels: {1: Agree strongly, 2: Agree, 3: Neither, 4: Disagree, 5: Disagree strongly}

variables:
  A: {label: Too much faith in science}
  B: {label: More harm than good}
  C: {label: Change makes things worse}
  D: {label: Science will solve it}
  edu: {label: Education, level: ordinal}

supplementary:
  variables: [edu]

rotation: varimax
tables: [model_summary, loadings, category_values]
plots: [loadings, transformation]
