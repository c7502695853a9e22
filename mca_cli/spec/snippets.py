"""A few lines of a spec, as advice offers them for the user to paste."""

from collections.abc import Iterable, Mapping

from mca_cli.spec.writer import scalar

_WIDTH = 76  # a report indents the lines by 4, and a terminal has 80 columns


def inline(value: object) -> str:
    """A value on one line, quoted where YAML needs it.

    >>> inline({"order": ["low", "so, so"], "weight": 2})
    "{order: [low, 'so, so'], weight: 2}"
    """
    if isinstance(value, Mapping):
        entries = [f"{inline(key)}: {inline(item)}" for key, item in value.items()]
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, bool):
        return "true" if value else "false"
    return scalar(str(value))


def entry(key: str, value: object) -> str:
    """A key with its value on the same line.

    >>> entry("rare", {"below": 0.05})
    'rare: {below: 0.05}'
    """
    return f"{key}: {inline(value)}"


def variable_options(by_variable: Mapping[str, Mapping[str, object]]) -> str:
    """The key `variables`, with a line for each.

    >>> print(variable_options({"Smoke": {"missing": "extra"}}))
    variables:
      Smoke: {missing: extra}
    """
    lines = [f"  {entry(scalar(name), options)}" for name, options in by_variable.items()]
    return "\n".join(["variables:", *lines])


def nested_list(key: str, inner_key: str, values: Iterable[object]) -> str:
    """A list under two keys, broken between its values where a line is full.

    >>> print(nested_list("supplementary", "cases", [3, "7-9"]))
    supplementary:
      cases: [3, 7-9]
    """
    lines = [f"  {scalar(inner_key)}: ["]
    for word in map(inline, values):
        if len(f"{lines[-1]} {word},") > _WIDTH:
            lines.append(f"    {word},")
        elif lines[-1].endswith(","):
            lines[-1] += f" {word},"
        else:
            lines[-1] += f"{word},"
    return "\n".join([f"{key}:", *lines]).removesuffix(",") + "]"
