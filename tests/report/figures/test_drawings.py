"""The seam between the kinds of plot and the functions that draw them."""

import pytest

from mca_cli.report.figures.drawings import LOADERS
from mca_cli.spec.plots import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_plot_has_a_drawing(kind):
    assert callable(LOADERS[kind]())


def test_every_drawing_can_be_asked_for():
    assert LOADERS.keys() <= KINDS.keys()
