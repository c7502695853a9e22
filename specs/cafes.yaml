# A brand map from a grid of ticks. People were asked only about the cafés that they know.
data: ../sample_data/cafes.csv
title: The image of four cafés
method: ca
grid: "{row} is {column}"
rows: Café
columns: Image
