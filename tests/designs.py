"""A stratified sample of villages, for the tests that are checked against R's survey package."""

import numpy as np
import pandas as pd

DESIGN = {"column": "w", "strata": "region", "psu": "village"}


def villages():
    """240 people in 4 regions of 5 villages, which are numbered anew in each region."""
    random = np.random.default_rng(14)
    unit = np.arange(240) // 12
    trait = random.normal(size=240) + 0.7 * random.normal(size=20)[unit]
    answers = np.digitize(trait[:, None] + random.normal(size=(240, 5)), [-0.7, 0.7]) + 1
    data = pd.DataFrame(answers, columns=list("abcde"))
    leaning = 0.6 * trait + random.normal(size=240) + random.normal(size=20)[unit]
    return data.assign(
        party=np.array(["left", "centre", "right"])[np.digitize(leaning, [-0.6, 0.6])],
        region=unit // 5 + 1,
        village=unit % 5 + 1,
        w=random.lognormal(0, 0.5, 240).round(2),
    )
