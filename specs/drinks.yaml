# Five invented drinks, and how often each was credited with each attribute.
# Three columns span two dimensions, so this map loses nothing.
title: Drinks and their attributes
data:
  path: ../sample_data/drinks.csv
  layout: table             # counts; the first column names the rows
method: ca
rows: Drink                 # with layout table, these only name the two sides
columns: Attribute

# The default. Distances among drinks, and among attributes, are chi-square distances.
# Between a drink and an attribute, read the angle at the origin and not the distance.
normalization: principal

tables: [contingency, row_profiles, chi_square, eigenvalues, row_points, column_points]
