"""The situations in which a report could state what is not there, or deny what is."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

import mca_cli

Line = tuple[str, str, float, float, float]  # the situation, the figure, its value and its bounds

_CUTS = [-1.1, -0.35, 0.35, 1.1]


def _items(
    random: Generator, traits: np.ndarray, each: int, cuts: list[float] = _CUTS
) -> pd.DataFrame:
    """So many five-point items for each column of traits, with loadings from .55 to .8."""
    truth = traits.repeat(each, axis=1)
    loadings = random.uniform(0.55, 0.8, truth.shape[1])
    values = truth * loadings + random.standard_normal(truth.shape) * np.sqrt(1 - loadings**2)
    names = [f"q{number + 1}" for number in range(truth.shape[1])]
    return pd.DataFrame(np.digitize(values, cuts) + 1.0, columns=names)


def _advised(data: pd.DataFrame, dimension: int, **spec: object) -> set[str]:
    table = mca_cli.run(spec, data)["diagnostics"]
    return set(table[table["dimension"] == dimension]["kind"])


def _break_off(random: Generator) -> pd.DataFrame:
    data = pd.DataFrame(random.integers(1, 5, (400, 12)) * 1.0).add_prefix("q")
    last = np.where(random.random(400) < 0.25, random.integers(2, 11, 400), 12)
    return data.mask(np.arange(12) >= last[:, None])


def noise_passes(random: Generator) -> float:
    return "noise" not in _advised(_break_off(random), 1)


def noise_passes_the_shuffles(random: Generator) -> float:
    spec = {"tables": ["dimension_significance"]}
    return mca_cli.run(spec, _break_off(random))["dimension_significance"]["p"][0] <= 0.05


def dice_are_named(random: Generator) -> float:
    data = _items(random, random.standard_normal((400, 2)), 4)
    dice = [f"dice{number}" for number in range(10)]
    data[dice] = random.integers(1, 7, (400, 10))
    text = str(mca_cli.run({"supplementary": {"variables": dice}, "clusters": 4}, data))
    return bool(re.search(r"“dice", text.partition("Case Processing Summary")[0]))


def _informative_weights(random: Generator) -> mca_cli.Result:
    trait = random.standard_normal((600, 1))
    data = _items(random, trait, 8).assign(w=np.exp(0.45 * np.abs(trait[:, 0]) + 0.3 * trait[:, 0]))
    coins = [f"coin{number}" for number in range(20)]
    data[coins] = random.integers(0, 3, (600, 20))
    weight = {"column": "w", "kind": "sampling"}
    return mca_cli.run(
        {"supplementary": {"variables": coins}, "weight": weight, "dimensions": 1}, data
    )


def weighted_test_values_reject(random: Generator) -> float:
    table = _informative_weights(random)["quantifications"].query("role != 'active'")
    return float((table["vtest_1"].abs() > stats.norm.ppf(0.975)).mean())


def weighted_f_rejects(random: Generator) -> float:
    table = _informative_weights(random)["dimension_tests"]
    return float((table[table["variable"].str.startswith("coin")]["p"] < 0.05).mean())


def a_region_is_named(random: Generator) -> float:
    village = np.arange(20).repeat(25)
    trait = 0.5 * random.standard_normal(20)[village] + 0.85 * random.standard_normal(500)
    data = _items(random, trait[:, None], 7)
    data = data.assign(village=village, stratum=village // 2, region=village // 2)
    spec = {
        "supplementary": {"variables": ["region"]},
        "weight": {"strata": "stratum", "psu": "village"},
        "dimensions": 1,
    }
    return "region" in set(mca_cli.run(spec, data)["dimension_description"]["variable"])


def _few_cases_are_covered(cases: int, random: Generator) -> float:
    """The category is given at random, so its true place is the origin."""
    data = _items(random, random.standard_normal((300, 2)), 4, cuts=[0])
    data["few"] = np.where(np.arange(300) < cases, "few", "rest")
    spec = {"supplementary": {"variables": ["few"]}, "bootstrap": 100}
    analysis = mca_cli.run(spec, data)._last
    covariance = analysis.covariances["few", "few"]
    if np.isnan(covariance).any():
        return 1.0  # withheld
    point = analysis.fit.coordinates[analysis.fit.points.keys.index(("few", "few"))]
    return point @ np.linalg.solve(covariance, point) <= stats.chi2.ppf(0.95, 2)


def horseshoe_is_interpreted(random: Generator) -> float:
    return not _advised(_items(random, random.standard_normal((800, 1)), 10), 2)


def correlated_trait_is_noise(random: Generator) -> float:
    traits = random.multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 1000)
    return "noise" in _advised(_items(random, traits, 4), 2, defaults={"level": "ordinal"})


def one_trait_has_a_second(random: Generator) -> float:
    data = _items(random, random.standard_normal((1000, 1)), 8)
    return not _advised(data, 2, defaults={"level": "ordinal"})


def imputed_rate_misleads(random: Generator) -> float:
    data = _items(random, random.standard_normal((500, 2)), 4)
    holed = data.mask(random.random(data.shape) < random.choice([0.025, 0.1, 0.3]))
    true, imputed = (
        mca_cli.run({"missing": "impute"}, each)["eigenvalues"]["greenacre_percent"][:2].sum(
            skipna=False
        )
        for each in (data, holed)
    )
    return abs(true - imputed) > 5  # false if it is withheld


def style_is_found(random: Generator) -> float:
    traits = random.standard_normal((600, 4))
    values = 0.7 * traits.repeat(4, axis=1) + 0.7 * random.standard_normal((600, 16))
    values *= np.exp(0.5 * random.standard_normal((600, 1)))
    data = pd.DataFrame(np.digitize(values, _CUTS) + 1).add_prefix("q")
    return "response_style" in set(mca_cli.run({"dimensions": 3}, data)["diagnostics"]["kind"])


_SITUATIONS: list[tuple[str, str, Callable[[Generator], float], float, float]] = [
    ("Noise, and a quarter break off", "passes with no advice", noise_passes, 0, 0.07),
    ("Noise, and a quarter break off", "passes the shuffles", noise_passes_the_shuffles, 0, 0.07),
    ("Ten dice", "named as a trait of a segment", dice_are_named, 0, 0.07),
    (
        "Weights that go with the scores",
        "test values reject",
        weighted_test_values_reject,
        0.03,
        0.07,
    ),
    ("Weights that go with the scores", "F rejects", weighted_f_rejects, 0.03, 0.07),
    ("Regions that are the strata", "a region is named", a_region_is_named, 0, 0.07),
    (
        "A category of 3 cases",
        "covered, or withheld",
        lambda r: _few_cases_are_covered(3, r),
        0.9,
        1,
    ),
    (
        "A category of 12 cases",
        "covered, or withheld",
        lambda r: _few_cases_are_covered(12, r),
        0.9,
        1,
    ),
    ("One trait", "its horseshoe is interpreted", horseshoe_is_interpreted, 0, 0.15),
    (
        "Two traits that correlate .7",
        "the second is called noise",
        correlated_trait_is_noise,
        0,
        0.15,
    ),
    ("One trait, with ordinal levels", "a second is interpreted", one_trait_has_a_second, 0, 0.1),
    ("Imputed answers", "the rate is off by over 5 points", imputed_rate_misleads, 0, 0.05),
    ("Extreme answering", "found", style_is_found, 0.9, 1),
]


def situations(random: Generator, scale: float) -> Iterator[Line]:
    for name, figure, trial, low, high in _SITUATIONS:
        value = np.mean([trial(random) for _ in range(round(200 * scale))])
        yield name, figure, float(value), low, high
