"""A warning that many groups of `by` draw is shown once. Each group's report keeps its own."""

import re
from collections.abc import Iterable

_FEW = 3  # groups, whose warnings are all shown
_OF_GROUP = re.compile(r'([^"]+? = .*?): (.+)', re.DOTALL)
# What differs between two warnings of one kind: names, values and counts.
_PARTICULARS = re.compile(r' Likewise .*|(".*?"|\d[\d,.]*)(, | and )?( more)?')


def without_repeats(warnings: Iterable[str]) -> list[str]:
    kinds: dict[str, tuple[list[str], dict[str, None]]] = {}
    for warning in dict.fromkeys(warnings):
        found = _OF_GROUP.fullmatch(warning)
        kind = " ".join(_PARTICULARS.sub("", found[2]).split()) if found else warning
        own, groups = kinds.setdefault(kind, ([], {}))
        own.append(warning)
        groups[found[1] if found else ""] = None
    return [text for own, groups in kinds.values() for text in _said(own, len(groups))]


def _said(warnings: list[str], groups: int) -> list[str]:
    if groups <= _FEW:
        return warnings
    return [f"{warnings[0]} {groups - 1:,} more groups have such a warning; `-f json` has each."]
