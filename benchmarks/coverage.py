"""How often the bootstrap's intervals hold the population's value. A part of benchmarks.trust."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.random import Generator

import mca_cli
from benchmarks import studies

_POPULATION, _STUDIES, _SAMPLES = 400_000, 150, 200

# The loadings on the two traits, the number of cases, and whether they come in villages.
_SITUATIONS = {
    "Two clear dimensions, 1,000 cases": (0.7, 0.65, 1000, False),
    "Two all but tied, 300 cases": (0.6, 0.75, 300, False),
    "A weak second dimension, 300 cases": (0.55, 0.5, 300, False),
    "Pure noise, 300 cases": (0.0, 0.0, 300, False),
    "A clustered sample, 600 cases": (0.7, 0.65, 600, True),
    "One trait and no second, 300 cases": (0.55, 0.0, 300, False),
}


def _stability(data: pd.DataFrame, samples: int, **spec: object) -> pd.DataFrame:
    table = mca_cli.run({"solver": "exact", "bootstrap": samples, **spec}, data)["stability"]
    return table.astype({"lower": float, "upper": float})


def _turned(truth: pd.DataFrame, study: pd.DataFrame) -> pd.Series:
    """The true values, with the map rotated to the study's, as the intervals take it to be."""
    points = truth.statistic == "coordinate"
    true, seen = (table.estimate[points].to_numpy().reshape(2, -1) for table in (truth, study))
    left, _, right = np.linalg.svd(seen @ true.T)
    values = truth.estimate.copy()
    values[points] = (left @ right @ true).ravel()
    return values


def intervals(random: Generator, scale: float) -> Iterator[tuple[str, str, float, float, float]]:
    for name, (first, second, cases, in_villages) in _SITUATIONS.items():
        truth, outcomes = _stability(studies.two_traits(random, _POPULATION, first, second), 2), []
        for _ in range(round(_STUDIES * scale)):
            data, spec = studies.two_traits(random, cases, first, second), {}
            if in_villages:
                traits, loadings = studies.clustered(random, 2), studies.loadings_of(first, second)
                data, spec = studies.in_villages(random, studies.readings(random, traits, loadings))
            study = _stability(data, _SAMPLES, **spec)
            covered = _turned(truth, study).between(study.lower, study.upper)
            outcomes.append(study.assign(covered=covered, printed=study.lower.notna()))
        for (statistic, s), rows in pd.concat(outcomes).groupby(["statistic", "dimension"]):
            figure = f"{statistic} {s}, {rows.printed.mean():.0%} printed"
            yield name, figure, rows.covered[rows.printed].mean(), 0.9, 1
