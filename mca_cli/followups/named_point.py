"""Find the category that a key of the spec names, as in `{tv: yes}`."""

from collections.abc import Mapping

from mca_cli.data.source import name_key
from mca_cli.errors import AnalysisError, DataError, quoted, suggestion
from mca_cli.fitting.points import Points
from mca_cli.spec.model import Spec

AT_THE_CENTRE = 1e-5  # in standard scores, about as exact as the iterations are


def named_points(
    spec: Spec, points: Points, marks: Mapping[str, str], keys: tuple[str, ...]
) -> list[int]:
    """`keys` lead to the marks. A group of `by` may lack some of them, as long as it has one."""
    found = []
    absences = []
    for name, category in marks.items():
        try:
            found.append(_point(spec, points, keys, name, category))
        except AnalysisError as absence:
            absences.append(absence)
    if absences and not found:
        raise absences[0]
    return found


def in_words(points: Points, point: int) -> str:
    [(variable, _, label)] = points.names(points.point_slots[[point]])
    return f"{quoted(label)} of {quoted(variable)}"


def _point(spec: Spec, points: Points, keys: tuple[str, ...], name: str, typed: str) -> int:
    subject = f"{spec.origin.of(*keys, name)}: `{'.'.join(keys)}`"
    known = {v.name: v for v in points.coder.variables if v.role != "described"}
    alike = (v for key, v in known.items() if name_key(key) == name_key(name))
    if (variable := known.get(name) or next(alike, None)) is None:
        raise DataError(
            f"{subject} names {quoted(name)}, which is not among the variables of the "
            f"analysis. {suggestion(name, known)}"
        )
    book = variable.codebook
    names = points.names(points.point_slots)
    own = {p: (c, label) for p, (v, c, label) in enumerate(names) if v == variable.name}
    slot = book.lookup.get(book.spelling.key_of_typed(typed))
    texts = [typed] if slot is None else [typed, book.categories[slot]]
    matches = [p for text in texts for p, (category, _) in own.items() if category == text]
    for same in (str, name_key):
        matches += [p for p, pair in own.items() if same(typed) in map(same, pair)]
    if not matches:
        # Under `by`, it may be only this group that lacks the category.
        only_here = spec.group_column and name_key(typed) in map(name_key, variable.unused)
        raise (AnalysisError if only_here else DataError)(
            f"{subject} names {quoted(typed)}, but no active case has that category "
            f"of {quoted(variable.name)}. {suggestion(typed, [label for _, label in own.values()])}"
        )
    return matches[0]
