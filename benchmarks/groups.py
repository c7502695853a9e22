"""How often `compare` is wrong, and what it costs.

python -m benchmarks.groups [STUDIES] [SEED]
"""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

import mca_cli

_SPEC = {"variables": ["q*"], "compare": {"by": "wave", "baseline": [1]}}
_SCALES = {2: [0.3], 3: [-0.5, 0.6], 5: [-1.2, -0.4, 0.3, 1.1]}


def waves(
    random: Generator, shift: float, cases: int | None = None, count: int = 2
) -> pd.DataFrame:
    """Twelve questions on two or three traits. After the first wave, one trait has shifted."""
    size = cases or int(random.choice([300, 600, 2_000]))
    traits = random.standard_normal((size * count, random.integers(2, 4)))
    traits[size:, random.integers(traits.shape[1])] += shift
    loadings = random.uniform(0.55, 0.8, 12)
    truth = traits[:, np.arange(12) % traits.shape[1]] * loadings
    values = truth + random.standard_normal(truth.shape) * np.sqrt(1 - loadings**2)
    answers = np.digitize(values, _SCALES[random.choice(list(_SCALES))]) + 1
    data = pd.DataFrame(answers).add_prefix("q")
    return data.assign(wave=np.arange(count).repeat(size) + 1)


def false_alarm(random: Generator) -> bool:
    return len(mca_cli.run(_SPEC, waves(random, 1 / 3))["drift"]) > 0


def reversed_is_caught_alone(random: Generator) -> bool:
    data = waves(random, 1 / 3)
    later = data["wave"] == 2
    data.loc[later, "q4"] = data["q4"].max() + 1 - data.loc[later, "q4"]
    drift = mca_cli.run(_SPEC, data)["drift"]
    return drift[["variable", "kind"]].to_numpy().tolist() == [["q4", "reversed"]]


def change_is_found_in_noise(random: Generator) -> bool:
    data = waves(random, 0, 300).assign(w=random.lognormal(0, 0.5, 600))
    return mca_cli.run(_SPEC | {"weight": "w"}, data)["group_positions"]["p_1"].iloc[1] < 0.05


def structure_differs_in_noise(random: Generator) -> bool:
    return mca_cli.run(_SPEC, waves(random, 0, 300))["group_structure"]["p"].iloc[2] <= 0.05


def time_against_a_plain_run() -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "waves.csv")
        waves(np.random.default_rng(0), 0.2, 20_000, 50).to_csv(path, index=False)
        seconds = []
        for spec in ("{variables: [q*]}", "{variables: [q*], compare: wave}") * 2:
            Path(folder, "spec.yaml").write_text(spec)
            command = [
                sys.executable,
                "-m",
                "mca_cli",
                "run",
                f"{folder}/spec.yaml",
                "--data",
                path,
            ]
            start = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            seconds.append(time.perf_counter() - start)
    return min(seconds[1::2]) / min(seconds[::2])


def main(studies: int = 200, seed: int = 0) -> None:
    warnings.simplefilter("ignore", mca_cli.McaWarning)
    situations: list[Callable[[Generator], bool]] = [
        false_alarm,
        reversed_is_caught_alone,
        change_is_found_in_noise,
        structure_differs_in_noise,
    ]
    for number, situation in enumerate(situations if studies else ()):
        random = np.random.default_rng([seed, number])
        rate = np.mean([situation(random) for _ in range(studies)])
        print(f"{situation.__name__.replace('_', ' '):32}{rate:7.1%}", flush=True)
    print(f"{'a million cases in 50 waves':32}{time_against_a_plain_run():6.1f} plain runs")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
