"""RANK: ranks, and the groups, shares and normal scores that follow from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.data.source import ColumnInfo
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.numeric import finite
from mca_cli.expressions.tokens import Token
from mca_cli.syntax.interpreter import case_groups
from mca_cli.syntax.interpreter.case_groups import CountedCases, Ordering
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist, skip_variables_keyword
from mca_cli.syntax.interpreter.working_data import ScriptVariable

_FUNCTIONS = ("RANK", "NTILES", "PERCENT", "RFRACTION", "PROPORTION", "NORMAL", "N")
# A proportion is (rank - a) / (cases + 1 - 2a).
_FRACTIONS = {"BLOM": 3 / 8, "TUKEY": 1 / 3, "RANKIT": 1 / 2, "VW": 0.0}
_SETTINGS = {
    "TIES": ("MEAN", "LOW", "HIGH", "CONDENSE"),
    "FRACTION": tuple(_FRACTIONS),
    "MISSING": ("EXCLUDE", "INCLUDE"),
    "PRINT": ("YES", "NO"),
}


class RankFunction(NamedTuple):
    name: str
    groups: int = 0  # of NTILES
    targets: Sequence[Token] = ()


@dataclass
class Ranking:
    variables: Ordering
    by: VarList
    functions: list[RankFunction] = field(default_factory=list)
    settings: dict[str, str] = field(
        default_factory=lambda: {k: v[0] for k, v in _SETTINGS.items()}
    )


def rank(cursor: Cursor) -> Step:
    skip_variables_keyword(cursor)
    variables = case_groups.parse_ordering(cursor)
    request = Ranking(variables, parse_varlist(cursor) if cursor.accept("BY") else VarList())
    for name, token in cursor.subcommands([*_FUNCTIONS, *_SETTINGS, "SAVAGE"]):
        if name == "SAVAGE":
            raise token.unsupported("RANK /SAVAGE")
        if name not in _SETTINGS:
            groups = cursor.parenthesized(Cursor.integer) if name == "NTILES" else 0
            targets = parse_varlist(cursor).names() if cursor.accept("INTO") else ()
            request.functions.append(RankFunction(name, groups, targets))
        elif cursor.in_subcommand:
            request.settings[name] = cursor.keyword(_SETTINGS[name])
    return partial(_run, request)


def _run(request: Ranking, session: Session) -> None:
    cases = CountedCases(session)
    start = session.command.start
    variables = request.variables.resolve(cases.dataset)
    by = request.by.resolve(cases.dataset)
    functions = request.functions or [RankFunction("RANK")]
    for function in functions:
        if len(function.targets) > len(variables):
            raise function.targets[-1].error("there are more new names than variables. Drop some.")
    keys = [cases.splits().astype(float), *(case_groups.sort_key(cases.values(v)) for v in by)]
    groups = case_groups.group_numbers(keys, len(cases.rows))
    including = request.settings["MISSING"] == "INCLUDE"
    chosen = {name.key for function in functions for name in function.targets}
    for position, (variable, sign) in enumerate(variables):
        values = cases.numbers(variable, start)
        valid = np.all(
            [case_groups.is_valid(v, cases.values(v), including) for v in (variable, *by)], 0
        )
        ranks, totals = np.full((2, len(values)), np.nan)
        ranks[valid], totals[valid] = _ranks(
            sign * values[valid], cases.weights[valid], groups[valid], request.settings["TIES"]
        )
        for function in functions:
            names = [*function.targets[position : position + 1]] or (
                start._replace(text=name)
                for name in _default_names(function.name, variable)
                if not (session.permanent.get(name) or name.upper() in chosen)
            )
            result = _result(function, ranks, totals, _FRACTIONS[request.settings["FRACTION"]])
            new = cases.add(next(iter(names)), result, [variable, *by])
            label = f"{function.name} of {variable.name}{' by ' if by else ''}"
            new.info = ColumnInfo(label + " ".join(v.name for v in by))


def _ranks(values: Vector, weights: Vector, groups: Integers, ties: str) -> tuple[Vector, Vector]:
    """Each case's rank, and the weight of its group."""
    sets = case_groups.group_numbers([groups.astype(float), values], len(values))  # of tied cases
    tied = np.bincount(sets, weights)
    owners = groups[case_groups.first_rows(sets, len(tied))]
    firsts = np.searchsorted(owners, owners)
    below = np.cumsum(tied) - tied
    below -= below[firsts]
    whole = tied >= 1  # a set that weighs less than one case has no room for a first rank
    ranks = {
        "LOW": below + whole,
        "HIGH": below + tied,
        "MEAN": below + (tied + whole) / 2,
        "CONDENSE": np.arange(len(tied)) - firsts + 1.0,
    }[ties]
    return ranks[sets], np.bincount(groups, weights)[groups].astype(float)


def _result(function: RankFunction, ranks: Vector, totals: Vector, offset: float) -> Vector:
    match function.name:
        case "RANK":
            return ranks
        case "N":
            return totals
        case "NTILES":
            return np.floor(ranks * function.groups / (totals + 1)) + 1
        case "PERCENT" | "RFRACTION":
            return ranks * (100 if function.name == "PERCENT" else 1) / totals
    shares = np.where(ranks > offset, (ranks - offset) / (totals + 1 - 2 * offset), np.nan)
    if function.name == "PROPORTION":
        return shares
    from scipy.special import ndtri

    return finite(ndtri(shares))


def _default_names(function: str, variable: ScriptVariable) -> Iterator[str]:
    yield (function[0] + variable.name)[:8]
    yield from (f"{function[:3]}{number:03}" for number in count(1))
