"""How often the report states a finding that is not there, in simulated studies.

    python -m benchmarks.trust [tests] [advice] [dimensions] [coverage] [second-look] [--scale 0.1]

It exits with 1 if a figure is outside its bounds, which are meant for the full scale.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from unittest import mock

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

import mca_cli
from benchmarks import coverage, second_look, studies
from benchmarks.studies import Study

_CASES, _PROBES = 600, 20
_NAMES = [f"s{j}" for j in range(_PROBES)]

Line = tuple[str, str, float, float, float]  # the situation, the figure, its value and its bounds


def _probed(random: Generator, data: pd.DataFrame, values: np.ndarray | None = None):
    """With variables of three categories that are unrelated to the map and to each other."""
    values = random.standard_normal((len(data), _PROBES)) if values is None else values
    return data.join(pd.DataFrame(np.digitize(values, [-0.2, 0.8]) * 1.0, columns=_NAMES))


def _plain(random: Generator) -> Study:
    return _probed(random, studies.two_traits(random, _CASES)), {}


def _skip_pattern(random: Generator) -> Study:
    data, _ = _plain(random)
    data.loc[data.q0 < 3, ["q1", "q2", "q3", *_NAMES]] = np.nan
    return data, {}


def _random_gaps(random: Generator) -> Study:
    return studies.with_gaps(random, _plain(random)[0], 0.3), {}


def _asked_of_some(random: Generator) -> Study:
    data, _ = _plain(random)
    data.loc[data.q0 + data.q1 < 6, _NAMES] = np.nan
    return data, {}


def _population_weights(random: Generator) -> Study:
    return _plain(random)[0].assign(w=random.lognormal(8, 0.5, _CASES)), {"weight": "w"}


def _oversampled(random: Generator) -> Study:
    """Every probe's last category weighs more, and the first's far more."""
    data, _ = _plain(random)
    weights = 1.2 ** (data[_NAMES] == 2).sum(axis=1) * np.where(data.s0 == 2, 3.5, 1)
    return data.assign(w=weights), {"weight": "w"}


def _clustered(random: Generator) -> Study:
    answers = studies.readings(
        random, studies.clustered(random, 2), studies.loadings_of(0.65, 0.65)
    )
    return studies.in_villages(random, _probed(random, answers, studies.clustered(random, _PROBES)))


_SITUATIONS: dict[str, Callable[[Generator], Study]] = {
    "No gaps and no weights": _plain,
    "A skip pattern with passive gaps": _skip_pattern,
    "30% random gaps": _random_gaps,
    "Asked of only some": _asked_of_some,
    "Population weights": _population_weights,
    "Weights that differ by group": _oversampled,
    "A clustered sample": _clustered,
}


def false_positives(random: Generator, scale: float) -> Iterator[Line]:
    for name, make in _SITUATIONS.items():
        found: dict[str, list[bool]] = {"test value": [], "F": [], "chi-square": []}
        for _ in range(round(200 * scale)):
            data, spec = make(random)
            result = mca_cli.run({"supplementary": {"variables": _NAMES}, **spec}, data)
            values = result["quantifications"].query("role != 'active'").filter(like="vtest")
            critical = stats.t.ppf(0.975, 32) if "village" in data else 1.96  # as in the footnote
            found["test value"] += [*(values.abs() > critical).to_numpy().ravel()]
            found["F"] += list(result["dimension_tests"].query("variable in @_NAMES").p < 0.05)
            for rows, columns in zip(_NAMES[::2], _NAMES[1::2], strict=True):
                crossed = {"method": "ca", "rows": rows, "columns": columns, **spec}
                found["chi-square"].append(mca_cli.run(crossed, data)["chi_square"].p[0] < 0.05)
        yield from ((name, test, np.mean(rejected), 0.03, 0.07) for test, rejected in found.items())


def _kinds(study: Study) -> pd.DataFrame:
    return mca_cli.run(study[1], study[0])["diagnostics"]


def advice(random: Generator, scale: float) -> Iterator[Line]:
    runs = range(round(200 * scale))
    for kind, make in studies.ARTEFACTS.items():
        yield kind, "found", np.mean([kind in set(_kinds(make(random)).kind) for _ in runs]), 0.9, 1
    for name, make in studies.SOUND.items():
        yield name, "false alarm", np.mean([len(_kinds(make(random))) > 0 for _ in runs]), 0, 0.05
    for name, make in studies.NOISE.items():
        passed = [_kinds(make(random)).query("dimension == 1").empty for _ in runs]
        yield name, "noise that passes", np.mean(passed), 0, 0.1


def dimensions(random: Generator, scale: float) -> Iterator[Line]:
    def table(study: Study) -> pd.DataFrame:
        return mca_cli.run({"dimensions": "auto", **study[1]}, study[0])["dimension_significance"]

    for name, make in studies.NOISE.items():
        # 19 permutations test at the same level as 199, and leave time for more studies.
        with mock.patch("mca_cli.followups.significance._PERMUTATIONS", 19):
            rejected = [table(make(random)).p[0] <= 0.05 for _ in range(round(600 * scale))]
        yield name, "permutation test", np.mean(rejected), 0.03, 0.07
    # Answers of yes or no, since more categories give each trait real curves of its own.
    traits = (studies.two_traits(random, levels=2) for _ in range(round(100 * scale)))
    kept = [(table((data, {})).p <= 0.05).sum() for data in traits]
    yield "Two traits", "auto keeps 2", np.mean(np.equal(kept, 2)), 0.8, 1


_PARTS = {
    "tests": false_positives,
    "advice": advice,
    "dimensions": dimensions,
    "coverage": coverage.intervals,
    "second-look": second_look.situations,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(_PARTS)}; by default all")
    parser.add_argument("--scale", type=float, default=1.0, help="of the numbers of studies")
    parser.add_argument("--seed", type=int, default=0, help="try thresholds on another than 0")
    options = parser.parse_args()
    missed = 0
    warnings.simplefilter("ignore", mca_cli.McaWarning)
    for part in options.parts or _PARTS:
        print(f"\n{part}")
        random = np.random.default_rng(options.seed)
        for name, figure, value, low, high in _PARTS[part](random, options.scale):
            outside = value < low or value > high
            missed += outside
            print(f"{name:36} {figure:36} {value:7.1%}{'  MISSED' * int(outside)}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
