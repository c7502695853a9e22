"""How often bootstrap intervals hold the population's value: python -m benchmarks.coverage."""

import numpy as np
import pandas as pd

import mca_cli

_POPULATION, _CASES, _STUDIES, _SAMPLES = 1_000_000, 1_000, 400, 300


def population(random: np.random.Generator) -> pd.DataFrame:
    """Eight answers of four categories, which read two traits with noise."""
    traits = random.standard_normal((_POPULATION, 2))
    loadings = np.array(
        [[0.8, 0.7, 0.7, 0.6, 0.6, 0.2, 0.1, 0], [0, 0.1, 0, 0.2, 0.3, 0.7, 0.7, 0.7]]
    )
    noise = random.standard_normal((_POPULATION, 8)) * np.sqrt(1 - (loadings**2).sum(axis=0))
    return pd.DataFrame(np.digitize(traits @ loadings + noise, [-0.8, 0, 0.8])).add_prefix("q")


def stability(data: pd.DataFrame, samples: int, **spec: object) -> pd.DataFrame:
    return mca_cli.run({"solver": "exact", "bootstrap": samples, **spec}, data)["stability"]


def aligned(study: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """Mirror the study's axes like the population's. They are not rotated."""
    points = study.statistic == "coordinate"
    agreement = (study.estimate * truth.estimate)[points].groupby(study.dimension).sum()
    mirrored = points & study.dimension.map(agreement < 0)
    study.loc[mirrored, ["estimate", "lower", "upper"]] = -study.loc[
        mirrored, ["estimate", "upper", "lower"]
    ].to_numpy()
    return study


def main() -> None:
    random = np.random.default_rng(0)
    everyone = population(random)
    truth, outcomes = stability(everyone, 2), []
    for _ in range(_STUDIES):
        study = aligned(stability(everyone.sample(_CASES, random_state=random), _SAMPLES), truth)
        covered = (study.lower <= truth.estimate) & (truth.estimate <= study.upper)
        outcomes.append(truth.assign(covered=100 * covered, bias=study.estimate - truth.estimate))
    outcome = pd.concat(outcomes)
    print(outcome.groupby(["statistic", "dimension"]).covered.mean().round(1))
    print(
        outcome.query("statistic == 'eigenvalue'").groupby("dimension")[["estimate", "bias"]].mean()
    )


if __name__ == "__main__":
    main()
