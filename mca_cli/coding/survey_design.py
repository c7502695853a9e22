"""How the cases were drawn: what their weights stand for, and the survey's strata and units.

It is read from the whole file. A filter, a group or a variable's base is a domain of that design,
in which a unit with no case still counts.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection, Status
from mca_cli.blocks.store import Store
from mca_cli.blocks.value_sets import VALID, GapRules
from mca_cli.coding.categories.codebook import Spelling
from mca_cli.data.source import ColumnInfo, Source
from mca_cli.engine.design import Units
from mca_cli.errors import DataError, quoted
from mca_cli.spec.model import Spec
from mca_cli.sums import Additive

Key = tuple[str, ...]  # a row's stratum and unit, or the one of them that the design has


class _Columns(NamedTuple):
    rules: Mapping[str, GapRules]
    spelling: Spelling

    def keys(self, block: Block) -> tuple[list[Key | None], Integers]:
        """The keys that occur, None for one with a gap, and which of them each row has."""
        texts = []
        entries = np.zeros(block.size, np.int64)
        for name, rules in self.rules.items():
            column = block.columns[name]
            keys = map(self.spelling.key, column.spellings(), column.numbers.tolist())
            texts.append(np.where(rules.kinds(column) == VALID, np.array([*keys], object), ""))
            # One number for each combination of entries, which `unravel_index` takes apart again.
            entries = entries * len(column.numbers) + column.codes
        present, rows = np.unique(entries, return_inverse=True)
        parts = np.unravel_index(present, [len(text) for text in texts])
        found = zip(*(text[part] for text, part in zip(texts, parts, strict=True)), strict=True)
        return [key if all(key) else None for key in found], rows


@dataclass(frozen=True)
class Design:
    columns: _Columns
    numbers: Mapping[Key, int]  # of the units or, where each case is a unit, of the strata
    units: Units
    lonely: tuple[str, ...]  # for each number its stratum, if that has only one unit; else ""

    def sites(self, block: Block) -> Integers:
        """The number of each row's key. A row with a gap is never analysed, and gets the first."""
        keys, rows = self.columns.keys(block)
        return np.array([self.numbers[key] if key else 0 for key in keys])[rows]


@dataclass(frozen=True)
class Sampling:
    sampled: bool = False  # tests take the weights as sampling weights, and not as copies
    fractional: bool = False
    design: Design | None = None


@dataclass(frozen=True)
class _Census(Additive):
    rows: Counter[Key]
    incomplete: list[int]  # each block's first case that is to be analysed, and has a gap


def sampling_of(spec: Spec, source: Source, blocks: Store[Block], selection: Selection) -> Sampling:
    if not (weight := spec.weight):
        return Sampling()
    fractional = bool(weight.column and blocks.fold(partial(_has_fractions, weight.column)))
    sampled = weight.kind == "sampling" or (weight.kind is None and fractional)
    design = _read_design(spec, source, blocks, selection) if weight.design else None
    return Sampling(sampled, fractional, design)


def _has_fractions(name: str, block: Block) -> int:
    weights = block.numbers[name]
    return int(((weights > 0) & (weights != weights.round())).any())


def _read_design(spec: Spec, source: Source, blocks: Store[Block], selection: Selection) -> Design:
    assert spec.weight is not None
    names = list(spec.weight.design.values())
    rules = {name: GapRules.of(spec.data, source.info.get(name)) for name in names}
    columns = _Columns(rules, Spelling(numeric=True, fold_case=spec.data.fold_case))
    census = blocks.fold(partial(_take_census, columns, selection), "Reading the design")
    if census.incomplete:
        raise DataError(
            f"{source.locate(min(census.incomplete))}: this case has no value in "
            f"{' or '.join(map(quoted, names))}, so its place in the design is unknown. Fill it "
            "in, or leave such cases out with `filter`."
        )
    keys = sorted(census.rows)
    labels = [key[0] if spec.weight.strata else "" for key in keys]
    strata = np.unique(labels, return_inverse=True)[1] if keys else np.zeros(0, int)
    clustered = spec.weight.psu is not None
    sizes = np.bincount(strata) if clustered else np.array([census.rows[key] for key in keys])
    if keys and sizes.max() < 2:
        raise DataError(f"{spec.origin.of('weight')}: {_no_variance(spec)}")
    shown = source.info.get(spec.weight.strata or "", ColumnInfo()).value_labels
    lonely = [
        shown.get(label, label) if sizes[stratum] == 1 else ""
        for label, stratum in zip(labels, strata, strict=True)
    ]
    numbers = {key: number for number, key in enumerate(keys)}
    return Design(columns, numbers, Units(strata, sizes, clustered), tuple(lonely))


def _take_census(columns: _Columns, selection: Selection, block: Block) -> _Census:
    keys, rows = columns.keys(block)
    counts: Counter[Key] = Counter()
    for key, count in zip(keys, np.bincount(rows).tolist(), strict=True):
        if key:
            counts[key] += count
    gaps = np.array([key is None for key in keys])[rows]
    statuses, _ = selection.statuses(block)
    analysed = statuses == Status.COMPLETE
    return _Census(counts, block.cases[gaps & analysed][:1].tolist())


def _no_variance(spec: Spec) -> str:
    assert spec.weight is not None
    if not spec.weight.strata:
        return (
            f"{quoted(spec.weight.psu)} has one value, and a design needs two units. Remove `psu`."
        )
    return (
        f"no stratum of {quoted(spec.weight.strata)} has two units, so nothing shows how units "
        "vary. Check that `strata` and `psu` are not swapped, or remove `strata`."
    )
