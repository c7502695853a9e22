# Twenty farms on Terschelling (Gower and Hand, 1996). With `variables` left out, every column
# is analysed. The singular values are .806 and .745, as in Ripley's notes on MASS::mca.
title: Farms on Terschelling
data: ../sample_data/farms.csv
normalization: object_principal   # each farm lies at the centroid of its categories
tables: [model_summary, eigenvalues, discrimination, quantifications, object_scores]
plots: [biplot, discrimination, scree]
