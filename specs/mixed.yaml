# Measurements beside categories, for 237 students. The four variables on the body would outvote
# the three on habits, so the two headings are balanced. Gaps are imputed.
title: Body and habits
data: ../sample_data/students.csv

variables:
  Sex: {}
  Height: {level: numeric}
  Wr.Hnd: {label: Writing hand, level: numeric}
  NW.Hnd: {label: Other hand, level: numeric}
  Exer: {label: Exercise, level: ordinal, order: [None, Some, Freq]}
  Smoke: {label: Smoking, order: [Never, Occas, Regul, Heavy]}
  Pulse: {level: numeric}

headings:
  Body: [Sex, Height, Wr.Hnd, NW.Hnd]
  Habits: [Exer, Smoke, Pulse]
balance: true
missing: impute

tables: [model_summary, heading_weights, loadings, discrimination]
plots: [loadings, joint_categories, partial_points]
