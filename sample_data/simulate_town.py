"""Write the simulated survey of `mca example`: python sample_data/simulate_town.py

Nobody answered it. Three kinds of resident are planted in it, with the faults of a raw export.
"""

from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).parent.parent / "mca_cli" / "example" / "town" / "town.csv"
CASES = 900
SCALE = np.array(["Not at all", "A little", "Quite a lot", "Completely"], object)
# The mean trust of each kind of resident: the trusting, the local, and the wary.
TRUST = {
    "Government": (1.1, -1.1, -1.0),
    "Parliament": (1.0, -1.2, -1.1),
    "Political parties": (0.8, -1.3, -1.3),
    "National press": (0.9, -0.7, -0.9),
    "Town council": (0.5, 1.1, -1.1),
    "Local police": (0.8, 1.2, -0.8),
    "Schools": (0.8, 1.3, -0.6),
    "Neighbours": (0.2, 1.5, -0.7),
}
# The chances of each kind of resident.
TRAVEL = {"Car": (0.4, 0.8, 0.6), "Bus": (0.5, 0.15, 0.4), "Bicycle": (0.5, 0.2, 0.1)}
TRAVEL["On foot"] = (0.6, 0.4, 0.4)
AGES = {"18-29": (0.3, 0.1, 0.3), "30-44": (0.35, 0.2, 0.3), "45-64": (0.2, 0.35, 0.3)}
AGES["65+"] = (0.15, 0.35, 0.1)
AREAS = {"Centre": (0.55, 0.15, 0.25), "Suburbs": (0.3, 0.25, 0.55), "Villages": (0.15, 0.6, 0.2)}

random = np.random.default_rng(2)
kinds = random.choice(3, CASES, p=[0.3, 0.4, 0.3])


def one_of(chances):
    table = np.array(list(chances.values())).T
    return np.array([random.choice(list(chances), p=table[kind]) for kind in kinds])


def some_of(chances):
    ticked = random.random((CASES, len(chances))) < np.array(list(chances.values())).T[kinds]
    return [";".join(np.array(list(chances))[row]) for row in ticked]


def trust():
    mood, reticent = random.normal(0, 0.3, CASES), random.random(CASES) < 0.06
    for item, means in TRUST.items():
        level = np.array(means)[kinds] + mood + random.normal(0, 0.65, CASES)
        answers = SCALE[np.digitize(level, [-1, 0, 1])]
        answers[random.random(CASES) < np.where(reticent, 0.6, 0.01)] = "Don't know"
        answers[random.random(CASES) < 0.005] = ""
        yield f"How much do you trust the following? [{item}]", answers


def survey():
    ages, travel = one_of(AGES), some_of(TRAVEL)
    minutes = np.sort(random.integers(0, 14 * 24 * 60, CASES))
    weights = np.where(ages == "18-29", 1.4, 0.9) * random.lognormal(0, 0.2, CASES)
    parking = random.choice(["Yes", "No"], CASES)
    return pd.DataFrame(
        {
            "Respondent ID": 10_001 + np.arange(CASES),
            "Date submitted": pd.Timestamp("2026-03-02") + pd.to_timedelta(minutes, "min"),
            "Last page": random.choice([3, 4], CASES, p=[0.05, 0.95]),
            **dict(trust()),
            "How do you get around town?": travel,
            "Is it easy to park?": np.where(["Car" in ways for ways in travel], parking, ""),
            "Age": ages,
            "Area": one_of(AREAS),
            "weight": (weights / weights.mean()).round(3),
        }
    )


survey().to_csv(TARGET, index=False, lineterminator="\n")
