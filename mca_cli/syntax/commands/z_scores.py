"""The z-scores of DESCRIPTIVES. Its table is not printed."""

from itertools import chain, count, pairwise

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.data.source import ColumnInfo
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.numeric import finite
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.tree import NameSpan, parse_span
from mca_cli.expressions.values import Texts
from mca_cli.syntax.commands import skipped, summaries
from mca_cli.syntax.interpreter.case_groups import CountedCases, is_valid
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import at_varlist, skip_variables_keyword
from mca_cli.syntax.interpreter.working_data import ScriptVariable

_SUBCOMMANDS = ("SAVE", "MISSING", "STATISTICS", "SORT", "FORMAT")


def descriptives(cursor: Cursor) -> Step:
    tokens = cursor.command.tokens
    first_list = next((n for n, t in enumerate(tokens) if n > 1 and t.key == "/"), len(tokens))
    saves_all = any(a.key == "/" and b.abbreviates("SAVE") for a, b in pairwise(tokens))
    if not saves_all and not any(token.key == "(" for token in tokens[:first_list]):
        return skipped.procedure(cursor)
    spans, missing = _parse(cursor)

    def run(session: Session) -> None:
        cases = CountedCases(session)
        start = session.command.start
        wanted: dict[ScriptVariable, Token | None] = {}
        for span, name in spans:
            variables = cases.dataset.spanned(span)
            wanted |= {v: wanted.get(v) for v in variables} | {variables[-1]: name}
        wanted = {v: n for v, n in wanted.items() if not isinstance(cases.values(v), Texts)}
        valid = {v: is_valid(v, cases.values(v), "INCLUDE" in missing) for v in wanted}
        if "LISTWISE" in missing:
            valid = dict.fromkeys(wanted, np.asarray(np.all([*valid.values()], 0)))
            cases.unknown = cases.unknown or cases.dataset.first_unknown(wanted)
        groups = cases.splits()
        for variable, name in wanted.items():
            if name or saves_all:
                scores = _scores(cases.numbers(variable, start), valid[variable], cases, groups)
                new = cases.add(name or _free_name(variable, session), scores, [variable])
                label = variable.info.label
                new.info = ColumnInfo(f"Zscore: {label}" if label else f"Zscore({variable.name})")
        session.warn(start, "DESCRIPTIVES saves its z-scores, but its table is not printed.")

    return run


def _parse(cursor: Cursor) -> tuple[list[tuple[NameSpan, Token | None]], set[str]]:
    """The variables, each perhaps with a name for its scores; and the keywords of MISSING."""
    skip_variables_keyword(cursor)
    spans: list[tuple[NameSpan, Token | None]] = []
    while not spans or at_varlist(cursor):
        span = parse_span(cursor)
        spans.append((span, cursor.parenthesized(Cursor.name) if cursor.at("(") else None))
        cursor.accept(",")
    missing = set()
    for name, _ in cursor.subcommands(_SUBCOMMANDS):
        if name == "MISSING":
            missing = {word for word, _ in cursor.keywords(("VARIABLE", "LISTWISE", "INCLUDE"))}
        cursor.skip_subcommand()
    return spans, missing


def _scores(values: Vector, valid: Mask, cases: CountedCases, groups: Integers) -> Vector:
    size = int(groups.max(initial=-1)) + 1
    members = summaries.Members(values, cases.weights, groups, size).only(valid)
    with np.errstate(all="ignore"):  # without spread there are no scores
        mean = summaries.mean(members)
        deviation = summaries.deviation(members)
        varies = valid & (deviation > np.abs(mean) * 1e-14)[groups]
        return np.where(varies, finite((values - mean[groups]) / deviation[groups]), np.nan)


def _free_name(variable: ScriptVariable, session: Session) -> Token:
    names = chain([f"Z{variable.name}"], (f"ZSC{number:03}" for number in count(1)))
    free = next(name for name in names if not session.permanent.get(name))
    return session.command.start._replace(text=free)
