title: A space of tastes (simulated)
data: tastes.csv
weight: {column: weight, kind: sampling}
variables: [Music to Holiday]
headings:
  At home: [Music, Film, Reading, Television]
  Going out: [Evening, Meal, Sport, Holiday]
non_answers: auto          # "Don't know" stays out of the axes
supplementary: {variables: [Education, Age, Sex]}
robustness: true
names:
  dimensions:
    1: {name: Cultural capital, low: popular, high: highbrow, has: {Evening: Theatre}}
    2: {name: Generation, low: emerging, high: established, has: {Sport: Golf}}
report: {style: paper, rate: benzecri}
plots:
  - {kind: joint_categories, title: The space of tastes}
  - {kind: objects, by: Education, outline: concentration}
