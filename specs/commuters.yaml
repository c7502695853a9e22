# A raw questionnaire: a battery, a multiple choice and tick boxes.
title: Commuters and the bus
data: ../sample_data/commuters.csv
non_answers: auto             # "Don't know" stays out of the axes
rare: {below: 0.05}           # so do answers that under 5% gave
missing: exclude              # and gaps
variables:
  bus_*: {ordinal: true}      # from Strongly disagree to Strongly agree
  travel: {split: ";"}        # "Bus;Bike" is a yes to two options
  has_*: {ticks: true}
  weekly_km: {compute: 2 * km * days, discretize: {breaks: [30, 80]}}
  age: {discretize: {breaks: [40]}}
  who: {cross: [area, age]}
supplementary:
  variables: [age, who]
