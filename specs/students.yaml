# A first analysis: the habits of 237 statistics students.
#   mca run specs/students.yaml
#   mca run specs/students.yaml -o report.html
title: Habits of statistics students
data: ../sample_data/students.csv

variables:
  Sex: {}
  Fold: {label: Arm on top}
  Clap: {label: Hand on top}
  Exer:
    label: Exercise
    labels: {Freq: Frequent}
    order: [None, Some, Freq]         # "None" is an answer here, not a gap
    ordinal: true                     # maps join these categories with a line
  Smoke:
    label: Smoking
    merge: {Regular: [Regul, Heavy]}  # heavy smokers are too few to stand alone
    labels: {Occas: Sometimes}
    order: [Never, Occas, Regular]
    ordinal: true
  Height:
    discretize: {breaks: [165, 175, 185]}
  Wr.Hnd:
    label: Hand span
    discretize: {quantiles: 3}
  W.Hnd: {label: Writes with}

# Placed on the map afterwards, without shaping it.
supplementary:
  variables: [W.Hnd]
  numeric: [Age, Pulse]

missing: passive   # a student with a gap still counts for the other variables
dimensions: 2
