title: The image of five cafés (simulated)
data: cafes.csv
method: ca
grid: {variables: [Q5*], pattern: "Q5 {column} - {row}"}
names:
  dimensions: {1: Price, 2: Pace}
plots: [symmetric]
