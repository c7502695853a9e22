"""The names of the tables, in the order of a report."""

MULTIPLE = (
    "case_processing",
    "descriptives",
    "discretization",
    "iteration_history",
    "model_summary",
    "eigenvalues",
    "congruence",
    "discrimination",
    "quantifications",
    "category_contributions",
    "numeric_correlations",
    "dimension_description",
    "dimension_tests",
    "stability",
    "correlations_original",
    "correlations_transformed",
    "correlation_eigenvalues",
    "burt",
    "object_scores",
    "object_contributions",
)

SIMPLE = (
    "case_processing",
    "contingency",
    "row_profiles",
    "column_profiles",
    "chi_square",
    "eigenvalues",
    "confidence",
    "row_points",
    "column_points",
    "row_confidence",
    "column_confidence",
    "permuted",
)

ALL = tuple(dict.fromkeys(MULTIPLE + SIMPLE))
