"""`compare.baseline`: its groups make the map, and the cases of the others are supplementary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mca_cli.arrays import Mask
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection
from mca_cli.blocks.value_sets import Condition
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted, suggestion
from mca_cli.spec.model import Spec


@dataclass(frozen=True)
class WithBaseline(Selection):
    baseline: Mapping[str, Condition] = field(default_factory=dict)

    def supplementary(self, block: Block) -> Mask:
        ((name, condition),) = self.baseline.items()
        return self.set_aside(block) | ~condition.holds(block.columns[name])

    def set_aside(self, block: Block) -> Mask:
        """The cases that the spec makes supplementary in every group."""
        return super().supplementary(block)


def baseline_slots(spec: Spec, book: Codebook) -> Sequence[int]:
    """Which categories of the grouping `baseline` names, by their values or their labels."""
    assert spec.compare
    slots = []
    for typed in spec.compare.baseline:
        texts = enumerate(zip(book.categories, book.labels, strict=True))
        found = [slot for slot, pair in texts if name_key(typed) in map(name_key, pair)]
        if not found:
            raise DataError(
                f"{spec.origin.of('compare', 'baseline')}: {quoted(typed)} is no group of "
                f"{quoted(book.name)}. {suggestion(typed, book.labels)}"
            )
        slots.append(found[0])
    return sorted(set(slots))
