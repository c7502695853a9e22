"""A category that a pattern or `defaults` names need be in only one of its variables."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.data_warnings import how_to_name
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.notes import Notes
from mca_cli.spec.model import VariableSpec

if TYPE_CHECKING:
    from mca_cli.coding.categories.build_variable import Recipe


def with_own_categories(options: VariableSpec, has: Callable[[str], bool]) -> VariableSpec:
    """Without those of the shared names that are not among this variable's values."""

    def own(option: str, texts: Iterable[str], made: Iterable[str] = ()) -> tuple[str, ...]:
        return tuple(t for t in texts if (option, t) not in options.shared or t in made or has(t))

    merge = {name: parts for name, texts in options.merge.items() if (parts := own("merge", texts))}
    return replace(
        options,
        merge=merge,
        order=own("order", options.order, merge),
        exclude=own("exclude", options.exclude, merge),
        labels={text: options.labels[text] for text in own("labels", options.labels, merge)},
    )


def check_shared(recipes: Iterable["Recipe"], notes: Notes) -> None:
    """One that is in none is an error or a warning, as it is under a variable's own name."""
    sharers: dict[tuple[str, str, str], list[Recipe]] = {}
    for recipe in recipes:
        for (option, text), place in recipe.options.shared.items():
            sharers.setdefault((place, option, text), []).append(recipe)
    unmet: dict[tuple[str, str], list[str]] = {}
    for (place, option, text), own in sharers.items():
        if any(recipe.has(option, text) for recipe in own):
            continue
        if option == "missing_values":
            for recipe in own:
                recipe.doubts.add(recipe.options.name, recipe.doubts_about_gap(text))
        elif option in ("merge", "exclude"):
            raise _in_none(place, option, text, own)
        elif text != EXTRA and not any(recipe.rules.declares(text) for recipe in own):
            unmet.setdefault((place, option), []).append(text)
    for (place, option), texts in unmet.items():
        notes.warn(f"{place}: `{option}` names {listed(texts)}, which none of these variables has.")


def _in_none(place: str, option: str, text: str, recipes: list["Recipe"]) -> DataError:
    names = dict.fromkeys(name for recipe in recipes for name in recipe.categories())
    hint = how_to_name(text, recipes[0].info) or suggestion(text, names)
    if recipes[0].options.split_from:
        hint += " To choose among the options of a `split`, list them under `options`."
    return DataError(
        f"{place}: `{option}` names {quoted(text)}, which is a category of none of these "
        f"variables. {hint}"
    )
