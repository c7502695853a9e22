title: Household wealth (simulated)
data: households.csv
id: household
weight: {column: weight, kind: sampling}
variables: [phone to water]
dimensions: 1
index:
  name: wealth
  high: {tv: yes}      # an answer of the rich end
  weight: members      # each group is a fifth of the people, not of the households
  areas: area          # town and country are scored apart, then joined
save: {data: households_with_wealth.csv, model: wealth.json}
