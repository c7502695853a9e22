"""Two passes over the respondents: one counts their ticks, and one finds how those vary."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import CaseCounts, Count, Status
from mca_cli.coding.categories.tally import Tallies
from mca_cli.coding.dataset import Dataset
from mca_cli.coding.filters import check_selection
from mca_cli.coding.survey_design import Sampling
from mca_cli.engine.design import Spread, Totals
from mca_cli.engine.statistics import group_sums, ratio
from mca_cli.engine.tick_table import Margins, TickTable
from mca_cli.errors import AnalysisError, quoted
from mca_cli.fitting.inference.sample_size import design_basis, weighted_basis
from mca_cli.phrases import counted
from mca_cli.sums import Additive
from mca_cli.two_way.crosstab import Crosstab, Percentages, Side, Survey
from mca_cli.two_way.grid.answers import Answers, Reader
from mca_cli.two_way.grid.cells import Cells, cell_name
from mca_cli.two_way.named_categories import supplementary_masks

_AT_ONCE = 2**19  # respondents times cells, so that memory stays flat

Reading = Callable[[Block], Answers]


@dataclass(frozen=True)
class _Counts(Additive):
    cases: CaseCounts
    squared_weights: float
    invalid_weights: int
    ticks: Vector
    bases: Matrix  # in each cell: the cases asked, their weights, and the squares of those


@dataclass(frozen=True)
class _Influences(Additive):
    products: Matrix
    distances: Vector  # their sum, and that of their squares
    by_site: Matrix
    cases: Vector  # in each site


def tabulate(dataset: Dataset, cells: Cells, reader: Reader) -> Crosstab:
    spec = dataset.spec
    selection = dataset.selection()
    tallies = dataset.blocks.fold(partial(Tallies.of, {}, (), selection))
    check_selection(spec, dataset.source, dataset.blocks, selection, tallies, dataset.notes)
    rows = _side(spec.rows or "Row", cells.rows)
    columns = _side(spec.columns or "Column", cells.columns)
    shape = len(cells.rows), len(cells.columns)
    reading = partial(reader, selection)
    counts = dataset.blocks.fold(partial(_count, reading, selection.weight), "Counting the ticks")
    people, weights, squares = counts.bases.reshape(3, *shape)
    active = [~mask for mask in supplementary_masks(spec, rows, columns)]
    table = TickTable(counts.ticks.reshape(shape), Margins(weights, *active))
    _check(spec.origin.of("grid"), table, cells, counts)
    survey = _survey(dataset, reading, table, counts)
    assert survey.spread
    sizes = ratio(weights**2, squares) if dataset.sampling.sampled else weights
    values = table.test_values(survey.spread.covariances[0], sizes)
    percentages = Percentages(
        observed=100 * table.rates,
        expected=100 * table.expected_rates,
        test_values=values if survey.spread.freedom > 0 else values * np.nan,
        bases=people.round().astype(int),
    )
    warnings = []
    if selection.weight and counts.invalid_weights:
        cases = counted(counts.invalid_weights, "case is", "cases are")
        column = quoted(selection.weight)
        warnings.append(f"{cases} excluded for a negative or empty weight in {column}.")
    return Crosstab(
        rows,
        columns,
        counts=table.counts.table,
        cases=counts.cases,
        survey=survey,
        sampling=dataset.sampling,
        warnings=warnings,
        percentages=percentages,
    )


def _side(name: str, categories: list[str]) -> Side:
    return Side(name, name, categories, categories)


@np.errstate(over="ignore", invalid="ignore")  # absurd weights are refused from the sums
def _count(reading: Reading, weight: str | None, block: Block) -> _Counts:
    answers = reading(block)
    weights = answers.weights * answers.active
    powers = np.array([answers.active, weights, weights**2])
    invalid = (answers.statuses == Status.WEIGHTLESS) & (block.numbers.get(weight or "", 1) != 0)
    passed_over = CaseCounts(filtered=Count(*block.passed_over))
    return _Counts(
        cases=CaseCounts.of(answers.statuses, answers.weights) + passed_over,
        squared_weights=float(weights @ weights),
        invalid_weights=int(invalid.sum()),
        ticks=np.array([weights @ cell for cell in answers.ticked.T]),
        bases=np.column_stack([powers @ cell for cell in answers.asked.T]),
    )


def _check(place: str, table: TickTable, cells: Cells, counts: _Counts) -> None:
    if not counts.squared_weights < 1e150 or 0 < counts.cases.active.weighted < 1e-70:
        raise AnalysisError(f"{place}: the weights are too extreme to compute with. Rescale them.")
    if not table.ticks[np.ix_(table.bases.rows, table.bases.columns)].any():
        raise AnalysisError(
            f"{place}: no active cell of the grid has a tick. Check the filter, the "
            "supplementary rows and columns, and `grid.counts`."
        )
    if len(unasked := np.argwhere((table.bases.table == 0) & (table.bases.expected > 0))):
        row, column = unasked[0]
        raise AnalysisError(
            f"{place}: nobody was asked about "
            f"{cell_name((cells.rows[row], cells.columns[column]))}. List one of the two under "
            "`grid.exclude`."
        )


def _survey(dataset: Dataset, reading: Reading, table: TickTable, counts: _Counts) -> Survey:
    sampling = dataset.sampling
    active = counts.cases.active
    found = dataset.blocks.fold(partial(_vary, reading, table, sampling), "Measuring the errors")
    size = active.weighted**2 / counts.squared_weights if sampling.sampled else active.weighted
    distances = found.distances
    if design := sampling.design:
        nothing = np.zeros((1, table.ticks.size))
        by_site = Totals(found.by_site[None], nothing, found.cases, found.cases[:, None])
        spread = design.units.spread(by_site)
        if design.units.clustered:
            own = table.distances(found.by_site.reshape(-1, *table.ticks.shape))
            distances = np.array([own.sum(), own @ own])
        else:
            spread = spread._replace(covariances=spread.covariances + found.products)
        basis = design_basis(design, found.cases).text
    else:
        people = active.cases if sampling.sampled else active.weighted
        covariances = found.products * people / max(people - 1, 1)
        spread = Spread(covariances[None], round(people) - 1, found.cases, np.zeros(0))
        basis = f"n = {people:,.0f}."
        if sampling.sampled:
            basis = weighted_basis(active.cases, size).text
        elif people != active.cases:
            basis = f"n = {people:,.0f}, the weights being counted as copies of the cases."
    # As if each respondent had one cell, so that the table's effective size is that of the people.
    ticks = table.counts.table
    squares = ticks * table.counts.sums(ticks)[2] / size
    units = distances[0] ** 2 / distances[1] if distances[1] else 1.0
    return Survey(active.cases, squares, spread, basis, units=float(units))


def _vary(reading: Reading, table: TickTable, sampling: Sampling, block: Block) -> _Influences:
    answers = reading(block)
    design = sampling.design
    count = len(design.units.strata) if design else 1
    sites = design.sites(block) if design else np.zeros(block.size, int)
    # A sampling weight stretches one respondent. Any other weight is so many respondents.
    ones = np.ones(block.size)
    stretch, copies = (answers.weights, ones) if sampling.sampled else (ones, answers.weights)
    if design:
        sizes = design.units.sizes
        copies = copies * (sizes / np.maximum(sizes - 1, 1))[design.units.strata[sites]]
    size = table.ticks.size
    products = np.zeros((size, size))
    distances = np.zeros(2)
    by_site = np.zeros((count, size))
    for rows in _portions(answers, size):
        shape = len(rows), *table.ticks.shape
        ticked, asked = (1.0 * m[rows].reshape(shape) for m in (answers.ticked, answers.asked))
        influences = table.influences(ticked, asked)
        own = table.distances(influences) * stretch[rows] ** 2
        distances += [copies[rows] @ own, copies[rows] @ own**2]
        flat = influences.reshape(len(rows), size)
        scaled = flat * (stretch[rows] * np.sqrt(copies[rows]))[:, None]
        products += scaled.T @ scaled
        if design:
            by_site += group_sums(flat * answers.weights[rows, None], sites[rows], count)
    cases = np.bincount(sites[answers.active], minlength=count).astype(float)
    return _Influences(products, distances, by_site, cases)


def _portions(answers: Answers, cells: int) -> Iterator[np.ndarray]:
    rows = np.flatnonzero(answers.active)
    step = _AT_ONCE // cells
    return (rows[start : start + step] for start in range(0, len(rows), step))
