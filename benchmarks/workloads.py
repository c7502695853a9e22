"""What is timed, and the targets."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from benchmarks.surveys import Survey


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    survey: Survey
    # At most so many times the time of "floor", "prince", "plain" or "tenth".
    ratios: Mapping[str, float] = field(default_factory=dict)
    megabytes: float | None = None
    settings: tuple[str, ...] = ()
    on_request: bool = False


_MILLION = Survey(1_000_000, 20, 5)

WORKLOADS = (
    Workload("small", "1,000 x 20 x 5", Survey(1_000, 20, 5), {"prince": 1 / 4}, 200),
    Workload("million", "1,000,000 x 20 x 5", _MILLION, {"floor": 2, "prince": 1 / 25}, 400),
    Workload(
        "labelled",
        "the same with labels, weights, gaps",
        replace(_MILLION, labelled=True),
        {"floor": 3},
        500,
        ("weight=w",),
    ),
    Workload(
        "scores",
        "the same, saving all object scores",
        replace(_MILLION, labelled=True),
        {"floor": 4},
        500,
        ("weight=w", "save.object_scores={folder}/scores.csv"),
    ),
    Workload(
        "plain-scores",
        "1,000,000 x 20 x 5, saving all scores",
        _MILLION,
        {"floor": 4},
        500,
        ("save.object_scores={folder}/scores.csv",),
    ),
    Workload("long", "10,000,000 x 20 x 5", Survey(10_000_000, 20, 5), {"floor": 2}, 600),
    Workload("wide", "100,000 x 200 x 5", Survey(100_000, 200, 5), {"floor": 4}, 600),
    Workload("sparse", "200,000 x 10 x 2,000", Survey(200_000, 10, 2_000), {"floor": 10}, 1000),
    Workload(
        "bootstrap",
        "10,000 x 20 x 5, 500 replicates",
        Survey(10_000, 20, 5),
        {"plain": 10},
        settings=("bootstrap.samples=500",),
    ),
    Workload(
        "huge",
        "100,000,000 x 20 x 5, Parquet",
        Survey(100_000_000, 20, 5, suffix=".parquet"),
        {"tenth": 12},
        1000,
        on_request=True,
    ),
)
