"""Sizes past which input is refused. docs/limits.md states them for users."""

CATEGORIES_PER_VARIABLE = 50_000
CATEGORIES_IN_ALL = 500_000
COLUMNS = 50_000
DIMENSIONS = 1_000
SPEC_BYTES = 4 * 2**20
SPEC_DEPTH = 20
SPEC_VALUES = 500_000  # counted with YAML aliases expanded
WORKBOOK_UNPACKED_BYTES = 2**30
MODEL_BYTES = 256 * 2**20
BOOTSTRAP_SAMPLES = 100_000
GROUPS = 1_000  # values of the `by` column
