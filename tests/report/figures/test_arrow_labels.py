"""The labels of the map of loadings."""

from itertools import combinations

import numpy as np
import pytest

from mca_cli.report.figures.base.arrow_labels import fan_out

ROOM = np.array([440.0, 420.0])


@pytest.mark.parametrize("seed", range(5))
def test_no_label_covers_an_arrow_or_another_label(seed):
    """Half of the arrows form one tight bundle, as the items of a scale do."""
    random = np.random.default_rng(seed)
    tips = np.r_[random.uniform(-0.7, 0.7, (8, 2)), random.normal((0.7, 0.1), 0.04, (8, 2))]
    sizes = np.c_[random.uniform(30, 110, 16), random.choice([12, 21], 16)]
    fan = fan_out(tips, sizes, ROOM)
    centres = fan.anchors + np.c_[np.sign(tips[:, 0]) * sizes[:, 0] / 2, np.zeros(16)]
    for a, b in combinations(range(16), 2):
        assert (abs(centres[a] - centres[b]) > (sizes[a] + sizes[b]) / 2 - 1e-6).any()
    shafts = (np.linspace(0, fan.scale, 500)[:, None, None] * tips).reshape(-1, 1, 2)
    assert not (abs(shafts - centres) < sizes / 2 - 1).all(axis=2).any()
    assert (np.ptp(np.r_[centres - sizes / 2, centres + sizes / 2], axis=0) < ROOM).all()


def test_labels_that_are_too_many_have_no_fan():
    assert fan_out(np.full((60, 2), 0.5), np.full((60, 2), 12.0), ROOM) is None
