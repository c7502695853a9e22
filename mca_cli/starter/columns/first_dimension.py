"""The first dimension of a few columns, from their sampled rows: quicker than a trial."""

from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.starter.columns.profile import Profile

_LEAST_SHARE = 0.02  # a rarer answer could make the dimension by itself
_MOST_COLUMNS = 60


def first_scores(profiles: Sequence[Profile]) -> Vector:
    """The score of each sampled case, in a specific MCA of the usual answers."""
    rows = len(profiles[0].sample)
    usual = [
        profile.has([value])
        for profile in profiles[:_MOST_COLUMNS]
        for value, count in profile.answer_counts.items()
        if count >= _LEAST_SHARE * profile.cases
    ]
    usual = [cases for cases in usual if cases.any()]
    if not usual:
        return np.zeros(rows)
    indicator = np.column_stack(usual).astype(float)
    shares = indicator.mean(axis=0)
    residuals = (indicator - shares) / np.sqrt(shares)
    _, axes = np.linalg.eigh(residuals.T @ residuals)
    return np.asarray(residuals @ axes[:, -1])
