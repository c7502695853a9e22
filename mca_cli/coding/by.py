"""`by`: a spec for each value of a column, with that value as its filter."""

import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

from mca_cli import limits
from mca_cli.blocks.group_store import partition
from mca_cli.coding.categories.category import distinct_values
from mca_cli.coding.categories.codebook import Spelling
from mca_cli.coding.categories.tally import Tallies
from mca_cli.coding.dataset import Dataset, gap_rules
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, listed, quoted
from mca_cli.notes import Advice, Notes
from mca_cli.spec.model import Save, Spec
from mca_cli.spec.writer import scalar

_FEWEST_TO_PARTITION = 3  # groups, from which dealing out the rows pays
_LONGEST_TAG = 40  # characters of a value that go into a file name


def groups_of(dataset: Dataset) -> list[tuple[str, Dataset]]:
    """Each group's label, and its data under a spec and notes of its own."""
    spec = dataset.spec
    name = dataset.spec.by or ""
    rules = gap_rules([name], spec, dataset.source)
    tallies = dataset.blocks.fold(partial(Tallies.of, rules, (), dataset.selection()))
    tally = tallies.variables[name]
    labels = dataset.info(name).value_labels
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
    spelling = Spelling(numeric=not (tally.words or is_string), fold_case=spec.data.fold_case)
    # Except in a string, a filter takes a number however it is spelled: each makes one group.
    by_key: dict[str | float, str] = {}
    for category in distinct_values(tally, spelling):
        key = category.name if is_string or category.number is None else category.number
        by_key[key] = category.name
    values = list(by_key.values())
    groups = [
        replace(dataset, spec=_spec_of_group(spec, name, value, tag), notes=Notes())
        for value, tag in zip(values, _tags(values), strict=True)
    ]
    titles = [f"{name} = {labels.get(value, value)}" for value in values]
    return list(zip(titles, _with_own_rows(dataset, name, groups), strict=True))


def _with_own_rows(whole: Dataset, name: str, groups: list[Dataset]) -> list[Dataset]:
    """Not where rows are found by their number or id, nor where a seed belongs to a whole block."""
    spec = whole.spec
    needs_whole_blocks = spec.supplementary.cases or spec.supplementary.ids or spec.bootstrap
    if needs_whole_blocks or not whole.blocks.local or len(groups) < _FEWEST_TO_PARTITION:
        return groups
    conditions = [group.selection().filter[name] for group in groups]
    stores = partition(whole.blocks, name, conditions, whole.selection().weight)
    return [replace(group, blocks=store) for group, store in zip(groups, stores, strict=True)]


def unlike_cuts(groups: Sequence[Mapping[str, tuple[float, ...]]]) -> Iterator[Advice]:
    """From each group's cut points, by variable. The remedy takes those of the first."""
    cuts: dict[str, tuple[float, ...]] = {}
    for group in reversed(groups):
        cuts |= {name: own for name, own in group.items() if own}
    if names := [name for name in cuts if len({group.get(name) for group in groups}) > 1]:
        lines = []
        for name in names:
            breaks = ", ".join(dict.fromkeys(f"{cut:.4g}" for cut in cuts[name]))
            lines.append(f"  {scalar(name)}: {{discretize: {{breaks: [{breaks}]}}}}")
        yield Advice(
            "cut_points",
            f"Each group cuts {listed(names)} at its own points, so a category is not the same "
            "range in every group. Give fixed breaks before you compare the groups.",
            "\n".join(["variables:", *lines]),
        )


def _tags(values: list[str]) -> list[str]:
    """For file names. No tag can pass to another value when next week's groups are others."""
    plain = [re.sub(r"[^\w.-]+", "_", value)[:_LONGEST_TAG] for value in values]
    times = Counter(map(name_key, plain))
    tags = []
    for value, tag in zip(values, plain, strict=True):
        is_unambiguous = tag == value.replace(" ", "_") and times[name_key(tag)] == 1
        tags.append(tag if is_unambiguous else f"{tag}-{zlib.crc32(value.encode()):08x}")
    return tags


def _spec_of_group(spec: Spec, name: str, value: str, tag: str) -> Spec:
    def add_tag(path: Path | None) -> Path | None:
        if path is None:
            return None
        return path.parent / f"{path.stem}-{tag}{path.suffix}"

    own_model = add_tag(spec.align_to)
    return replace(
        spec,
        by=None,
        group_column=name,
        filter={**spec.filter, name: (value,)},
        save=Save(**{f.name: add_tag(getattr(spec.save, f.name)) for f in fields(Save)}),
        align_to=own_model if own_model and own_model.is_file() else spec.align_to,
    )
