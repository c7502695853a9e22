"""What someone probably meant by a key or a word that the spec does not have."""

from collections.abc import Collection

from mca_cli.errors import listed, quoted, suggestion

# Other programs' names for our keys and words.
_FOREIGN = {
    "n_components": "dimensions",
    "ncp": "dimensions",
    "nd": "dimensions",
    "ndim": "dimensions",
    "maxiter": "max_iterations",
    "crititer": "convergence",
    "sep": "delimiter",
    "file": "path",
    "vprincipal": "variable_principal",
    "oprincipal": "object_principal",
    "rprincipal": "row_principal",
    "cprincipal": "column_principal",
    "indicator": "mca",
    "modeimpu": "mode",
    "extracat": "extra",
}


def nearest(word: str, choices: Collection[str]) -> str | None:
    """A sentence with the likely choice, if there is one."""
    if (ours := _FOREIGN.get(word.lower())) in choices:
        return f"Did you mean {quoted(ours)}?"
    hint = suggestion(word, choices)
    return hint if hint.startswith("Did you mean") else None


def for_key(key: str, here: Collection[str], homes: Collection[str]) -> str:
    """`homes` say where else in a spec this key is known."""
    if ":" in key:
        return "Put a space after the colon."
    if key.count(")") > key.count("("):
        return "Within { }, a comma ends a value. Put quotes around the whole expression or label."
    if f"{key}s" in here:
        return f"Did you mean {quoted(key + 's')}?"
    if homes:
        return f"It belongs {' or '.join(homes)}."
    return nearest(key, here) or f"Choose from {listed(list(here), 40)}."
