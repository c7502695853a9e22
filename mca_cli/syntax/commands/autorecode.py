"""AUTORECODE: consecutive codes for the values that occur, labelled with those values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mca_cli.data.source import ColumnInfo
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.values import Texts, as_text, distinct
from mca_cli.spec.model import Range
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import parse_varlist, skip_variables_keyword
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_OPTIONS = ("DESCENDING", "PRINT", "GROUP", "BLANK", "APPLY", "SAVE")


def autorecode(cursor: Cursor) -> Step:
    skip_variables_keyword(cursor)
    old = parse_varlist(cursor, stop="INTO")
    cursor.accept("/")
    cursor.expect("INTO")
    cursor.accept("=")
    new = parse_varlist(cursor)
    options = set()
    for option, token in cursor.subcommands(_OPTIONS):
        if option in ("APPLY", "SAVE"):
            raise token.unsupported(f"AUTORECODE {option} TEMPLATE")
        options.add(cursor.keyword(("VALID", "MISSING")) if option == "BLANK" else option)

    def run(session: Session) -> None:
        session.require_permanent()
        dataset = session.read_cases()
        sources = old.resolve(dataset)
        names = new.names()
        if len(sources) != len(names):
            raise new.start.error(
                f"{len(sources)} variables are recoded INTO {len(names)}. Name one for each."
            )
        pairs = [(v, dataset.add(n, session.command)) for v, n in zip(sources, names, strict=True)]
        for group in [pairs] if "GROUP" in options else [[pair] for pair in pairs]:
            if len({isinstance(dataset.values(source), Texts) for source, _ in group}) > 1:
                raise old.start.error("a GROUP is all strings or all numbers. Split the command.")
            for _, target in group:
                target.unknown = dataset.first_unknown(source for source, _ in group)
            recode_group(dataset, group, "DESCENDING" in options, "MISSING" in options)

    return run


def recode_group(
    dataset: ScriptData,
    pairs: Sequence[tuple[ScriptVariable, ScriptVariable]],
    descending: bool = False,
    blank_is_missing: bool = False,
) -> None:
    """Give each (source, target) the same codes. User-missing values come last and stay missing."""
    judge = next((source for source, _ in pairs if source.info.missing_values), pairs[0][0])
    valid: set[Any] = set()
    missing: set[Any] = set()
    for source, _ in pairs:
        values = dataset.values(source)
        gaps = judge.is_missing(values)
        valid.update(distinct(values[~gaps])[0])
        missing.update(value for value in distinct(values[gaps])[0] if value == value)
    if blank_is_missing and "" in valid:
        valid.remove("")
        missing.add("")
    order = sorted(valid, reverse=descending) + sorted(missing, reverse=descending)
    codes = {value: code for code, value in enumerate(order, 1)}
    gap_codes = (Range(len(valid) + 1, len(order)),) if missing else ()
    for source, target in pairs:
        levels, positions = distinct(dataset.values(source))
        target.values = np.array([codes.get(level, np.nan) for level in levels], float)[positions]
        texts = {str(code): as_text(value) for value, code in codes.items()}
        labels = {c: source.info.value_labels.get(text, text) for c, text in texts.items() if text}
        target.info = ColumnInfo(source.info.label, labels, gap_codes)
