# Six wines described by three experts, and a mystery bottle (Abdi and Valentin, 2007).
# The data is an indicator table. Where an expert hesitated over the mystery bottle, its answer
# is split between categories.
title: Six wines and a mystery bottle
data: {path: ../sample_data/wine_indicator.csv, layout: indicator}
id: wine
method: adjusted             # Greenacre's inertias: 95% lies on the first dimension
normalization: independent   # wines and categories both in principal coordinates

variables:
  Fruity 1: {columns: [e1_fruity_y, e1_fruity_n]}
  Woody 1: {columns: [e1_woody_1, e1_woody_2, e1_woody_3], ordinal: true}
  Coffee 1: {columns: [e1_coffee_y, e1_coffee_n]}
  Red fruit 2: {columns: [e2_red_fruit_y, e2_red_fruit_n]}
  Roasted 2: {columns: [e2_roasted_y, e2_roasted_n]}
  Vanillin 2: {columns: [e2_vanillin_1, e2_vanillin_2, e2_vanillin_3], ordinal: true}
  Woody 2: {columns: [e2_woody_y, e2_woody_n]}
  Fruity 3: {columns: [e3_fruity_y, e3_fruity_n]}
  Butter 3: {columns: [e3_butter_y, e3_butter_n]}
  Woody 3: {columns: [e3_woody_y, e3_woody_n]}
  Oak: {columns: [oak_1, oak_2]}

supplementary:
  variables: [Oak]
  ids: ["W?"]

tables: [eigenvalues, quantifications, category_contributions, object_scores, object_contributions]
