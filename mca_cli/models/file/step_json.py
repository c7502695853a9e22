"""The steps that make a variable of a model from the columns of a file, as JSON."""

import math

from mca_cli import limits
from mca_cli.blocks.step import Step
from mca_cli.coding.derived.compute import Compute, Operand
from mca_cli.coding.derived.cross import Cross
from mca_cli.coding.derived.split import Lists, SplitOption
from mca_cli.coding.derived.ticks import Ticks
from mca_cli.errors import McaError
from mca_cli.expressions.expression import Expression
from mca_cli.models.file.codebook_json import (
    read_codebook,
    read_rules,
    read_values,
    written_codebook,
    written_rules,
    written_values,
)
from mca_cli.models.file.json_fields import Entry, get, items, require


def written_step(step: Step) -> Entry:
    match step:
        case Ticks():
            entry = {"kind": "ticks", "labels": dict(step.labels), "explicit": step.explicit}
            entry |= written_rules(step.rules) | written_values(step.non_answers, "non_answer")
        case SplitOption(lists=lists):
            entry = {"kind": "split", "column": lists.name, "option": step.option}
            entry |= {"separator": lists.separator, "compounds": list(lists.compounds)}
            entry |= {"chosen": lists.chosen}
            entry |= written_rules(lists.rules) | written_values(lists.non_answers, "non_answer")
        case Compute():
            operands = [
                {"name": each.name, "text": each.is_text, **written_rules(each.rules)}
                for each in step.operands
            ]
            entry = {"kind": "compute", "expression": step.expression.text, "operands": operands}
        case _:
            assert isinstance(step, Cross)
            entry = {"kind": "cross", "parts": list(map(written_codebook, step.parts))}
    return {"name": step.name, **entry}


def read_step(entry: Entry) -> Step:
    kind = get(entry, "kind", str)
    require(kind in _READERS, "kind")
    step: Step = _READERS[kind](get(entry, "name", str), entry)
    return step


def _ticks(name: str, entry: Entry) -> Step:
    labels = get(entry, "labels", dict)
    require(all(isinstance(label, str) for label in labels.values()), "labels")
    non_answers = read_values(entry, "non_answer")
    explicit = get(entry, "explicit", bool)
    return Ticks(name, read_rules(entry), non_answers, labels, explicit)


def _split(name: str, entry: Entry) -> Step:
    require(bool(separator := get(entry, "separator", str)), "separator")
    lists = Lists(
        name=get(entry, "column", str),
        separator=separator,
        rules=read_rules(entry),
        non_answers=read_values(entry, "non_answer"),
        fold_case=get(entry, "fold_case", bool),
        compounds=tuple(items(entry, "compounds", str)),
        chosen=get(entry, "chosen", bool),
    )
    return SplitOption(name, lists, get(entry, "option", str))


def _compute(name: str, entry: Entry) -> Step:
    operands = tuple(
        Operand(get(each, "name", str), read_rules(each), get(each, "text", bool))
        for each in items(entry, "operands", dict)
    )
    require(bool(operands), "operands")
    try:
        step = Compute(name, Expression.parse(get(entry, "expression", str), name), operands)
        step.check()
    except McaError as error:
        raise ValueError('its "expression" is wrong') from error
    return step


def _cross(name: str, entry: Entry) -> Step:
    parts = tuple(map(read_codebook, items(entry, "parts", dict)))
    size = math.prod(len(part.categories) for part in parts)
    require(bool(parts) and size <= limits.CATEGORIES_PER_VARIABLE, "parts")
    return Cross(name, parts)


_READERS = {"ticks": _ticks, "split": _split, "compute": _compute, "cross": _cross}
