"""How often the intervals of loadings cover, and `dimensions: auto` is right, in simulations.

python -m benchmarks.scales [SAMPLES]
"""

import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd

import mca_cli
from mca_cli.arrays import Matrix
from mca_cli.engine.axes import matching

_CASES = 300
_POPULATION = 300_000
_ORDINAL = {"defaults": {"level": "ordinal"}}
_NUMERIC = {"defaults": {"level": "numeric"}}
_IMPUTED = {"missing": "impute"}
_BALANCED = {"balance": True, "headings": {"a": ["v0 to v2"], "b": ["v3 to v11"]}}
# The spec, whether the answers are cut into five steps, and the share of gaps.
_INTERVALS: dict[str, tuple[dict[str, Any], bool, float]] = {
    "ordinal, unrotated": (_ORDINAL, True, 0.0),
    "ordinal, promax": ({**_ORDINAL, "rotation": "promax"}, True, 0.0),
    "measurements, varimax": ({**_NUMERIC, "rotation": "varimax"}, False, 0.0),
    "imputed, oblimin": ({**_ORDINAL, **_IMPUTED, "rotation": "oblimin"}, True, 0.1),
}
_CHOICES: dict[str, tuple[dict[str, Any], bool, float]] = {
    "ordinal": (_ORDINAL, True, 0.0),
    "measurements": (_NUMERIC, False, 0.0),
    "ordinal, imputed": ({**_ORDINAL, **_IMPUTED}, True, 0.1),
    "ordinal, balanced": ({**_ORDINAL, **_BALANCED}, True, 0.0),
}


def items(seed: int, cases: int, traits: int, cut: bool, gaps: float) -> pd.DataFrame:
    """Twelve items, dealt out to traits that correlate .3."""
    random = np.random.default_rng(seed)
    values = random.normal(size=(cases, 12))
    if traits:
        shared = random.normal(size=(cases, 1))
        scores = 0.3**0.5 * shared + 0.7**0.5 * random.normal(size=(cases, traits))
        strengths = np.linspace(0.8, 0.5, 12)
        values = strengths * scores[:, np.arange(12) % traits] + (1 - strengths**2) ** 0.5 * values
    if cut:
        values = np.digitize(values, [-1.2, -0.4, 0.4, 1.2]) + 1.0
    values[random.random(values.shape) < gaps] = np.nan
    return pd.DataFrame(values, columns=[f"v{j}" for j in range(12)])


def _loadings(result: mca_cli.Result) -> Matrix:
    return np.asarray(result["loadings"][["dim_1", "dim_2"]], float)


def coverage(spec: dict[str, Any], cut: bool, gaps: float, samples: int) -> tuple[float, float]:
    """The share of the intervals that hold the loading of a population without gaps, and the
    share of the loadings that get one."""
    truth = _loadings(mca_cli.run(spec, items(0, _POPULATION, 2, cut, 0.0)))
    covered = []
    for seed in range(1, samples + 1):
        result = mca_cli.run({**spec, "bootstrap": 100}, items(seed, _CASES, 2, cut, gaps))
        wanted = (truth @ matching(truth, _loadings(result), np.ones(12))).T.ravel()
        rows = result["stability"].query("statistic == 'loading'")
        holds = (rows["lower"] <= wanted) & (wanted <= rows["upper"])
        covered += holds[rows["lower"].notna()].tolist()
    return float(np.mean(covered)), len(covered) / truth.size / samples


def chosen(spec: dict[str, Any], cut: bool, gaps: float, traits: int, samples: int) -> Matrix:
    """The shares of samples in which too few, as many as there are, and too many are found."""
    found = []
    for seed in range(1, samples + 1):
        data = items(seed, _CASES, traits, cut, gaps)
        steps = mca_cli.run({**spec, "dimensions": "auto"}, data)["dimension_significance"]
        found.append((steps["inertia"] > steps["threshold"]).cummin().sum())
    return np.bincount(np.sign(np.array(found) - traits) + 1, minlength=3) / samples


def main(samples: int) -> None:
    for name, design in _CHOICES.items():
        for traits in (0, 1, 2, 3):
            shares = ", ".join(f"{share:.0%}" for share in chosen(*design, traits, samples))
            print(f"{name}, {traits} traits: too few, right, too many: {shares}", flush=True)
    for name, design in _INTERVALS.items():
        covered, given = coverage(*design, samples)
        print(f"{name}: 95% intervals cover {covered:.1%}, and {given:.0%} get one", flush=True)


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore", category=mca_cli.McaWarning):
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
