# Four statements on science, rated by 871 people (ISSP 1993), by joint correspondence analysis.
# Two dimensions explain 85.7% of the inertia between the statements. Compare:
#   mca run specs/science.yaml --set method=adjusted
title: Attitudes to science
data: ../sample_data/wg93.csv
method: jca

variables:
  A:
    label: Too much faith in science
    <<: &scale                # shared with the other statements
      ordinal: true
      labels: {1: Agree strongly, 2: Agree, 3: Neither, 4: Disagree, 5: Disagree strongly}
  B: {label: More harm than good, <<: *scale}
  C: {label: Change makes things worse, <<: *scale}
  D: {label: Science will solve it, <<: *scale}
  sex: {label: Sex, labels: {1: Male, 2: Female}}

supplementary:
  variables: [sex]

tables: [model_summary, eigenvalues, quantifications, dimension_description]
