"""How often a grid's tests and a profile's letters are wrong, and what a typing tool is worth.

python -m benchmarks.market [grids | letters | typing | time]. Exits 1 if a bound is missed.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

import mca_cli
from benchmarks.timing import median_costs

Line = tuple[str, str, float, float, float]  # the situation, the figure, its value and its bounds

_SAMPLES = 400
_AT_ONCE = 100  # samples, as the groups of one run
_SEED = 1984
_INSIDE = 5.991  # the 95% point of chi-square with two degrees of freedom
_GRID = {"method": "ca", "grid": "{row}_{column}"}


class Market(NamedTuple):
    title: str
    people: int = 500
    brands: int = 6
    images: int = 10
    weighted: bool = False
    routed: bool = False  # people are asked only about the brands that they know
    units: int = 0  # whose people share their tastes

    def sample(self, random: Generator, pulls: np.ndarray | float = 1.0) -> pd.DataFrame:
        """Some tick more than others, and each has favourites. Only `pulls` make an association."""
        size = self.people, self.brands, self.images
        rates = np.outer(np.linspace(0.5, 1, self.brands), np.linspace(0.15, 0.4, self.images))
        keen = random.uniform(0.4, 1.3, (self.people, 1, 1))
        favourite = random.uniform(0.3, 1.4, (self.people, self.brands, 1))
        unit = np.arange(self.people) % (self.units or self.people)
        tastes = random.uniform(0.7, 1.3, size)[unit]
        ticks = 1.0 * (random.random(size) < rates * pulls * keen * favourite * tastes)
        if self.routed:
            ticks[random.random(size[:2]) > np.linspace(0.3, 1, self.brands)] = np.nan
        names = [f"b{b}_i{i}" for b in range(self.brands) for i in range(self.images)]
        data = pd.DataFrame(ticks.reshape(self.people, -1), columns=names)
        return data.assign(w=random.lognormal(0, 0.5, self.people), unit=unit)

    def results(
        self, random: Generator, pulls: np.ndarray | float = 1.0
    ) -> Iterator[mca_cli.Result]:
        for _ in range(_SAMPLES // _AT_ONCE):
            samples = [self.sample(random, pulls).assign(sample=n) for n in range(_AT_ONCE)]
            yield from mca_cli.run(self.spec | {"by": "sample"}, pd.concat(samples)).analyses

    @property
    def spec(self) -> dict[str, object]:
        if self.units:
            return _GRID | {"weight": {"column": "w", "psu": "unit"}}
        return _GRID | ({"weight": "w"} if self.weighted else {})


_MARKETS = (
    Market("500 people, 6 by 10"),
    Market("150 people, 8 by 19", people=150, brands=8, images=19),
    Market("With sampling weights", weighted=True),
    Market("Asked about known brands", routed=True),
    Market("60 primary units", people=900, units=60),
)


def grids(random: Generator) -> Iterator[Line]:
    for market in _MARKETS:
        rates = np.mean([*map(_rejections, market.results(random))], axis=0)
        figures = {
            "test of independence": 0.03,
            "a cell's test value": 0.03,
            "any cell marked": 0,
            "an ellipse misses the centre, on axes of noise": 0.03,
        }
        for (figure, least), rate in zip(figures.items(), rates, strict=True):
            yield market.title, figure, rate, least, 0.07
        rate = np.mean([*map(_misses_centre, market.results(random, _pulls(market)))])
        yield market.title, "an average brand's ellipse misses the centre", rate, 0.03, 0.07


def _rejections(result: mca_cli.Result) -> tuple[float, ...]:
    cells = result["grid_percent"]
    rejected = result["chi_square"]["p"][0] < 0.05
    beyond = (cells["vtest"].abs() > 1.96).mean()
    return rejected, beyond, cells["stands_out"].any(), _misses_centre(result)


def _pulls(market: Market) -> np.ndarray:
    """The last brand has no association with any image, while the others span a plane."""
    masses = np.linspace(0.5, 1, market.brands)[:-1], np.linspace(0.15, 0.4, market.images)
    if market.routed:
        masses = masses[0] * np.linspace(0.3, 1, market.brands)[:-1], masses[1]
    brands, images = (_circle(each) for each in masses)
    return np.vstack([1 + brands * [0.55, 0.35] @ images.T, np.ones(market.images)])


def _misses_centre(result: mca_cli.Result) -> bool:
    place = result["row_points"][["dim_1", "dim_2"]].to_numpy(float)[-1]
    first, second, r = result["row_confidence"][["sd_1", "sd_2", "corr_1_2"]].to_numpy(float)[-1]
    covariance = np.array([[first**2, r * first * second], [r * first * second, second**2]])
    return bool(place @ np.linalg.solve(covariance, place) > _INSIDE)


def _circle(masses: np.ndarray) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, len(masses), endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    return points - np.average(points, axis=0, weights=masses)


def _types(random: Generator, people: int, questions: int = 40) -> pd.DataFrame:
    """Four types that overlap, on five-point items. The types are the same in every sample."""
    centres = np.random.default_rng(_SEED).normal(0, 0.6, (4, questions))
    values = centres[random.integers(0, 4, people)] + random.standard_normal((people, questions))
    return pd.DataFrame(np.digitize(values, [-1.2, -0.4, 0.4, 1.2]) + 1).add_prefix("q")


def letters(random: Generator) -> Iterator[Line]:
    for title, weight in (("Unweighted", False), ("With sampling weights", "w")):
        rates = []
        for _ in range(_SAMPLES // 10):
            noise = pd.DataFrame(random.integers(1, 4, (600, 20))).add_prefix("s")
            data = _types(random, 600, 12).join(noise).assign(w=random.lognormal(0, 0.5, 600))
            spec = {"variables": ["q*"], "supplementary": {"variables": ["s*"]}, "clusters": 4}
            table = mca_cli.run(spec | {"weight": weight}, data)["cluster_profile"]
            rows = table[table["variable"].str.startswith("s")].groupby(["variable", "category"])
            rates.append((rows["above"].count() > 0).mean())
        yield title, "a row of noise has a letter", float(np.mean(rates)), 0, 0.055


def typing(random: Generator) -> Iterator[Line]:
    for people in (200, 1_000):
        excesses = []
        for _ in range(_SAMPLES // 20):
            data = _types(random, people + 3_000)
            fresh = {"cases": [f"{people + 1}-{len(data)}"]}
            spec = {"dimensions": 3, "clusters": {"count": 4, "typing": 8}, "supplementary": fresh}
            result = mca_cli.run(spec, data)
            new = result["object_scores"][people:]
            real = (new["cluster"] == new["typed_cluster"]).mean()
            excesses.append(result["typing_questions"]["hit_rate"].iloc[-1] - real)
        figure = "stated hit rate, less that on new people"
        yield f"8 of 40 questions, {people:,} cases", figure, float(np.mean(excesses)), -0.04, 0.02


def time(random: Generator) -> Iterator[Line]:
    with TemporaryDirectory() as folder:
        _types(random, 5_000).to_csv(Path(folder, "data.csv"), index=False)
        commands = {}
        for name, keys in (("plain", ""), ("typing", "clusters: {count: 4, typing: 8}")):
            spec = Path(folder, f"{name}.yaml")
            spec.write_text(f"data: data.csv\n{keys}\n")
            commands[name] = [sys.executable, "-m", "mca_cli", "run", spec]
        costs = median_costs(commands, 5)
    ratio = costs["typing"].seconds / costs["plain"].seconds
    yield "8 of 40 questions, 5,000 cases", "time, in plain runs with no clusters", ratio, 0, 5


def main(names: list[str]) -> None:
    warnings.simplefilter("ignore", mca_cli.McaWarning)
    print("| Situation | Figure | Value | Bounds |\n| --- | --- | --- | --- |")
    missed = False
    for part in (grids, letters, typing, time):
        if names and part.__name__ not in names:
            continue
        for situation, figure, value, low, high in part(np.random.default_rng(_SEED)):
            verdict = "met" if low <= value <= high else "MISSED"
            missed |= verdict == "MISSED"
            print(
                f"| {situation} | {figure} | {value:.3f} | {low} to {high}: {verdict} |", flush=True
            )
    sys.exit(missed)


if __name__ == "__main__":
    main(sys.argv[1:])
