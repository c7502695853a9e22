"""What each variable is called where its whole question would not fit.

That is the author's `short`; else the file's text, whole or cut where the file itself shows a
break; else a code, which a key explains. No name is put together from chosen words.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mca_cli.report.naming import words
from mca_cli.report.naming.battery_stems import Battery, find_batteries, without_name
from mca_cli.report.safe_text import distinct, harmless

_ITEM = 80  # characters, as are the next
_TOPIC = 24
_CODE = 24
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
    topic: str = ""  # the stem of its battery, if that is short and there are others
    stem: str = ""  # the question of its battery, if the item lacks it
    battery: str = ""  # the name of the set that it was asked in
    heading: str = ""  # the one that the spec puts it under
    row_heading: str = ""
    option: bool = False  # the item names a thing, which an answer may affirm or deny
    is_amount: bool = False  # its categories are numbers on a straight line
    is_crossed: bool = False  # its categories are combinations, such as "f x young"
    key: str = ""  # the text that the item stands for, if that is only a code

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


def key_to(variables: Sequence[ShownVariable]) -> str:
    """What the codes among these names stand for, or nothing if there are none."""
    return "; ".join(dict.fromkeys(f"{v.item} is “{v.key}”" for v in variables if v.key))


@lru_cache(maxsize=8)  # every table asks again
def _name_variables(questions: tuple[Question, ...]) -> list[ShownVariable]:
    labels = [whole_question(q.name, q.label) for q in questions]
    batteries = find_batteries(labels, [q.answers for q in questions])
    sets = zip(distinct([b.stem for b in batteries]), batteries, strict=True)
    member = {i: (name, battery) for name, battery in sets for i in battery.items}
    alone = len(batteries) == 1 and all(i in member for i, q in enumerate(questions) if q.active)
    codes = _codes(questions)
    shown = []
    for index, (question, label) in enumerate(zip(questions, labels, strict=True)):
        variable = ShownVariable(question.name, question.label, question.ordinal)
        name, battery = member.get(index, ("", None))
        # The rest of a sentence is clear only where every name continues the same one.
        if battery and (battery.marked or alone):
            variable = _name_in_battery(variable._replace(battery=name), index, battery, alone)
        else:
            ticked = any(map(words.is_yes_or_no, question.answers))
            variable = _name_lone_variable(variable, label, ticked)
            if battery and len(name) > _TOPIC:  # a few first words make no set
                variable = variable._replace(battery=name)
        shown.append(_cut_to_size(variable, question, codes[index]))
    members = Counter(v.battery for v in shown)
    shown = [v if members[v.battery] > 1 else v._replace(battery="") for v in shown]
    return _tell_variables_apart(shown, codes)


def _codes(questions: Sequence[Question]) -> list[str]:
    """The column's name or, where that is a whole question, its number or else its place."""
    codes = []
    for place, question in enumerate(questions, 1):
        name = harmless(question.name)
        if len(name) <= _CODE:
            codes.append(name)
        elif numbered := re.match(r"([A-Za-z]{0,3})([0-9]{1,3}(?:\.?[0-9a-z]{1,2})?)[.):] ?", name):
            codes.append((numbered[1] or "Q") + numbered[2])
        else:
            codes.append(f"V{place}")
    uses = Counter(codes)
    return [code if uses[code] == 1 else f"V{place}" for place, code in enumerate(codes, 1)]


def _name_in_battery(
    plain: ShownVariable, index: int, battery: Battery, alone: bool
) -> ShownVariable:
    item = battery.items[index]
    topic = "" if alone or len(plain.battery) > _TOPIC else plain.battery
    return plain._replace(item=item, topic=topic, stem=battery.stem, option=not item.endswith("?"))


def _name_lone_variable(plain: ShownVariable, label: str, ticked: bool) -> ShownVariable:
    lone = re.fullmatch(r"(.+\?.*?)(?: - (.+)| ?\[(.+)\])", label)  # one option of a list
    if lone and ticked:
        stem = words.without_instructions(lone[1].strip())
        return plain._replace(item=lone[2] or lone[3], stem=stem, option=True)
    # Columns such as Q37A or trust_police show their battery by their names.
    family = re.fullmatch(r"(\D{1,8}\d+)[A-Za-z]|(\w+)[_.][^\W_]+", plain.name)
    return plain._replace(
        item=label,
        battery=(family[1] or family[2]) if family and label == plain.name else "",
        option=label.count(" ") < 2 and not label.endswith("?"),
    )


def _cut_to_size(variable: ShownVariable, question: Question, code: str) -> ShownVariable:
    """A table has room for the whole text, and so is the key to a code."""
    text = variable.item
    is_own = len(question.label) <= (_OWN_ITEM if variable.stem else _OWN_LABEL)
    if question.label_given and is_own:  # unless it is a whole question again
        label = harmless(question.label)
        variable = variable._replace(item=label, row_heading=label, topic="", stem="")
    elif item := words.fitted(text, _ITEM):
        variable = variable._replace(item=item, row_heading=item)
    else:
        heading = text if code == text else f"{code}: {text}"
        variable = variable._replace(item=code, row_heading=heading, key=text, option=False)
    if not question.short:
        return variable
    short = harmless(question.short)
    heading = variable.row_heading if question.label_given else short
    return variable._replace(item=short, row_heading=heading, key="", option=True)


def _tell_variables_apart(
    shown: Sequence[ShownVariable], codes: Sequence[str]
) -> list[ShownVariable]:
    """Variables that would read alike are told apart by their codes."""
    headings = [f"{v.row_heading} ({v.topic})" if v.topic else v.row_heading for v in shown]
    titles = Counter(v.title for v in shown)
    uses = Counter(headings)
    apart = []
    for variable, heading, code in zip(shown, headings, codes, strict=True):
        named = variable._replace(row_heading=_with_code(heading, code, uses[heading]))
        if titles[variable.title] > 1:
            whole = whole_question(variable.name, variable.label)
            item = _with_code(variable.item, code, titles[variable.title])
            named = named._replace(item=item, key="" if whole == variable.item else whole)
        apart.append(named)
    return apart


def _with_code(text: str, code: str, uses: int) -> str:
    return text if uses == 1 or text == code else f"{text} [{code}]"
