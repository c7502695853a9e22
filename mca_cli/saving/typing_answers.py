"""What a typing tool offers for each question, and what else it accepts in a pasted list."""

from collections import Counter
from typing import NamedTuple

from mca_cli.arrays import Vector
from mca_cli.blocks.value_sets import VALID, column_of
from mca_cli.coding.categories.variable import Variable
from mca_cli.data.source import ColumnInfo
from mca_cli.models.typing_rule import Question


class Asked(NamedTuple):
    """Answers are numbered from 0, and None is no answer."""

    wording: str
    name: str
    answers: list[str]  # for the drop-down list
    points: list[Vector]
    accepted: dict[str, int | None]  # every text that is understood
    bands: list[tuple[float, int | None]]  # of a measurement: from which value on
    fold_case: bool


def asked(question: Question, variable: Variable, info: ColumnInfo) -> Asked:
    book = variable.codebook
    slots = [slot for slot, name in enumerate(book.categories) if name in question.points]
    numbers = {slot: number for number, slot in enumerate(slots)}
    fold_case = book.spelling.fold_case

    def key(text: str) -> str:
        trimmed = " ".join(text.split())
        return trimmed.lower() if fold_case else trimmed

    gaps = [
        v for v in (*book.rules.markers.values, *book.rules.declared.values) if isinstance(v, str)
    ]
    codes = list(dict.fromkeys([*book.lookup, *info.value_labels, *gaps]))
    # A codebook gives a value that no analysed case has the first slot, so gaps are told apart.
    column = column_of(codes)
    known = (book.rules.kinds(column) == VALID).tolist()
    found = zip(codes, book.slots(column).tolist(), known, strict=True)
    by_code = {
        code: numbers.get(slot) if is_valid and (book.groups or code in book.lookup) else None
        for code, slot, is_valid in found
    }
    accepted = {key(code): number for code, number in by_code.items()}
    uses = Counter(key(book.labels[slot]) for slot in slots)
    answers = []
    for number, slot in enumerate(slots):
        label = book.labels[slot]
        # A label that is another answer's label or code would be read in two ways.
        if uses[key(label)] > 1 or accepted.get(key(label), number) != number or not key(label):
            label = f"{label} [{book.categories[slot]}]"
        answers.append(label)
        accepted[key(label)] = number
    for code, label in info.value_labels.items():
        accepted.setdefault(key(label), by_code[code])
    accepted.pop("", None)
    starts = (-1e300, *book.cuts) if book.groups else ()
    return Asked(
        wording=variable.label,
        name=variable.name,
        answers=answers,
        points=[question.points[book.categories[slot]] for slot in slots],
        accepted=accepted,
        bands=[(start, numbers.get(slot)) for start, slot in zip(starts, book.groups, strict=True)],
        fold_case=fold_case,
    )
