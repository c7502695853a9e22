"""The headers of survey platforms, which take more than one row."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from mca_cli.data.source import unique_names

Cells = Sequence[str]

# What SurveyMonkey writes under a question that has a single column.
_WHOLE_QUESTION = re.compile(r"(open-ended )?response", re.IGNORECASE)
_RESPONDENT = re.compile(r"respondent[ _]?id", re.IGNORECASE)
_IMPORT_ID = re.compile(r"""\{\s*["']ImportId["']""")
_WITHOUT_IMPORT_ID = {("V1", "ResponseID"), ("StartDate", "Start Date")}  # legacy; workbooks


def qualtrics_rows(names: Cells, below: Sequence[Cells]) -> tuple[int, Cells]:
    """How many of the rows below the names belong to a Qualtrics header, and its questions."""
    for count, cells in enumerate(below[:2], 1):
        if any(map(_IMPORT_ID.match, cells)):
            questions = below[0] if count > 1 else []
            return count, questions
    if below and (names[0], below[0][0]) in _WITHOUT_IMPORT_ID:
        return 1, below[0]
    return 0, []


def is_two_row_header(questions: Cells, options: Cells, columns: Sequence[Cells]) -> bool:
    """A question stands over the first of its columns, and the next row names each of them.

    `columns` holds the values below both rows.
    """
    triples = list(zip_longest(questions, options, columns, fillvalue=""))
    if not questions[0] or any(_is_answer(option, values) for _, option, values in triples):
        return False
    if any(any(values) and not (question or option) for question, option, values in triples):
        return False
    whole = 0  # questions over "Response"
    alone = 0  # questions over nothing, whose column every case fills
    for question, option, values in triples:
        if question and _WHOLE_QUESTION.fullmatch(option):
            whole += 1
        elif question and not option and values and all(values):
            alone += 1
    spanned = any(option and not question for question, option, _ in triples)
    if _RESPONDENT.fullmatch(questions[0]) and not options[0]:
        return bool(whole) or spanned
    return whole > 1 or (spanned and not options[0] and whole + alone > 1)


def joined_names(questions: Cells, options: Cells) -> list[str]:
    """Each as "question - option", with a number after one that repeats.

    >>> joined_names(["Age", "Pets", ""], ["Response", "Cat", "Dog"])
    ['Age', 'Pets - Cat', 'Pets - Dog']
    """
    names = []
    current = ""
    for question, option in zip_longest(questions, options, fillvalue=""):
        current = question or current
        if not option or _WHOLE_QUESTION.fullmatch(option):
            names.append(" ".join(question.split()))
        else:
            names.append(" ".join(f"{current} - {option}".split()))
    unique = iter(unique_names(list(filter(None, names))))
    return [next(unique) if name else "" for name in names]


def _is_answer(option: str, values: Cells) -> bool:
    """It is one of several values in its column. A tick box holds its own name and no other."""
    return bool(option) and not option.isdigit() and option in values and len({*values, ""}) > 2
