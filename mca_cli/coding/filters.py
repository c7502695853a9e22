"""The cases that a spec chooses, and whether the data has what its conditions list."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection
from mca_cli.blocks.store import Store
from mca_cli.blocks.value_sets import Condition, ValueSet
from mca_cli.coding.categories.data_warnings import how_to_name
from mca_cli.coding.categories.gap_rules import as_codes, gap_rules
from mca_cli.coding.categories.tally import Tallies
from mca_cli.data.source import ColumnInfo, Source, clean
from mca_cli.errors import AnalysisError, DataError, listed, quoted, suggestion
from mca_cli.notes import Notes
from mca_cli.spec.model import Range, Spec

Informer = Callable[[str], ColumnInfo]  # gives the labels and type of a column, by its name
_MOST_CANDIDATES = 1_000  # values of a block, among which a near match is looked for


def selection_of(spec: Spec, source: Source, info: Informer) -> Selection:
    return Selection(
        filter=conditions_of(spec.filter, spec, source, info),
        weight=spec.weight.column if spec.weight else None,
        where=conditions_of(spec.supplementary.where, spec, source, info),
        cases=spec.supplementary.cases,
        ids=[clean(text) for text in spec.supplementary.ids],
        within=conditions_of(spec.within, spec, source, info),
        min_answers=spec.min_answers,
    )


def conditions_of(
    typed: Mapping[str, tuple[str | Range, ...]],
    spec: Spec,
    source: Source,
    info: Informer | None = None,
) -> dict[str, Condition]:
    conditions = {}
    for name, rules in gap_rules(typed, spec, source).items():
        own = info(name) if info else source.info.get(name, ColumnInfo())
        wanted = ValueSet(as_codes(typed[name], own), spec.data.fold_case, own.is_string)
        conditions[name] = Condition(wanted, rules)
    return conditions


def check_selection(
    spec: Spec,
    source: Source,
    blocks: Store[Block],
    selection: Selection,
    tallies: Tallies,
    notes: Notes,
) -> None:
    place = spec.origin.of
    name = source.name
    if beyond := [int(high) for _, high in selection.cases if high > tallies.rows]:
        raise DataError(
            f"{place('supplementary', 'cases')}: there is no case {beyond[0]}, as {name} has "
            f"{tallies.rows:,} data rows. Correct the number."
        )
    if absent := [text for text in selection.ids if ("ids", text) not in tallies.matched]:
        raise DataError(
            f"{place('supplementary', 'ids')}: no case of {name} has the id {listed(absent)}. "
            "Correct the list."
        )
    unmatched = partial(_unmatched, source, blocks, tallies)
    in_filter = list(unmatched("filter", selection.filter))
    if not tallies.kept:
        remedy = " ".join(in_filter) or _unmet_range(blocks, selection.filter) or "Relax it."
        raise AnalysisError(f"{place('filter')}: the filter keeps no case of {name}. {remedy}")
    notes.warn(*in_filter, *unmatched("where", selection.where))
    notes.warn(*unmatched("within", selection.within))


def _unmet_range(blocks: Store[Block], conditions: Mapping[str, Condition]) -> str:
    for name, condition in conditions.items():
        if not blocks.fold(partial(_cases_meeting, name, condition)):
            return f"No value of {quoted(name)} lies in its range. Widen it."
    return ""


def _cases_meeting(name: str, condition: Condition, block: Block) -> int:
    return int(condition.holds(block.columns[name]).sum())


def _unmatched(
    source: Source,
    blocks: Store[Block],
    tallies: Tallies,
    key: str,
    conditions: Mapping[str, Condition],
) -> Iterator[str]:
    for name, condition in conditions.items():
        texts = (value for value in condition.wanted.values if isinstance(value, str))
        if absent := [text for text in texts if (key, name, text) not in tallies.matched]:
            values = sorted(set(blocks.fold(partial(_some_values, name))) - {""})
            hint = suggestion(absent[0], values) if values else ""
            hint = how_to_name(absent[0], source.info.get(name, ColumnInfo())) or hint
            yield f"`{key}` lists {listed(absent)}, which {quoted(name)} never has. {hint}"


def _some_values(name: str, block: Block) -> list[str]:
    column = block.columns[name]
    spellings = column.spellings()
    return [spellings[entry] for entry in np.unique(column.codes)[:_MOST_CANDIDATES]]
