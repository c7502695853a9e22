"""How inertia is spread over objects and categories, or over rows and columns."""

MULTIPLE = {
    "variable_principal": (0.0, 1.0),
    "object_principal": (1.0, 0.0),
    "symmetrical": (0.5, 0.5),
    "independent": (1.0, 1.0),
}
SIMPLE = {
    "principal": (1.0, 1.0),
    "row_principal": (1.0, 0.0),
    "column_principal": (0.0, 1.0),
    "symmetrical": (0.5, 0.5),
}


def powers(normalization: str | float | None, simple: bool) -> tuple[float, float]:
    """The powers (a, b) of the singular value in the objects' and the categories' coordinates."""
    if normalization is None or isinstance(normalization, str):
        return (SIMPLE if simple else MULTIPLE)[normalization or _default(simple)]
    return (1 + normalization) / 2, (1 - normalization) / 2


def in_words(normalization: str | float | None, simple: bool) -> str:
    """Such as "Variable principal normalization"."""
    if normalization is None or isinstance(normalization, str):
        return f"{normalization or _default(simple)} normalization".replace("_", " ").capitalize()
    return f"Custom normalization (q = {normalization:g})"


def _default(simple: bool) -> str:
    return "principal" if simple else "variable_principal"
