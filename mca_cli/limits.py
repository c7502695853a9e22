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
TWO_WAY_CELLS = 10_000_000
TWO_WAY_CONFIDENCE = 2_000_000_000  # points x filled cells x dimensions
ROW_BYTES = 32 * 2**20  # one row of a text file
WORKBOOK_CELLS = 50_000_000  # the rectangle from A1 to a sheet's last filled row and column
DISCRETE_GROUPS = 100  # asked of `normal`, `uniform` and `quantiles`
ITERATIONS = 1_000_000
DENSE_CATEGORIES = 2_500  # active ones; past this there is no Burt matrix, nor a whole spectrum
DENSE_CELLS = 12_000_000  # all categories times the active ones
BOOTSTRAP_CELLS = 100_000_000  # samples times categories times dimensions
