"""DISCRETIZATION and MISSING: what is done to each variable before the analysis."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

from mca_cli.data.numbers import NumberStyle
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.values import Texts, distinct
from mca_cli.spec.model import Discretize, Missing, VariableSpec
from mca_cli.syntax.commands.autorecode import recode_group
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

T = TypeVar("T")

SEVEN_GROUPS = Discretize("normal", 7)
_RANKING = Discretize("ranking")
_MOST_GROUPS = 36
MOST_WEIGHT = 1_000_000


class Gaps(NamedTuple):
    strategy: Missing = "passive"
    correlation_fill: Literal["mode", "extra"] = "mode"


def parse_lists(
    cursor: Cursor, parse: Callable[[Cursor], T], default: T
) -> list[tuple[VarList, T]]:
    """`a b(options) c`: a parenthesis covers the names since the one before."""
    lists = []
    while cursor.in_subcommand:
        names = parse_varlist(cursor)
        lists.append((names, parse(cursor) if cursor.accept("(") else default))
        cursor.accept(",")
    return lists


def parse_weight(cursor: Cursor) -> VariableSpec:
    cursor.expect("WEIGHT")
    cursor.accept("=")
    weight = cursor.integer(1, MOST_WEIGHT)
    cursor.expect(")")
    return VariableSpec("", weight=float(weight))


def parse_discretization(cursor: Cursor) -> Discretize:
    result = SEVEN_GROUPS
    seen = set()
    methods = ("GROUPING", "RANKING", "MULTIPLYING", "NCAT", "DISTR", "DISTRIBUTION", "EQINTV")
    for token in cursor.until(")"):
        keyword = "DISTR" if cursor.accept("DISTRIBUTION") else cursor.keyword(methods)
        seen.add(keyword)
        cursor.accept("=")
        if keyword == "NCAT":
            result = replace(result, groups=cursor.integer(2, _MOST_GROUPS))
        elif keyword == "DISTR":
            normal = cursor.keyword(("NORMAL", "UNIFORM")) == "NORMAL"
            result = replace(result, method="normal" if normal else "uniform")
        elif keyword == "EQINTV":
            result = Discretize("interval", size=cursor.positive())
        elif keyword != "GROUPING":
            result = _RANKING if keyword == "RANKING" else Discretize("multiplying")
        grouping = ({"GROUPING", "NCAT", "DISTR"}, {"GROUPING", "EQINTV"})
        if len(seen) > 1 and not any(seen <= allowed for allowed in grouping):
            raise token.error(f"{keyword} does not go with what stands before it. Keep one method.")
    return result


def parse_gaps(cursor: Cursor) -> Gaps:
    found: dict[bool, str] = {}
    for token in cursor.until(")"):
        if cursor.at("RANDIMPU"):
            raise token.unsupported("RANDIMPU", "Use MODEIMPU or EXTRACAT.")
        keyword = cursor.keyword(("PASSIVE", "ACTIVE", "LISTWISE", "MODEIMPU", "EXTRACAT"))
        is_fill = keyword in ("MODEIMPU", "EXTRACAT")
        other = found.setdefault(is_fill, keyword)
        if other != keyword or (len(found) > 1 and found[False] == "LISTWISE"):
            raise token.error(f"{keyword} does not go with what stands before it. Keep one.")
    fill: Literal["mode", "extra"] = "extra" if found.get(True) == "EXTRACAT" else "mode"
    if found.get(False) == "ACTIVE":
        return Gaps(fill)
    return Gaps("listwise") if found.get(False) == "LISTWISE" else Gaps("passive", fill)


def variable_spec(
    dataset: ScriptData,
    variable: ScriptVariable,
    options: VariableSpec,
    discretize: Discretize | None,
    gaps: Gaps,
) -> VariableSpec:
    """`options` are those of ANALYSIS."""
    is_scaled = options.level != "nominal"
    if isinstance(dataset.values(variable), Texts):
        discretize = _for_string(dataset, variable, discretize, is_scaled)
    elif discretize is None and (variable.info.value_labels or is_scaled):
        discretize = _for_fractions(dataset, variable)  # which a spec would take as they are
    if discretize is None and options.level == "numeric":
        discretize = Discretize("none")  # SPSS keeps its categories, and drops those below 1
    return replace(
        options,
        name=variable.name,
        discretize=discretize,
        missing=None if gaps.strategy == "passive" else gaps.strategy,
        correlation_fill=gaps.correlation_fill,
    )


def _for_fractions(dataset: ScriptData, variable: ScriptVariable) -> Discretize | None:
    """What SPSS does to a variable with fractions, if nothing is asked for."""
    values = dataset.values(variable)
    numbers = distinct(values[dataset.counted() & ~variable.is_missing(values)])[0]
    if not any(number % 1 for number in numbers):
        return None
    return _RANKING if len(numbers) < 7 else SEVEN_GROUPS


def _for_string(
    dataset: ScriptData, variable: ScriptVariable, wish: Discretize | None, is_scaled: bool
) -> Discretize | None:
    """SPSS numbers a string's values from 1, and any discretization then works on those codes.

    The strings themselves give the same solution and read better, so they stay unless some would
    be taken for the same number, for a code below 1 or for a measurement, or unless their
    order counts.
    """
    wish = None if wish == _RANKING else wish
    parsed = (NumberStyle().parse(text.strip()) for text in distinct(dataset.values(variable))[0])
    numbers = [number for number in parsed if not math.isnan(number)]
    if (
        wish
        or is_scaled
        or len(set(numbers)) < len(numbers)
        or any(x < 1 or x % 1 > 0 for x in numbers)
    ):
        recode_group(dataset, [(variable, variable)], blank_is_missing=True)
    return wish
