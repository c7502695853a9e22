"""What each category is called, away from the block of its variable."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

from mca_cli.report.naming.variable_names import ShownVariable
from mca_cli.report.naming.words import denies, is_yes_or_no, shortened_apart, word_list
from mca_cli.report.safe_text import clipped_apart, distinct, harmless

_ANSWER = 36  # characters


class Category(Protocol):
    @property
    def variable(self) -> ShownVariable: ...
    @property
    def category(self) -> str: ...
    @property
    def label(self) -> str: ...


def category_names(
    categories: Sequence[Category], length: int | None = None, topics: bool = True
) -> list[str]:
    """Names such as "Police: A lot" and "no Carrots", no two alike.

    `length` cuts item and answer, and 0 gives codes. Without `topics`, an item names its battery
    only if it would else be another category's name too.
    """
    variables = list(dict.fromkeys(category.variable for category in categories))
    uses = Counter((c.variable.short, c.label) for c in categories)
    unclear = {c.variable for c in categories if uses[c.variable.short, c.label] > 1}
    # Without its "(None of these)", an item would say the opposite of what was answered.
    unclear |= {variable for variable in variables if denies(variable.topic)}
    titles = [v.title if topics or v in unclear else v.short for v in variables]
    if length is not None:
        titles = clipped_apart(titles, length) if length else [harmless(v.name) for v in variables]
    items = dict(zip(variables, titles, strict=True))
    pairs = zip(categories, answer_names(categories, length), strict=True)
    names = [
        _joined(items[c.variable], answer, c.variable)
        if length != 0
        else f"{items[c.variable]}: {answer}"
        for c, answer in pairs
    ]
    return told_apart(names, categories)


def answer_names(categories: Sequence[Category], length: int | None = None) -> list[str]:
    """The answers alone. Those of different variables may be alike."""
    if length == 0:
        return [harmless(category.category) for category in categories]
    labels = [re.sub(" {2,}", " ", harmless(category.label)) for category in categories]
    return clipped_apart(labels, length) if length else shortened_apart(labels, _ANSWER)


def speak_for_themselves(answers: Sequence[str]) -> bool:
    """Whether the answers of several variables can be told apart without their items."""
    unique = len(set(answers)) == len(answers)
    return unique and not any(is_yes_or_no(answer) or _is_amount(answer) for answer in answers)


def _is_amount(answer: str) -> bool:
    """Such as "3", "160 to 170" or "Low (16.8)"."""
    few_letters = sum(map(str.isalpha, answer)) <= 2 * (" " in answer)
    return few_letters or bool(re.search(r"\([-−]?[\d.]+\)", answer))


def _joined(item: str, answer: str, variable: ShownVariable) -> str:
    word = answer.lower()
    if variable.option and word in word_list("yes"):
        return item
    if variable.option and is_yes_or_no(word) and not denies(item):
        return f"{word if word in word_list('no') else 'no'} {item}"
    own, said = (" ".join(re.findall(r"[^\W_]+", text.lower())) for text in (variable.short, word))
    if len(own) > 2 and f" {own} " in f" {said} ":  # "Not.tearoom" needs no "tearoom: "
        return answer + item.removeprefix(variable.short) * item.startswith(variable.short)
    return f"{item} {answer}" if item.endswith(("?", ":")) else f"{item}: {answer}"


def told_apart(names: Sequence[str], categories: Sequence[Category]) -> list[str]:
    """Names that would be alike get their variable's name, or else their code."""
    uses = Counter(names)
    within = Counter(zip(names, (c.variable.name for c in categories), strict=True))
    marked = []
    for name, c in zip(names, categories, strict=True):
        mark = c.category if within[name, c.variable.name] > 1 else c.variable.name
        marked.append(name if uses[name] == 1 else f"{name} [{harmless(mark)}]")
    return marked if len(set(marked)) == len(marked) else distinct(marked)
