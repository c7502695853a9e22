"""`by`: a spec for each value of a column, with that value as its filter."""

import re
import zlib
from collections import Counter
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

from mca_cli import limits
from mca_cli.coding.categories import distinct_values
from mca_cli.coding.codebook import Spelling
from mca_cli.coding.dataset import Dataset, gap_rules
from mca_cli.coding.tally import Tallies
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted
from mca_cli.notes import Notes
from mca_cli.spec.model import Save, Spec


def groups_of(dataset: Dataset) -> list[tuple[str, Dataset]]:
    """Each group's label, and its data under a spec and notes of its own."""
    spec, name = dataset.spec, dataset.spec.by or ""
    rules = gap_rules([name], spec, dataset.source)
    tallies = dataset.blocks.fold(partial(Tallies.of, rules, (), dataset.selection()))
    tally, labels = tallies.variables[name], dataset.info(name).value_labels
    count = len(tally.words) + tally.numbers().distinct
    if not 0 < count <= limits.GROUPS:
        raise DataError(
            f"{spec.origin.of('by')}: {quoted(name)} has {count:,} values in the kept cases, and "
            f"`by` takes from 1 to {limits.GROUPS:,}. Choose another column, or another filter."
        )
    if ungrouped := tallies.kept - tally.count:
        dataset.notes.warn(
            f"{quoted(name)} is missing in {ungrouped:,} of the cases, which are in no group."
        )
    is_string = dataset.info(name).is_string
    found = distinct_values(tally, Spelling(not (tally.words or is_string), spec.data.fold_case))
    # Except in a string, a filter takes a number however it is spelled: each makes one group.
    by_key = {v.name if is_string or v.number is None else v.number: v.name for v in found}
    values = list(by_key.values())
    return [
        (
            f"{name} = {labels.get(value, value)}",
            replace(dataset, spec=_of_group(spec, name, value, tag), notes=Notes()),
        )
        for value, tag in zip(values, _tags(values), strict=True)
    ]


def _tags(values: list[str]) -> list[str]:
    """For file names. No tag can pass to another value when next week's groups are others."""
    plain = [re.sub(r"[^\w.-]+", "_", value)[:40] for value in values]
    times = Counter(map(name_key, plain))
    return [
        tag
        if tag == value.replace(" ", "_") and times[name_key(tag)] == 1
        else f"{tag}-{zlib.crc32(value.encode()):08x}"
        for value, tag in zip(values, plain, strict=True)
    ]


def _of_group(spec: Spec, name: str, value: str, tag: str) -> Spec:
    def tagged(path: Path | None) -> Path | None:
        return path and path.parent / f"{path.stem}-{tag}{path.suffix}"

    own_model = tagged(spec.align_to)
    return replace(
        spec,
        by=None,
        group_column=name,
        filter={**spec.filter, name: (value,)},
        save=Save(**{f.name: tagged(getattr(spec.save, f.name)) for f in fields(Save)}),
        align_to=own_model if own_model and own_model.is_file() else spec.align_to,
    )
