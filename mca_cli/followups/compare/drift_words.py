"""Each fault of a wave in words, with the lines of the spec that mend it."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.coding.waves import Wave
from mca_cli.errors import listed, quoted
from mca_cli.fitting.fit import Fit
from mca_cli.followups.compare.cells import Grouping
from mca_cli.followups.compare.drift import Fault
from mca_cli.spec import snippets
from mca_cli.spec.compare import FILE


class Drift(NamedTuple):
    group: str
    variable: str
    kind: str
    message: str
    remedy: str


def in_words(fit: Fit, by: Grouping, fault: Fault) -> Drift:
    name = fit.variables[fault.variable].name
    subject = f"In {by.called(fault.group)}, {quoted(name)}"
    before, after = (_categories(fit, slots) for slots in (fault.before, fault.after))
    kind = fault.kind
    remedy = ""
    if kind == "empty" and (file := _file_lacking(fit, by, fault, name)):
        kind = "absent"
        message = f"{subject} is absent: {file.name} has no such column."
        if successor := _successor(fit, file, name):
            message += f" It may now be called {quoted(successor)}."
            remedy = _option(name, "aliases", [successor])
    elif kind == "empty":
        message = f"{subject} is all but empty. Ask for the answers, or take it out of `variables`."
    elif kind == "new_answers":
        is_placed = fit.spec.compare and fit.spec.compare.baseline
        effect = ", which do not count" if is_placed else ""
        message = f"{subject} has new answers{effect}: {listed(after)}."
        if before:
            message += f" Gone: {listed(before)}."
            remedy = _option(name, "synonyms", _likely_synonyms(before, after))
    elif kind == "reversed":
        pairs = [(old, new) for old, new in zip(before, after, strict=True) if old != new]
        swaps = ", ".join(f"{quoted(new)} reads as {quoted(old)}" for old, new in pairs)
        message = f"{subject} is reversed: by the other questions, {swaps}. Recode it there."
        remedy = _turned_back(name, by, fault.group, before, after)
    else:
        message = (
            f"{subject} has changed alone, while the questions that go with it have not. See "
            "whether its wording, its place or its coding is new."
        )
    return Drift(by.groups[fault.group], name, kind, message, remedy)


def _categories(fit: Fit, slots: Sequence[int]) -> list[str]:
    return [category for _, category, _ in fit.points.names(np.array(slots, int))]


def _option(name: str, key: str, value: object) -> str:
    return snippets.variable_options({name: {key: value}})


def _file_lacking(fit: Fit, by: Grouping, fault: Fault, name: str) -> Wave | None:
    assert fit.source
    waves = [part for part in fit.source.parts() if isinstance(part, Wave) and name in part.lacking]
    own = by.groups[fault.group]
    return next((wave for wave in waves if by.name != FILE or wave.stem == own), None)


def _successor(fit: Fit, file: Wave, name: str) -> str | None:
    """Of the columns that are new in this file, the one whose name is most alike."""
    assert fit.source
    first = fit.source.parts()[0]
    assert isinstance(first, Wave)
    new = [column for column in first.lacking if column not in file.lacking]
    return max(new, key=lambda column: _likeness(column, name), default=None)


def _likely_synonyms(gone: Sequence[str], new: Sequence[str]) -> dict[str, list[str]]:
    synonyms: dict[str, list[str]] = {}
    for answer in new:
        synonyms.setdefault(max(gone, key=partial(_likeness, answer)), []).append(answer)
    return synonyms


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first.casefold(), second.casefold()).ratio()


def _turned_back(
    name: str, by: Grouping, group: int, before: Sequence[str], after: Sequence[str]
) -> str:
    """Only whole codes that run backwards can be turned by a formula."""
    if not (name.isidentifier() and by.name.isidentifier() and all(map(str.isdigit, before))):
        return ""
    sums = {int(old) + int(new) for old, new in zip(before, after, strict=True)}
    value = by.groups[group]
    if len(sums) > 1 or "'" in value or (by.book and by.book.groups):
        return ""
    in_wave = f"{by.name} = {value if value.isdigit() else repr(value)}"
    formula = f"{name} + ({in_wave}) * ({sums.pop()} - 2 * {name})"
    return f"{_option(f'{name}_mended', 'compute', formula)}  # in place of {name}"
