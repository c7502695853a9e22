"""Laws that hold for any mix of features. A new feature joins FEATURES, or says why it cannot."""

import random

import numpy as np
import pytest

from mca_cli import McaError
from tests.support import dims, fitted, survey

ITEMS = [f"v{number}" for number in range(1, 7)]

# Each is laid over the spec. The rules refuse some pairs, and the later one is then left out.
FEATURES = {
    "gaps as a category": {"missing": "extra"},
    "excluded gaps": {"missing": "exclude"},
    "imputation": {"missing": "impute"},
    "non-answers": {"non_answers": "auto", "variables": {"vote": {}}},
    "rare": {"rare": {"below": 0.08, "as": "merge"}},
    "ordinal": {"variables": {"v1": {"level": "ordinal"}}},
    "top code": {"variables": {"trips": {"level": "numeric", "merge": {"5+": [5, 9]}}}},
    "measurement": {"variables": {"income": {"level": "numeric"}}},
    "breaks": {"variables": {"age": {"discretize": {"breaks": [30, 50]}}}},
    "split": {"variables": {"travel": {"split": ";"}}},
    "ticks": {"variables": {"box": {"ticks": True}}},
    "computed": {"variables": {"silent": {"compute": "MISSING(vote)"}}, "non_answers": "auto"},
    "filter on a cut": {
        "variables": {"band": {"compute": "age", "discretize": {"breaks": [25]}}},
        "filter": {"band": [2]},
    },
    "class": {"within": {"sex": ["f"]}},
    "balance": {"balance": True, "headings": {"One": ["v1 to v3"], "Two": ["v4 to v6"]}},
    "supplementary": {"supplementary": {"variables": ["region"]}},
    "index": {"index": {"high": {"v1": 4}}},
    "clusters": {"clusters": 3},
}


def people(seed):
    generator = np.random.default_rng(seed)
    frame = survey(seed, cases=150, variables=6, gaps=0.04)

    def drawn(*values):
        return generator.choice(np.array(values, object), len(frame))

    return frame.assign(
        vote=drawn("Yes", "No", "Yes", "No", "DK"),
        trips=drawn(0, 1, 2, 5, 9).astype(int),
        income=frame["v1"] + generator.normal(size=len(frame)),
        age=generator.integers(18, 80, len(frame)),
        travel=drawn("Bus", "Car", "Bus;Car", "Bike"),
        box=drawn("x", ""),
        sex=drawn("f", "m"),
        region=drawn("North", "South", "West"),
        copies=generator.integers(1, 4, len(frame)),
    )


def merged(earlier, later):
    if not (isinstance(earlier, dict) and isinstance(later, dict)):
        return later
    return earlier | {key: merged(earlier.get(key), value) for key, value in later.items()}


def mix(seed, frame):
    spec = {"variables": {name: {} for name in ITEMS}, "solver": {"convergence": 1e-15}}
    for name in random.Random(seed).sample(sorted(FEATURES), 4):
        wider = merged(spec, FEATURES[name])
        try:
            fitted(frame, **wider)
        except McaError:
            continue
        spec = wider
    return spec


def assert_same_map(first, second):
    def points(result):
        table = result["quantifications"].sort_values(["variable", "category"])
        return table["category"].tolist(), np.abs(dims(table))

    assert points(first)[0] == points(second)[0]
    np.testing.assert_allclose(points(first)[1], points(second)[1], atol=2e-4)


@pytest.mark.parametrize("seed", range(16))
def test_the_laws_hold_for_a_mix_of_features(seed, tmp_path):
    frame = people(seed)
    spec = mix(seed, frame)
    result = fitted(frame, **spec)

    shuffled = frame.sample(frac=1, random_state=seed)
    others = [name for name in frame if name not in ITEMS]
    shuffled = shuffled[[*reversed(others), *ITEMS]]
    shuffled[:40].to_csv(tmp_path / "b.csv", index=False)
    shuffled[40:].to_csv(tmp_path / "a.csv", index=False)
    assert_same_map(result, fitted(tmp_path / "*.csv", **spec))

    repeated = frame.loc[frame.index.repeat(frame["copies"])]
    assert_same_map(fitted(frame, **spec, weight="copies"), fitted(repeated, **spec))

    own = result["object_scores"].query("role == 'active'")
    replayed = result.transform(frame, gaps="fill").set_index("case").loc[own["case"]]
    np.testing.assert_allclose(dims(replayed), dims(own), atol=1e-6)
