"""A category that a pattern or `defaults` names need be in only one of its variables."""

from collections.abc import Iterable

from mca_cli.coding.categories.build_variable import Recipe
from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.data_warnings import how_to_name
from mca_cli.errors import DataError, listed, quoted, suggestion
from mca_cli.notes import Notes


def check_shared(recipes: Iterable[Recipe], notes: Notes) -> None:
    """One that is in none is an error or a warning, as it is under a variable's own name."""
    sharers: dict[tuple[str, str, str], list[Recipe]] = {}
    for recipe in recipes:
        for (option, text), place in recipe.options.shared.items():
            sharers.setdefault((place, option, text), []).append(recipe)
    unmet: dict[tuple[str, str], list[str]] = {}
    for (place, option, text), sharing in sharers.items():
        if any(recipe.has(option, text) for recipe in sharing):
            continue
        if option == "missing_values":
            for recipe in sharing:
                recipe.warnings.add(recipe.options.name, recipe.warnings_about_gap(text))
        elif option in ("merge", "exclude"):
            raise _in_none(place, option, text, sharing)
        elif text != EXTRA and not any(recipe.rules.declares(text) for recipe in sharing):
            unmet.setdefault((place, option), []).append(text)
    for (place, option), texts in unmet.items():
        notes.warn(f"{place}: `{option}` names {listed(texts)}, which none of these variables has.")


def _in_none(place: str, option: str, text: str, recipes: list[Recipe]) -> DataError:
    names = dict.fromkeys(name for recipe in recipes for name in recipe.categories())
    hint = how_to_name(text, recipes[0].info) or suggestion(text, names)
    if recipes[0].options.split_from:
        hint += " To choose among the options of a `split`, list them under `options`."
    return DataError(
        f"{place}: `{option}` names {quoted(text)}, which is a category of none of these "
        f"variables. {hint}"
    )
