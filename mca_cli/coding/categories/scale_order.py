"""The order of an ordinal variable that is written in words."""

from collections.abc import Collection, Sequence

from mca_cli.coding.categories.category import Category
from mca_cli.words import in_scale_order


def scale_order(items: Sequence[Category], last: Collection[str]) -> tuple[str, ...] | None:
    """The names by a known answer scale, or by the numbers in their ranges; else None."""
    answers = [item for item in items if item.name not in last]
    for texts in ([item.name for item in answers], [item.label for item in answers]):
        names = dict(zip(texts, (item.name for item in answers), strict=True))
        if len(names) == len(answers) and (ordered := in_scale_order(texts)):
            return tuple(names[text] for text in ordered)
    return None
