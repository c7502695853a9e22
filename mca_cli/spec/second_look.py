"""The key `accept`: advice that the author has weighed."""

from mca_cli import limits
from mca_cli.notes import Acceptance
from mca_cli.spec.shapes import Choice, ListOf, Number, Record

# Every kind of advice. docs/trust.md says what each means.
KINDS = (
    *("non_answers", "rare", "duplicate", "gaps", "disconnected", "horseshoe", "noise"),
    "typing",
    *("response_style", "fieldwork", "tied", "sparse", "few_answers", "weights", "mirrored"),
    *("smooth_cloud", "fewer_clusters", "small_clusters", "unstable_clusters"),
    *("index_direction", "index_order", "index_ties"),
    *("cut_points", "whole_cells", "hidden_rows", "option", "order", "empty_ticks"),
    *("stray_codes", "outlier", "counted_codes", "lost_numbers", "drift"),
)


ACCEPT = ListOf(
    Record(
        Acceptance,
        {
            "kind": (Choice(KINDS), "As in the diagnostics table."),
            "dimension": (Number(1, limits.DIMENSIONS, whole=True), "Only on this dimension."),
        },
        short="kind",
        required=["kind"],
    )
)
