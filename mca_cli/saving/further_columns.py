"""Beside the results in a saved file: ids, computed variables, scale means, imputed values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mca_cli.arrays import Matrix, Vector
from mca_cli.blocks.column import is_padded
from mca_cli.blocks.value_sets import typed_number
from mca_cli.coding.coder import Cases
from mca_cli.data.arrow import from_codes, from_numpy, from_texts
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.engine.imputation import Filler
from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.followups.summed_scales import SummedScale, codes_of, summed_scales
from mca_cli.spec.case_id import JointId
from mca_cli.spec.model import ORDERED_LEVELS, VariableSpec


class FurtherColumn(NamedTuple):
    name: str
    info: ColumnInfo
    values: Callable[[Cases], pa.Array]  # it may be sent to another machine


def id_columns(fit: Fit, source: Source) -> list[FurtherColumn]:
    """Each column of a joint id, to merge by."""
    names = fit.spec.id.columns if isinstance(fit.spec.id, JointId) else ()
    return [_copied(fit, name, source.info.get(name, ColumnInfo())) for name in names]


def made_columns(fit: Fit) -> list[FurtherColumn]:
    """What the spec made, and the data file therefore lacks."""
    means = [
        FurtherColumn(
            "_".join([*scale.heading.split(), "mean"]),
            ColumnInfo(f"{scale.heading}: mean of {len(scale.items)} items"),
            partial(_means, scale),
        )
        for scale in summed_scales(fit)
    ]
    return [*_computed(fit), *means, *_imputed(fit)]


def _computed(fit: Fit) -> Iterator[FurtherColumn]:
    computed = [variable for variable in fit.spec.variables if variable.is_computed]
    if not computed:
        return
    as_columns, as_numbers = fit.sample.fold(_names_in_block)[0]
    for variable in computed:
        info = ColumnInfo(variable.label, _value_labels(fit, variable))
        if variable.name in as_columns:
            yield _copied(fit, variable.name, info)
        elif variable.name in as_numbers:
            yield FurtherColumn(variable.name, info, partial(_amounts, variable.name))


def _value_labels(fit: Fit, options: VariableSpec) -> Mapping[str, str]:
    """A crossed variable holds a number for each combination, which only its codebook explains."""
    books = (variable.codebook for variable in fit.sample.coder.variables)
    book = next((book for book in books if book.name == options.name), None)
    if not (book and options.cross):
        return options.labels
    return {value: book.labels[slot] for value, slot in book.lookup.items()}


def _names_in_block(cases: Cases) -> list[tuple[list[str], list[str]]]:
    return [(list(cases.block.columns), list(cases.block.numbers))]


def _copied(fit: Fit, name: str, info: ColumnInfo) -> FurtherColumn:
    """One type must do for all blocks."""
    is_text = info.is_string or fit.sample.fold(partial(_words, name))
    return FurtherColumn(name, info, partial(_texts if is_text else _numbers, name))


def _words(name: str, cases: Cases) -> int:
    """A code such as 007 is a word too."""
    column = cases.block.columns[name]
    return sum(
        bool(is_padded(text) or (text and np.isnan(column.numbers[entry])))
        for entry, text in column.texts.items()
    )


def _texts(name: str, cases: Cases) -> pa.Array:
    column = cases.block.columns[name]
    texts = from_texts([text or None for text in column.spellings()])
    return texts.take(from_numpy(column.codes))


def _numbers(name: str, cases: Cases) -> pa.Array:
    column = cases.block.columns[name]
    return from_numpy(column.numbers[column.codes])


def _amounts(name: str, cases: Cases) -> pa.Array:
    return from_numpy(cases.block.numbers[name])


def _means(scale: SummedScale, cases: Cases) -> pa.Array:
    return from_numpy(scale.means(cases))


def _imputed(fit: Fit) -> Iterator[FurtherColumn]:
    """An ordered variable gets the expected code, and any other the likeliest category."""
    filler = fit.scorer.filler
    if filler is None:
        return
    coder = fit.sample.coder
    gaps = coder.imputed & (fit.sample.sums.frequencies > 0)
    for index in np.unique(coder.slot_variables[gaps]).tolist():
        variable = coder.variables[index]
        book = variable.codebook
        label = f"{variable.label} (imputed)"
        cells = partial(_filled_cells, filler, coder.slots_of(index).start, len(book.categories))
        codes = codes_of(variable)[: len(book.categories)]
        if variable.level in ORDERED_LEVELS:
            info = ColumnInfo(label)
            values = partial(_expected, cells, codes, book.deviation > 0)
        else:
            pairs = zip(book.categories, book.labels, strict=True)
            info = ColumnInfo(label, {code: text for code, text in pairs if code != text})
            values = partial(_likeliest, cells, book.categories)
        yield FurtherColumn(f"{variable.name}_imputed", info, values)


def _filled_cells(filler: Filler, first: int, count: int, cases: Cases) -> Matrix:
    """(rows, categories) of one variable. All 0 for a gap that is not filled."""
    own = np.zeros((len(filler.gaps), count))
    own[first : first + count] = np.eye(count)
    cells = cases.indicators.times(own) * cases.included[:, None]
    gaps = np.flatnonzero(cases.active & ~cells.any(axis=1))
    if len(gaps):
        cells[gaps] = filler(cases.indicators.take(gaps)).times(own)
    return cells


def _expected(
    cells_of: Callable[[Cases], Matrix], codes: Vector, is_measurement: bool, cases: Cases
) -> pa.Array:
    cells = cells_of(cases)
    values = ratio(cells @ np.nan_to_num(codes), cells @ ~np.isnan(codes))
    if not is_measurement:  # an imputed share can be a little below 0
        values = values.clip(np.nanmin(codes), np.nanmax(codes))
    return from_numpy(values.round(10))


def _likeliest(
    cells_of: Callable[[Cases], Matrix], categories: Sequence[str], cases: Cases
) -> pa.Array:
    cells = cells_of(cases)
    return as_numbers(from_codes(cells.argmax(axis=1), categories, cells.max(axis=1) > 0))


def as_numbers(categories: pa.Array) -> pa.Array:
    """Codes that are all numbers go into a typed file as numbers."""
    if not pa.types.is_dictionary(categories.type):  # a measurement
        return categories
    texts = categories.dictionary.to_pylist()
    numbers = [typed_number(text) for text in texts]
    if len(set(numbers)) < len(numbers) or any(number != number for number in numbers):
        return categories
    return from_numpy(np.array(numbers)).take(categories.indices)
