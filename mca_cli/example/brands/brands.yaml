title: The image of five cafés (simulated)
data: cafes.csv
method: ca
grid: "Q5 {column} - {row}"     # as in "Q5 Cheap - Dime"
rows: Café
columns: Image
names:
  dimensions:
    1: {name: Price, has: {Image: Best coffee}}
    2: {name: Comfort, has: {Image: Cosy}}
