title: Trust in a town
data: town.csv
variables: [Q1 *, Q2 *]
