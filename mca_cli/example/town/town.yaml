# A simulated survey. The tutorial builds this spec step by step.
title: Trust in a town
data: town.csv
variables: [How much*]
weight: {column: weight, kind: sampling}
supplementary: {variables: [Age, Area]}
non_answers: auto
missing: exclude
defaults: {ordinal: true}
plot_defaults: {width: 170mm, top: 24, lines: false}
clusters: {count: auto, stability: 100}
