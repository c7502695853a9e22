"""The sampling error of a two-way table, from its counts alone or from the survey behind them."""

from dataclasses import replace

import numpy as np

from mca_cli.arrays import Matrix
from mca_cli.engine import tick_table
from mca_cli.engine.independence import ChiSquare, share_covariances
from mca_cli.engine.two_way_confidence import TwoWaySample
from mca_cli.fitting.inference.design_tests import (
    Drawn,
    chi_square_test,
)
from mca_cli.two_way.crosstab import Survey
from mca_cli.two_way.equal_points import Grouping


def active_survey(survey: Survey, rows: Grouping, columns: Grouping) -> Survey:
    """For the cells of the active points, where an equality set is one."""

    def gathered(table: Matrix) -> Matrix:
        summed = columns.add_up(rows.add_up(table).T).T
        return summed[np.ix_(rows.active_points, columns.active_points)]

    spread = survey.spread
    if spread:
        maps = (g.add_up(np.eye(len(g.placed)))[g.active_points] for g in (rows, columns))
        cells = np.asarray(np.kron(*maps))
        spread = spread._replace(covariances=cells @ spread.covariances @ cells.T)
    return replace(survey, squared_weights=gathered(survey.squared_weights), spread=spread)


def with_errors(sample: TwoWaySample, survey: Survey) -> TwoWaySample:
    """`sample` has the sum of the weights as its size, and gets Kish's (Σw)² / Σw²."""
    total = sample.size
    squares = survey.squared_weights
    covariances = None
    if survey.spread:
        covariances = share_covariances(total * sample.shares, survey.spread.covariances[0])
    size = total**2 / float(squares.sum())
    return replace(sample, size=size, weighted=squares / total**2, covariances=covariances)


def independence_of(counts: Matrix, survey: Survey | None) -> ChiSquare:
    if survey and survey.spread and survey.units:
        spread = survey.spread
        return tick_table.independence(counts, spread.covariances[0], spread.freedom, survey.units)
    drawn = Drawn(survey.cases, survey.squared_weights, survey.spread) if survey else None
    return chi_square_test(counts, drawn)
