"""`by`: a spec for each value of a column, with that value as its filter."""

import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path

from mca_cli.blocks.group_store import partition
from mca_cli.blocks.value_sets import ValueSet
from mca_cli.coding.dataset import Dataset
from mca_cli.coding.groups import Group, groups_in
from mca_cli.data.source import name_key
from mca_cli.errors import listed
from mca_cli.notes import Advice, Notes
from mca_cli.spec.model import Range, Save, Spec
from mca_cli.spec.writer import scalar

_FEWEST_TO_PARTITION = 3  # groups, from which dealing out the rows pays
_LONGEST_TAG = 40  # characters of a value that go into a file name


def groups_of(dataset: Dataset) -> list[tuple[str, Dataset]]:
    """Each group's label, and its data under a spec and notes of its own."""
    name = dataset.spec.by or ""
    groups = groups_in(dataset, name, "by")
    tags = _tags([group.name for group in groups])
    datasets = [
        replace(dataset, spec=_spec_of_group(dataset.spec, name, group, tag), notes=Notes())
        for group, tag in zip(groups, tags, strict=True)
    ]
    titles = [f"{name} = {group.label}" for group in groups]
    return list(zip(titles, _with_own_rows(dataset, name, datasets), strict=True))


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


def _within(
    values: tuple[str | Range, ...], kept: tuple[str | Range, ...] | None
) -> tuple[str | Range, ...]:
    """A group may be wider than the filter on the same column, and then keeps what both have."""
    if kept is None or (len(values) == 1 and isinstance(values[0], str)):
        return values
    group = ValueSet(values)
    wanted = ValueSet(kept)
    both = [value for value in values if isinstance(value, str) and wanted.covers(value)]
    overlaps = [
        Range(max(own.low, other.low), min(own.high, other.high))
        for own in group.values
        if isinstance(own, Range)
        for other in wanted.as_ranges()
    ]
    return (*both, *(overlap for overlap in overlaps if overlap.low <= overlap.high))


def _spec_of_group(spec: Spec, name: str, group: Group, tag: str) -> Spec:
    def add_tag(path: Path | None) -> Path | None:
        if path is None:
            return None
        return path.parent / f"{path.stem}-{tag}{path.suffix}"

    own_model = add_tag(spec.align_to)
    return replace(
        spec,
        by=None,
        group_column=name,
        filter={**spec.filter, name: _within(group.values, spec.filter.get(name))},
        save=Save(**{f.name: add_tag(getattr(spec.save, f.name)) for f in fields(Save)}),
        align_to=own_model if own_model and own_model.is_file() else spec.align_to,
    )
