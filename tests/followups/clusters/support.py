"""Respondents of three types."""

import numpy as np
import pandas as pd


def types(count=400, seed=0, noise=0.25):
    """q1 to q6 follow the type, and q7 and q8 do not."""
    random = np.random.default_rng(seed)
    kind = random.choice(3, count, p=[0.5, 0.3, 0.2])
    answers = np.where(
        random.random((count, 8)) < [noise] * 6 + [1, 1],
        random.integers(0, 3, (count, 8)),
        kind[:, None],
    )
    return pd.DataFrame(answers + 1.0, columns=[f"q{number + 1}" for number in range(8)])
