"""From a tree to a formula: names are looked up at once, and values when the pass runs."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from mca_cli.arrays import Mask, Vector
from mca_cli.errors import listed
from mca_cli.expressions import dates, functions, numeric, strings
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.formats import parse_format
from mca_cli.expressions.scope import Cases, Declared, Names
from mca_cli.expressions.tokens import Command, Token
from mca_cli.expressions.tree import (
    Call,
    Chain,
    Constant,
    Element,
    Link,
    Name,
    NameSpan,
    Node,
    Prefixed,
)
from mca_cli.expressions.values import Texts, Values, as_text, blank, choose, constant

T = TypeVar("T")
Formula = Callable[[Cases], Values]

_ARITHMETIC: dict[str, Callable[[Vector, Vector], Vector]] = {
    "+": np.add,
    "-": np.subtract,
    "*": numeric.times,
    "/": numeric.divide,
    "**": numeric.power,
    "AND": numeric.both,
    "OR": numeric.either,
}
_COMPARISONS: dict[str, Callable[[Vector, Vector], Mask]] = {
    "=": np.equal,
    "<>": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_PREFIXES: dict[str, Callable[[Vector], Vector]] = {
    "-": lambda numbers: 0 - numbers,
    "+": np.positive,
    "NOT": lambda numbers: 1 - numeric.logical(numbers),
}


def bind(node: Node, names: Names) -> Formula:
    match node:
        case Constant(_, value):
            return lambda cases: constant(value, cases.count)
        case Name(token) if token.key == "$CASENUM":
            return lambda cases: cases.case_numbers(token)
        case Name(token):
            variable = names.find(token)
            return lambda cases: _valid(variable, cases.read(variable))
        case Prefixed(token, operator, operand):
            inner = bind(operand, names)
            return lambda cases: _PREFIXES[operator](_numbers(inner(cases), token))
        case Chain(first, links):
            operands = [first, *(link.operand for link in links)]
            has_string = any(isinstance(o, Constant) and o.token.kind == "string" for o in operands)
            formula, *rest = (
                (bind_spelled if has_string else bind_dated)(o, names) for o in operands
            )
            return partial(_chain, formula, list(zip(links, rest, strict=True)))
        case Element(token, position):
            return partial(_element, names.elements(token), bind_number(position, names, token))
        case Call():
            return _bind_call(node, names)


def bind_dated(node: Node, names: Names) -> Formula:
    """Like `bind`, but a variable of dates gives numbers."""
    formula = bind(node, names)
    variable = _variable(node, names)
    if variable and variable.is_date and isinstance(node, Name):
        return lambda cases: _as_dates(formula(cases))
    return formula


def bind_spelled(node: Node, names: Names) -> Formula:
    """Like `bind`, but a variable of dates gives texts, such as 2024-02-29."""
    formula = bind(node, names)
    variable = _variable(node, names)
    if not (variable and variable.is_date):
        return formula

    def spelled(cases: Cases) -> Values:
        values = formula(cases)
        return values if isinstance(values, Texts) else dates.as_texts(values, variable.info.format)

    return spelled


def _as_dates(values: Values) -> Values:
    seconds = dates.from_texts(values) if isinstance(values, Texts) else None
    return values if seconds is None else seconds


def bind_number(node: Node, names: Names, at: Token) -> Callable[[Cases], Vector]:
    formula = bind(node, names)
    return lambda cases: _numbers(formula(cases), at)


def bind_condition(node: Node, names: Names, at: Token) -> Callable[[Cases], Vector]:
    """A formula that gives 1, 0 or missing."""
    formula = bind_number(node, names, at)
    return lambda cases: numeric.logical(formula(cases))


def by_position(elements: Sequence[T], positions: Vector) -> Iterator[tuple[T, Mask]]:
    """Each element of a vector that some case points at, with those cases."""
    whole = np.trunc(positions)
    for position in np.unique(whole[(whole >= 1) & (whole <= len(elements))]).tolist():
        yield elements[int(position) - 1], whole == position


def _element(
    variables: Sequence[Declared], position: Callable[[Cases], Vector], cases: Cases
) -> Values:
    result = constant(blank(cases.read(variables[0])), cases.count)
    for variable, where in by_position(variables, position(cases)):
        result = choose(where, _valid(variable, cases.read(variable)), result)
    return result


def _valid(variable: Declared, values: Values) -> Values:
    """Values as an expression sees them: user-missing numbers missing, and strings padded."""
    if isinstance(values, Texts):
        return variable.padded(values)
    if variable.info.missing_values:
        return np.where(variable.is_missing(values), np.nan, values)
    return values


def _numbers(values: Values, at: Token) -> Vector:
    if isinstance(values, Texts):
        raise at.error(f"{at.key} needs a number here, not a string. NUMBER converts one.")
    return values


def _chain(first: Formula, rest: Sequence[tuple[Link, Formula]], cases: Cases) -> Values:
    left = first(cases)
    for (token, operator, _), formula in rest:
        right = formula(cases)
        if operator in _ARITHMETIC:
            result = _ARITHMETIC[operator](_numbers(left, token), _numbers(right, token))
            left = numeric.finite(result)
        elif isinstance(left, Texts) == isinstance(right, Texts):
            one, other = functions.ranked([left, right])
            unknown = np.isnan(one) | np.isnan(other)
            left = numeric.truth(_COMPARISONS[operator](one, other), unknown)
        else:
            raise token.error("this compares a string with a number. Check the quotes.")
    return left


def _bind_call(call: Call, names: Names) -> Formula:
    token = call.token
    arguments: list[Node] = []
    for argument in call.arguments:
        if isinstance(argument, NameSpan):
            variables = names.spanned(argument)
            arguments += [
                Name(argument.first._replace(kind="column", text=v.name)) for v in variables
            ]
        else:
            arguments.append(argument)
    functions.check_call(token, len(arguments))
    name, least = functions.identify(token)
    if name in functions.SPECIAL:
        return _SPECIAL[name](name, token, arguments, names)
    pattern, apply = functions.FUNCTIONS[name]
    apply = partial(apply, least=least) if least else apply
    if name in dates.FUNCTIONS:
        moments = [_bind_moment(argument, token, names) for argument in arguments]
        if name in dates.ENDING_IN_A_YEAR:
            year = moments.pop()
            epoch = names.epoch
            moments.append(lambda cases: dates.in_century(year(cases), epoch))
        return _checked(token, pattern, apply, moments)
    # A function that takes either type, as RANGE does, goes by its other arguments.
    has_string = any(isinstance(a, Constant) and a.token.kind == "string" for a in arguments)
    takes_numbers = re.fullmatch(pattern, "n" * len(arguments))
    binder = bind_dated if takes_numbers and not has_string else bind_spelled
    return _checked(token, pattern, apply, [binder(argument, names) for argument in arguments])


def _bind_moment(node: Node, at: Token, names: Names) -> Callable[[Cases], Vector]:
    """An argument of a date function, which any text such as 2024-02-29 may be."""
    formula = bind(node, names)

    def moment(cases: Cases) -> Vector:
        if isinstance(values := _as_dates(formula(cases)), Texts):
            raise at.error(f"{at.key} needs numbers, or dates that are written as 2024-02-29.")
        return values

    return moment


def _date_arithmetic(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    """DATEDIFF and DATESUM."""
    one, other = (_bind_moment(argument, token, names) for argument in arguments[:2])
    unit = _option(arguments[2], token, [*dates.MONTHS, *dates.SECONDS])
    if name == "DATEDIFF":
        return lambda cases: dates.difference(one(cases), other(cases), unit)
    rolls_over = any(_option(a, token, ["closest", "rollover"]) != "closest" for a in arguments[3:])
    return lambda cases: numeric.finite(dates.shifted(one(cases), other(cases), unit, rolls_over))


def _option(node: Node, at: Token, choices: Sequence[str]) -> str:
    word = str(node.value).lower() if isinstance(node, Constant) else ""
    for choice in choices:
        if choice in (word, f"{word}s"):
            return choice
    raise at.error(f"{at.key} needs one of {listed(choices)} here, in quotes.")


def _checked(
    token: Token, pattern: str, apply: Callable[..., Values], arguments: Sequence[Formula]
) -> Formula:
    def formula(cases: Cases) -> Values:
        columns = [argument(cases) for argument in arguments]
        kinds = "".join("s" if isinstance(column, Texts) else "n" for column in columns)
        if not re.fullmatch(pattern, kinds):
            given = ", ".join("string" if kind == "s" else "number" for kind in kinds[:6])
            raise token.error(f"{token.key} cannot take these types of argument: {given}.")
        result = apply(*columns)
        return result if isinstance(result, Texts) else numeric.finite(result)

    return formula


def _variable(node: Node, names: Names) -> Declared | None:
    is_variable = isinstance(node, Name) and node.token.key != "$CASENUM"
    return names.find(node.token) if isinstance(node, Name) and is_variable else None


def _count_missing(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    parts = [(_variable(node, names), bind(node, names)) for node in arguments]

    def formula(cases: Cases) -> Values:
        count = np.zeros(cases.count)
        for variable, part in parts:
            if variable:
                count += variable.is_missing(cases.read(variable))
            elif not isinstance(values := part(cases), Texts):
                count += np.isnan(values)
        return len(parts) - count if name == "NVALID" else count

    return formula


def _as_stored(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    """VALUE and SYSMIS, for which a user-missing value is a value."""
    variable = _variable(arguments[0], names)
    inner = bind(arguments[0], names)

    def formula(cases: Cases) -> Values:
        values = cases.read(variable) if variable else inner(cases)
        if variable and variable.is_date:
            values = _as_dates(values)
        return values if name == "VALUE" else np.isnan(_numbers(values, token)).astype(float)

    return formula


def _lag(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    variable = _variable(arguments[0], names)
    match arguments[1] if len(arguments) > 1 else Constant(token, 1.0):
        case Constant(_, float(distance)) if variable and 1 <= distance < 2**31:
            return lambda cases: _valid(variable, cases.lag(variable, int(distance), token))
    raise token.error("LAG takes a variable and perhaps a number of cases, as in LAG(x, 2).")


def _label(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    variable = _variable(arguments[0], names)
    if variable is None:
        raise token.error("VALUELABEL takes a variable, as in VALUELABEL(region).")
    look_up = functions.giving_text(lambda x: variable.info.value_labels.get(as_text(x), ""))
    return lambda cases: look_up(cases.read(variable))


def _convert(name: str, token: Token, arguments: Sequence[Node], names: Names) -> Formula:
    """NUMBER and STRING, whose second argument is a format."""
    value, format_name = arguments
    if not isinstance(format_name, Name):
        raise token.error(f"the second argument of {name} is a format, such as F8.2.")
    form = parse_format(Cursor(Command([format_name.token])))
    if name == "NUMBER" and form.kind not in ("A", "AUTO"):
        read = partial(strings.to_number, form=replace(form, implied=True))
        return _checked(token, "s", functions.giving_number(read), [bind(value, names)])
    if name == "STRING" and form.kind in ("F", "N"):
        write = partial(strings.to_string, form=form)
        return _checked(token, "n", functions.giving_text(write), [bind(value, names)])
    raise format_name.token.unsupported(f"{name} with this format", "Use F.")


_SPECIAL = {
    "MISSING": _count_missing,
    "NMISS": _count_missing,
    "NVALID": _count_missing,
    "SYSMIS": _as_stored,
    "VALUE": _as_stored,
    "LAG": _lag,
    "VALUELABEL": _label,
    "NUMBER": _convert,
    "STRING": _convert,
    "DATEDIFF": _date_arithmetic,
    "DATESUM": _date_arithmetic,
}
