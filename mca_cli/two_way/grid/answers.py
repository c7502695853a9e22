"""What each respondent said in each cell of a grid: yes, no, or nothing for not being asked."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.column import Column
from mca_cli.blocks.selection import Selection, Status
from mca_cli.blocks.value_sets import GAPS, VALID, GapRules, ValueSet, column_of
from mca_cli.coding.categories.gap_rules import ColumnRules, as_codes, column_rules, options_of
from mca_cli.coding.dataset import Dataset
from mca_cli.coding.derived.ticks import Ticks
from mca_cli.coding.derived.yes_no import GAP, NO, YES
from mca_cli.errors import DataError, SpecError, listed, quoted
from mca_cli.words.answers import tick_state


@dataclass(frozen=True)
class _Box:
    ticks: Ticks
    blank_is_no: bool

    def states(self, column: Column) -> Integers:
        states = self.ticks.states(column)
        return states if self.blank_is_no else np.where(_blank(self.ticks, column), GAP, states)


@dataclass(frozen=True)
class _Rating:
    counted: ValueSet
    rules: GapRules

    def states(self, column: Column) -> Integers:
        said = np.where(self.counted.holds(column), YES, NO)
        return np.where(self.rules.kinds(column) == VALID, said, GAP)


class Answers(NamedTuple):
    """Of a block. The masks have a row for each case, and a column for each cell."""

    statuses: Integers
    weights: Vector
    ticked: Mask
    asked: Mask

    @property
    def active(self) -> Mask:
        return self.statuses <= Status.WITH_MISSING


@dataclass(frozen=True)
class Reader:
    cells: Mapping[str, _Box | _Rating]  # by the name of the column, row after row
    listwise: bool  # only those count who were asked about every cell

    def __call__(self, selection: Selection, block: Block) -> Answers:
        states = np.empty((block.size, len(self.cells)), np.uint8, order="F")
        for position, (name, cell) in enumerate(self.cells.items()):
            column = block.columns[name]
            states[:, position] = cell.states(column).take(column.codes)
        asked = (states == YES) | (states == NO)
        statuses, weights = selection.statuses(block)
        chosen = statuses == Status.COMPLETE
        partly = Status.LISTWISE if self.listwise else Status.WITH_MISSING
        statuses[chosen & ~asked.all(axis=1)] = partly
        statuses[chosen & ~asked.any(axis=1)] = Status.LISTWISE
        return Answers(statuses, weights, states == YES, asked)


def reader_of(dataset: Dataset, names: Sequence[str]) -> Reader:
    """From the values of the whole file, so that every group of `by` is read alike."""
    spec = dataset.spec
    assert spec.grid
    rules = {}
    for options in options_of(names, spec):
        if options.missing or spec.missing not in ("passive", "listwise"):
            keys = ("variables", options.name, "missing") if options.missing else ("missing",)
            raise SpecError(
                f"{spec.origin.of(*keys)}: in a grid a gap means that the person was not asked. "
                "Remove `missing`, or set `missing: listwise` at the top of the spec."
            )
        if options.is_regrouped:
            raise SpecError(
                f"{spec.origin.of('variables', options.name)}: {quoted(options.name)} is a cell "
                "of the grid, and has no categories to regroup. Use `grid.counts`."
            )
        rules[options.name] = column_rules(options, spec, dataset.source)
    texts: dict[str, set[str]] = {name: set() for name in names}
    for name, text in dataset.blocks.fold(partial(_values, names)):
        texts[name].add(text)
    samples = {name: column_of(sorted(own)) for name, own in texts.items()}
    listwise = spec.missing == "listwise"
    if spec.grid.counts:
        return Reader(_ratings(dataset, rules, samples), listwise)
    return Reader(_boxes(spec.origin.of("grid"), rules, samples), listwise)


def _values(names: Sequence[str], block: Block) -> Counter[tuple[str, str]]:
    """Each column's name with each of its values."""
    found = Counter[tuple[str, str]]()
    for name in names:
        column = block.columns[name]
        texts = compress(column.spellings(), np.bincount(column.codes))
        found.update((name, text) for text in texts)
    return found


def _boxes(
    place: str, rules: Mapping[str, ColumnRules], samples: Mapping[str, Column]
) -> dict[str, _Box]:
    """Where no has a value of its own, an empty cell is a question that was not asked."""
    boxes = {name: Ticks.of(rules[name], sample) for name, sample in samples.items()}
    has_no = False
    for name, box in boxes.items():
        sample = samples[name]
        states = box.states(sample)
        has_no |= bool(((states == NO) & ~_blank(box, sample)).any())
        ticks = [box.labels.get(text, text) for text in compress(sample.spellings(), states == YES)]
        if len(set(map(str.casefold, ticks))) > 1 and not all(map(tick_state, ticks)):
            raise DataError(
                f"{place}: {quoted(name)} holds {listed(ticks, 5)}, so it is no tick box. List "
                "the values that count under `grid.counts`, as in [4, 5]."
            )
    return {name: _Box(box, blank_is_no=not has_no) for name, box in boxes.items()}


def _blank(ticks: Ticks, column: Column) -> Mask:
    return np.asarray(ticks.rules.kinds(column) == GAPS.index("system_missing"))


def _ratings(
    dataset: Dataset, rules: Mapping[str, ColumnRules], samples: Mapping[str, Column]
) -> dict[str, _Rating]:
    spec = dataset.spec
    assert spec.grid
    ratings = {}
    unmet = list(spec.grid.counts)
    for name, own in rules.items():
        codes = as_codes(spec.grid.counts, own.info)
        counted = ValueSet(codes, spec.data.fold_case, own.info.is_string)
        ratings[name] = _Rating(counted, own.without_non_answers(samples[name].spellings()))
        each = {text: replace(counted, values=as_codes((text,), own.info)) for text in unmet}
        unmet = [text for text in unmet if not each[text].holds(samples[name]).any()]
    if unmet:
        values = sorted({text for sample in samples.values() for text in sample.spellings()} - {""})
        problem = f"no cell of the grid holds {listed(unmet)}. Its values are {listed(values)}."
        if len(unmet) == len(spec.grid.counts):
            raise DataError(f"{spec.origin.of('grid', 'counts')}: {problem} Choose from those.")
        dataset.notes.warn(problem)
    return ratings
