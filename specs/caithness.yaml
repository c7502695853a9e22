# Fisher's (1940) table of eye colour by hair colour in Caithness.
# The first singular value, 0.446, is the highest correlation that any scoring of the two gives.
title: Eye and hair colour in Caithness
data:
  path: ../sample_data/caith.csv
  layout: table             # counts; the first column names the rows
method: ca
rows: Eye colour            # with layout table, these only name the two sides
columns: Hair colour

# Each eye colour lies at the mean of its people's hair colours, and the hair colours have
# Fisher's scores. With column_principal the eye colours have his.
normalization: row_principal
