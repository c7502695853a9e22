# Greenacre's (1984) invented table of staff group by smoking, with every table of the method.
title: Smoking by staff group
data:
  path: ../sample_data/smoke.csv
  layout: table             # counts; the first column names the rows
method: ca
columns: Smoking            # with layout table, this only names the side
normalization: symmetrical  # SPSS's default: scores times scores give back the association

variables:
  staff:
    label: Staff group
    labels:
      SM: Senior managers
      JM: Junior managers
      SE: Senior employees
      JE: Junior employees
      SC: Secretaries

# To place a row on the map without letting it shape the axes:
# supplementary: {rows: [SC]}

# To give several columns one score:
# equal: {columns: [[medium, heavy]]}

tables: [all]
