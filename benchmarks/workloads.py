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
    megabytes: float | None = 500
    command: str = "run {spec}"
    plain: str = "run {spec}"
    on_request: bool = False


_MILLION = Survey(1_000_000, 20)
_ANSWERS = replace(_MILLION, labelled=True)
_SAVING = "run {spec} --set save.object_scores={folder}/scores.csv"
_CLUSTERS = "run {spec} --set clusters=auto"
_SUMMARY = "run {spec} -t model_summary"

WORKLOADS = (
    Workload("labelled", "1,000,000 x 20, text labels", _ANSWERS, {"floor": 1.3, "prince": 1 / 25}),
    Workload("no-spec", "the same with no spec", _ANSWERS, {"plain": 1.15}, command="run {data}"),
    Workload("scores", "the same, saving all scores", _ANSWERS, {"floor": 4}, command=_SAVING),
    Workload(
        "by",
        "the same, `by` 100 groups, model summaries",
        replace(_ANSWERS, groups=100),
        {"plain": 2},
        command=f"{_SUMMARY} --set by=region",
        plain=_SUMMARY,
    ),
    Workload(
        "stata",
        "300,000 x 40, Stata",
        Survey(300_000, 40, labelled=True, suffix=".dta"),
        {"floor": 1.3},
    ),
    Workload(
        "sav",
        "300,000 x 40, .sav",
        Survey(300_000, 40, labelled=True, suffix=".sav"),
        {"floor": 0.5},
    ),
    Workload(
        "init",
        "`mca init`, 2,000 x 3,000, .sav",
        Survey(2_000, 3_000, labelled=True, suffix=".sav"),
        {"floor": 1.2},
        command="init {data}",
    ),
    Workload(
        "wide-bootstrap",
        "5,000 x 200, 100 replicates",
        Survey(5_000, 200, labelled=True),
        {"plain": 6},
        command="run {spec} --set bootstrap=100",
    ),
    Workload(
        "html",
        "2,000 x 40, the HTML report",
        Survey(2_000, 40, labelled=True),
        {"plain": 3},
        command="run {spec} -f html",
    ),
    Workload(
        "word",
        "the same, the Word report",
        Survey(2_000, 40, labelled=True),
        {"plain": 4},
        command="run {spec} -o {folder}/report.docx",
    ),
    Workload(
        "first-look",
        "a first look at 1,200 x 320 in 40 batteries, .sav",
        Survey(1_200, 320, labelled=True, suffix=".sav", battery=8),
        {"floor": 2.5},
        command="run {data}",
    ),
    Workload("small", "1,000 x 20 x 5", Survey(1_000, 20), {"prince": 1 / 4}, 200),
    Workload("million", "1,000,000 x 20 x 5", _MILLION, {"floor": 2, "prince": 1 / 25}, 400),
    Workload("plain-scores", "the same, saving all scores", _MILLION, {"floor": 4}, 500, _SAVING),
    Workload("long", "10,000,000 x 20 x 5", Survey(10_000_000, 20), {"floor": 2}, 600),
    Workload("wide", "100,000 x 200 x 5", Survey(100_000, 200), {"floor": 4}, 600),
    Workload("sparse", "200,000 x 10 x 2,000", Survey(200_000, 10, 2_000), {"floor": 10}, 1000),
    Workload(
        "bootstrap",
        "10,000 x 20 x 5, 500 replicates",
        Survey(10_000, 20),
        {"plain": 10},
        command="run {spec} --set bootstrap=500",
    ),
    Workload(
        "ordinal",
        "1,000,000 x 20 x 5, all ordinal",
        _MILLION,
        {"plain": 1.3},
        command="run {spec} --set defaults.level=ordinal",
    ),
    Workload(
        "impute",
        "100,000 x 20 x 5, imputing 5% gaps",
        Survey(100_000, 20, gaps=0.05),
        {"plain": 10},
        command="run {spec} --set missing=impute",
    ),
    Workload("clusters", "1,000,000 x 20 x 5, clusters", _MILLION, {"plain": 3}, command=_CLUSTERS),
    Workload(
        "clusters-5",
        "the same in 5 dimensions",
        _MILLION,
        {"plain": 3},
        command=f"{_CLUSTERS} --set dimensions=5",
        plain="run {spec} --set dimensions=5",
    ),
    Workload(
        "clusters-weighted", "the same in 2, text labels", _ANSWERS, {"plain": 3}, command=_CLUSTERS
    ),
    Workload(
        "index",
        "1,000,000 x 20 x 5, an index",
        _MILLION,
        {"plain": 3},
        command="run {spec} --set index=1",
    ),
    Workload(
        "huge",
        "100,000,000 x 20 x 5, Parquet",
        Survey(100_000_000, 20, suffix=".parquet"),
        {"tenth": 12},
        1000,
        on_request=True,
    ),
)
