"""What each variable is called where its whole question would not fit."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mca_cli.report.naming import words
from mca_cli.report.naming.battery_stems import Battery, find_batteries, topics, without_name
from mca_cli.report.safe_text import distinct, harmless

_ITEM = 64
_QUESTION = 42
_HEADING = 64
_OWN_ITEM = 50
_OWN_LABEL = 90


class Question(NamedTuple):
    """A variable as the file and the spec word it."""

    name: str
    label: str
    answers: frozenset[str] = frozenset()
    active: bool = True
    ordinal: bool = False
    label_given: bool = False  # by the user
    short: str = ""


class ShownVariable(NamedTuple):
    name: str
    label: str
    ordinal: bool = False
    item: str = ""  # what a map calls it
    topic: str = ""  # its battery in a word, where the item alone would not say
    stem: str = ""  # the question of its battery, if the item lacks it
    battery: str = ""  # the name of the set that it was asked in
    heading: str = ""  # the one that the spec puts it under
    row_heading: str = ""
    option: bool = False  # the item names a thing, which an answer may affirm or deny
    is_amount: bool = False  # its categories are numbers on a straight line
    is_crossed: bool = False  # its categories are combinations, such as "f x young"

    @property
    def short(self) -> str:
        return self.item or harmless(self.label.strip() or self.name)

    @property
    def title(self) -> str:
        """Short, but clear with no legend or caption."""
        return f"{self.short} ({self.topic})" if self.topic else self.short


def shown_variables(
    questions: Sequence[Question], headings: Mapping[str, Sequence[str]] | None = None
) -> list[ShownVariable]:
    under = {name: harmless(h) for h, names in (headings or {}).items() for name in names}
    return [v._replace(heading=under.get(v.name, "")) for v in _name_variables(tuple(questions))]


def whole_question(name: str, label: str) -> str:
    return without_name(" ".join(harmless(label.strip() or name).split()), name)


@lru_cache(maxsize=8)  # every table asks again
def _name_variables(questions: tuple[Question, ...]) -> list[ShownVariable]:
    labels = [whole_question(q.name, q.label) for q in questions]
    batteries = find_batteries(labels, [q.answers for q in questions])
    sets = zip(distinct(topics([b.stem.strip("… ") for b in batteries])), batteries, strict=True)
    member = {i: (topic, battery) for topic, battery in sets for i in battery.items}
    alone = len(batteries) == 1 and all(i in member for i, q in enumerate(questions) if q.active)
    shown = []
    for index, (question, label) in enumerate(zip(questions, labels, strict=True)):
        variable = ShownVariable(question.name, question.label, question.ordinal)
        if index in member:
            topic, battery = member[index]
            variable = _name_in_battery(variable._replace(battery=topic), index, battery, alone)
        else:
            variable = _name_lone_variable(
                variable, label, any(map(words.is_yes_or_no, question.answers))
            )
        if _keeps_own_label(question, index in member):
            label = harmless(question.label)
            variable = variable._replace(item=label, row_heading=label, topic="", stem="")
        shown.append(variable)
    return _tell_variables_apart(_cut_to_size(shown, questions))


def _keeps_own_label(question: Question, in_battery: bool) -> bool:
    """The user's own label is used as it is, unless it is a whole question again."""
    return question.label_given and len(question.label) <= (_OWN_ITEM if in_battery else _OWN_LABEL)


def _name_in_battery(
    plain: ShownVariable, index: int, battery: Battery, alone: bool
) -> ShownVariable:
    item = battery.items[index]
    topic = "" if alone else plain.battery
    option = not item.endswith("?")
    return plain._replace(
        item=item, row_heading=item, topic=topic, stem=battery.stem, option=option
    )


def _name_lone_variable(plain: ShownVariable, label: str, ticked: bool) -> ShownVariable:
    lone = re.fullmatch(r"(.+\?.*?)(?: - (.+)| ?\[(.+)\])", label)  # one option of a list
    if lone and ticked:
        item = lone[2] or lone[3]
        stem = words.without_instructions(lone[1].strip())
        return plain._replace(item=item, row_heading=item, stem=stem, option=True)
    asks = len(label) > _QUESTION or label.endswith("?")
    subject = " ".join(words.subject(label)) if asks else label
    # Columns such as Q37A or trust_police show their battery by their names.
    family = re.fullmatch(r"(\D{1,8}\d+)[A-Za-z]|(\w+)[_.][^\W_]+", plain.name)
    return plain._replace(
        item=subject.strip("¿? ") or label,
        row_heading=subject if len(label) > _HEADING else label,
        battery=(family[1] or family[2]) if family and label == plain.name else "",
        option=not asks and label.partition(" ")[0].lower() not in words.word_list("asking"),
    )


def _cut_to_size(
    shown: Sequence[ShownVariable], questions: Sequence[Question]
) -> list[ShownVariable]:
    items = [v.item for v in shown]
    long, brief = (words.shortened_apart(items, size) for size in (_ITEM, _QUESTION))
    headings = words.shortened_apart([v.row_heading for v in shown], _HEADING)
    members = Counter(v.battery for v in shown)
    cut = []
    for i, (variable, question) in enumerate(zip(shown, questions, strict=True)):
        item = long[i] if variable.stem else brief[i]
        heading = headings[i]
        if _keeps_own_label(question, bool(variable.stem)):
            item = heading = variable.item
        if question.short:
            item = harmless(question.short)
            heading = heading if question.label_given else item
            variable = variable._replace(option=True)
        battery = variable.battery if members[variable.battery] > 1 else ""
        cut.append(variable._replace(item=item, row_heading=heading, battery=battery))
    return cut


def _tell_variables_apart(shown: Sequence[ShownVariable]) -> list[ShownVariable]:
    """Variables that would read alike are told apart by their names."""
    headings = [f"{v.row_heading} ({v.topic})" if v.topic else v.row_heading for v in shown]
    titles = Counter(v.title for v in shown)
    uses = Counter(headings)
    return [
        v._replace(
            item=_with_name(v.item, v.name) if titles[v.title] > 1 else v.item,
            row_heading=_with_name(heading, v.name) if uses[heading] > 1 else heading,
        )
        for v, heading in zip(shown, headings, strict=True)
    ]


def _with_name(text: str, name: str) -> str:
    return text if text == name else f"{text} [{harmless(name)}]"
