"""Simulated studies whose truth is known: sound ones, and ones with a given artefact."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator

Study = tuple[pd.DataFrame, dict]  # the data and its spec


def readings(random: Generator, traits: np.ndarray, loadings: np.ndarray, levels: int = 4):
    """Answers that read the traits with noise, cut into about equally likely categories."""
    noise = random.standard_normal((len(traits), loadings.shape[1]))
    values = traits @ loadings + noise * np.sqrt(1 - (loadings**2).sum(axis=0))
    cuts = {2: [0], 3: [-0.43, 0.43], 4: [-0.7, 0, 0.7], 5: [-0.84, -0.25, 0.25, 0.84]}[levels]
    return pd.DataFrame(np.digitize(values, cuts) + 1.0).add_prefix("q")


def loadings_of(first: float, second: float, variables: int = 8) -> np.ndarray:
    """Five eighths of the variables read the first trait, and the others the second."""
    own = np.arange(variables) < variables * 5 // 8
    return np.array([first * own, second * ~own])


def two_traits(random: Generator, cases=500, first=0.65, second=0.65, variables=8, levels=4):
    traits = random.standard_normal((cases, 2))
    return readings(random, traits, loadings_of(first, second, variables), levels)


def clustered(random: Generator, columns: int, units: int = 40, size: int = 15) -> np.ndarray:
    """Unrelated columns of unit variance, 30% of which lies between the units."""
    between = random.standard_normal((units, columns)).repeat(size, axis=0)
    return np.sqrt(0.3) * between + np.sqrt(0.7) * random.standard_normal(between.shape)


def in_villages(random: Generator, data: pd.DataFrame, size: int = 15) -> Study:
    village = np.arange(len(data)) // size
    data = data.assign(village=village, region=village // 5, w=random.lognormal(0, 0.4, len(data)))
    return data, {"weight": {"column": "w", "strata": "region", "psu": "village"}}


def with_gaps(random: Generator, data: pd.DataFrame, share: float) -> pd.DataFrame:
    return data.mask(random.random(data.shape) < share)


def _non_answers(random: Generator) -> Study:
    data = two_traits(random)
    shy = (random.random((len(data), 1)) < 0.08) & (random.random(data.shape) < 0.7)
    return data.astype(int).astype(str).mask(shy, "Don't know"), {}


def _rare(random: Generator) -> Study:
    data = two_traits(random)
    data.iloc[:2, :5] = 9
    return data, {}


def _gaps(random: Generator) -> Study:
    """Those who are routed past four questions answer two others instead."""
    data = two_traits(random, variables=12)
    routed = random.random(len(data)) < 0.5
    data.loc[routed, ["q0", "q1", "q10"]] = np.nan
    data.loc[~routed, ["q2", "q11"]] = np.nan
    return data.assign(route=routed * 1), {}


def _disconnected(random: Generator) -> Study:
    data = two_traits(random)
    data.iloc[:150] += 10  # a wave with other codes
    return data, {}


def _duplicate(random: Generator) -> Study:
    data = two_traits(random, first=0.5, second=0.6)
    age = random.integers(18, 78, len(data))
    return data.assign(age=(age - 18) // 6, band=(age - 18) // 12), {}


ARTEFACTS: dict[str, Callable[[Generator], Study]] = {
    "non_answers": _non_answers,
    "rare": _rare,
    "gaps": _gaps,
    "disconnected": _disconnected,
    "duplicate": _duplicate,
    "horseshoe": lambda random: (two_traits(random, first=0.92, second=0.65), {}),
    "noise": lambda random: (two_traits(random, first=0.55, second=0, levels=2), {}),
}


def _sound_villages(random: Generator) -> Study:
    return in_villages(random, readings(random, clustered(random, 2), loadings_of(0.65, 0.65)))


SOUND: dict[str, Callable[[Generator], Study]] = {
    "500 cases, 8 variables": lambda random: (two_traits(random), {}),
    "150 cases": lambda random: (two_traits(random, 150, 0.7, 0.75, levels=3), {}),
    "Yes or no": lambda random: (two_traits(random, levels=2), {}),
    "40 variables": lambda random: (two_traits(random, 1000, 0.5, 0.5, 40, levels=5), {}),
    "20% random gaps": lambda random: (with_gaps(random, two_traits(random, 800), 0.2), {}),
    "Sampling weights": lambda random: (
        two_traits(random, 800).assign(w=random.lognormal(0, 0.6, 800)),
        {"weight": "w"},
    ),
    "A clustered sample": _sound_villages,
}


def _noise_villages(random: Generator) -> Study:
    answers = pd.DataFrame(np.digitize(clustered(random, 8), [-0.7, 0, 0.7]))
    return in_villages(random, answers.add_prefix("q"))


NOISE: dict[str, Callable[[Generator], Study]] = {
    "300 cases, 8 variables": lambda random: (two_traits(random, 300, 0, 0), {}),
    "3 variables": lambda random: (two_traits(random, 300, 0, 0, 3), {}),
    "20% random gaps": lambda random: (with_gaps(random, two_traits(random, 500, 0, 0), 0.2), {}),
    "Sampling weights": lambda random: (
        two_traits(random, 500, 0, 0).assign(w=random.lognormal(0, 0.6, 500)),
        {"weight": "w"},
    ),
    "A clustered sample": _noise_villages,
}
