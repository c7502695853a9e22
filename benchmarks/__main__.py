"""Print the table of docs/performance.md. Exits 1 if a peer's eigenvalues differ from ours."""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click

from benchmarks import peers
from benchmarks.surveys import Survey
from benchmarks.timing import Command, Cost, cost_of, median_costs, output_of
from benchmarks.workloads import WORKLOADS, Workload

_FOLDER = Path("build/bench").absolute()
_MCA = Path(sys.executable).with_name("mca")
_FLOORS = {
    ".csv": "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])",
    ".dta": "import sys, pandas; pandas.read_stata(sys.argv[1], convert_categoricals=False)",
    ".sav": "import sys, pyreadstat; pyreadstat.read_sav(sys.argv[1])",
}
_YARDSTICKS = ("floor", "plain", "tenth")
_HEADINGS = ("Workload", "mca", "Against", "Ratio", "Target", "Peak memory", "Target")
# prince's default solver is randomized, and right to about four decimals.
_AGREEMENT = {"prince": 1e-3, "FactoMineR": 1e-8}
# prince takes no weights, and FactoMineR makes a category of the gaps.
_LIKE = {"prince": "--set=weight=false", "FactoMineR": "--set=missing=extra"}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([workload.name for workload in WORKLOADS]))
@click.option("--huge", is_flag=True, help="Add 100,000,000 cases: 1 GB on disk, 2 GB in TMPDIR.")
@click.option("--no-peers", is_flag=True, help="Skip prince and FactoMineR, which take minutes.")
@click.option("--noise", is_flag=True, help="Use data with no structure, the hardest to solve.")
@click.option("--tenth", is_flag=True, help="Use a tenth of the cases, to see how costs grow.")
@click.option("--runs", default=5, show_default=True, help="Timed runs of each command.")
@click.option(
    "--survey",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A .sav file of your own, for first-look.",
)
def main(
    names: tuple[str, ...],
    huge: bool,
    no_peers: bool,
    noise: bool,
    tenth: bool,
    runs: int,
    survey: Path | None,
) -> None:
    """Time the workloads NAMES, or all the usual ones. Data is made once, under build/bench."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    print(_row(*_HEADINGS), _row(*["---"] * len(_HEADINGS)), sep="\n")
    for workload in WORKLOADS:
        if workload.name in names or (not names and (huge or not workload.on_request)):
            cases = workload.survey.cases // (10 if tenth else 1)
            chosen = replace(workload, survey=replace(workload.survey, cases=cases, noise=noise))
            if survey and workload.name == "first-look":
                own = replace(chosen.survey, own_file=survey)
                chosen = replace(chosen, title=f"a first look at {survey.name}", survey=own)
            for line in _lines(chosen, runs, with_peers=not no_peers):
                print(line, flush=True)


def _lines(workload: Workload, runs: int, with_peers: bool) -> Iterator[str]:
    data = workload.survey.file(_FOLDER)
    ours = _mca(workload.survey, workload.command)
    yardsticks = {
        name: _yardstick(name, workload) for name in _YARDSTICKS if name in workload.ratios
    }
    costs = median_costs({"mca": ours, **yardsticks}, runs)
    if with_peers and "prince" in workload.ratios:
        costs |= _peer_costs(data, ours, runs if workload.survey.cases < 10**5 else 0)
    mca = costs.pop("mca")
    memory = [f"{mca.megabytes:.0f} MB", _verdict(mca.megabytes, workload.megabytes, "{:.0f} MB")]
    comparisons = [_compared(mca, name, cost, workload) for name, cost in costs.items()]
    first, *others = comparisons or [["", "", ""]]
    yield _row(workload.title, f"{mca.seconds:.2f} s", *first, *memory)
    yield from (_row("", "", *comparison, "", "") for comparison in others)


def _compared(mca: Cost, name: str, cost: Cost, workload: Workload) -> list[str]:
    ratio, target = mca.seconds / cost.seconds, workload.ratios.get(name)
    against = f"{name} {cost.seconds:.2f} s, {cost.megabytes:,.0f} MB"
    if name in _YARDSTICKS:
        return [against, f"{ratio:.2f}", _verdict(ratio, target, "{:g}")]
    return [against, f"1/{1 / ratio:.1f}", _verdict(ratio, target, f"1/{1 / (target or 1):g}")]


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _mca(survey: Survey, command: str) -> Command:
    data = survey.file(_FOLDER)
    spec = _FOLDER / f"{data.name}.yaml"
    keys = "weight: weight\nvariables: [q*]\n" if survey.labelled else ""
    spec.write_text(f"data: {data.name}\n{keys}")
    return [_MCA, *(word.format(spec=spec, data=data, folder=_FOLDER) for word in command.split())]


def _yardstick(name: str, workload: Workload) -> Command:
    survey = workload.survey
    if name == "tenth":
        return _mca(replace(survey, cases=survey.cases // 10), workload.command)
    if name == "plain":
        return _mca(survey, workload.plain)
    return [sys.executable, "-c", _FLOORS[survey.suffix], survey.file(_FOLDER)]


def _peer_costs(data: Path, ours: Command, runs: int) -> dict[str, Cost]:
    """With `runs`, medians taken in turn with ours; else one run each, as they take minutes."""
    found = {"prince": peers.prince(_FOLDER), "FactoMineR": peers.factominer()}
    commands = {name: [*run, data, _FOLDER / f"{name}.txt"] for name, run in found.items() if run}
    if runs:
        costs = median_costs({"mca": ours, **commands}, runs)
    else:
        costs = {name: cost_of(command) for name, command in commands.items()}
    for name in commands:
        report = json.loads(output_of([*ours, _LIKE[name], "-f", "json", "-t", "model_summary"]))
        inertias = [row["inertia"] for row in report["analyses"][0]["tables"]["model_summary"][:2]]
        theirs = list(map(float, (_FOLDER / f"{name}.txt").read_text().split()))
        if max(abs(a - b) for a, b in zip(inertias, theirs, strict=True)) > _AGREEMENT[name]:
            sys.exit(f"{name} finds the inertias {theirs}, and mca {inertias}.")
    return costs


def _verdict(value: float, target: float | None, form: str) -> str:
    if target is None:
        return ""
    return f"{form.format(target)}: {'met' if value <= target else 'MISSED'}"


main()
