title: The buses, year by year (simulated)
data: 20*.csv
variables:
  Punctual: {aliases: [On time]}     # its name since 2024
  Frequent to Roomy: {}
defaults: {level: ordinal}
compare: {by: file, baseline: [2022], across: Car}
names:
  dimensions:
    1: {name: Service, has: {Punctual: Strongly agree}}
    2: {name: Comfort, has: {Clean: Strongly agree}}
