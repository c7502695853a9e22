"""CORRESPONDENCE: from what it asks for to a Spec and a table's data."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mca_cli.data.source import name_key
from mca_cli.errors import DataError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.values import as_text, distinct
from mca_cli.spec import tables
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Equal, Range, Spec, Supplementary, TableSpec, VariableSpec
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable
from mca_cli.syntax.procedures import common, two_way_files
from mca_cli.syntax.procedures.correspondence_grammar import CorrespondenceRequest, parse_request

# For the rows and for the columns: the category that each number of the syntax stands for.
Names = Sequence[dict[int, str]]


def parse(cursor: Cursor) -> Step:
    return partial(_run, parse_request(cursor))


def _run(request: CorrespondenceRequest, session: Session) -> None:
    dataset = session.read_cases().copy()
    common.refuse_split(dataset, "CORRESPONDENCE")
    if request.is_table:
        spec, names = _as_table(request, dataset, session)
    else:
        spec, names = _crossed(request, dataset)
    rows, columns = (sum(sets, ()) for sets in _sets(request, "SUPPLEMENTARY", names))
    summary = ["eigenvalues"]
    if spec.distance == "chi_square":
        summary += ["chi_square", "confidence"]
    spec = replace(
        spec,
        supplementary=Supplementary(rows=rows, columns=columns),
        equal=Equal(*_sets(request, "EQUAL", names)),
        tables=common.in_order([*map(TableSpec, summary), *request.tables], tables.SIMPLE),
        plots=request.plotting.specs(spec.dimensions),
    )
    if analysis := common.submit(session, spec, dataset, request.given, ("OUTFILE",)):
        for keyword, file in request.outfiles.items():
            build = two_way_files.scores if keyword == "SCORE" else two_way_files.variances
            session.save(file, build(analysis, session.command))


def _crossed(request: CorrespondenceRequest, dataset: ScriptData) -> tuple[Spec, Names]:
    """Two variables, truncated. Cases outside their ranges are left out."""
    variables = [dataset.find(side.name) for side in request.sides]
    if variables[0] is variables[1]:
        raise request.sides[1].name.error("the rows and columns are one variable. Name two.")
    names = []
    specs = []
    ranges = {}
    for variable, (token, codes) in zip(variables, request.sides, strict=True):
        common.truncate(dataset, variable, token)
        valid = np.array(codes)[~variable.is_missing(np.array(codes, float))]
        names.append({code: str(code) for code in valid.tolist()})
        specs.append(VariableSpec(variable.name, order=tuple(names[-1].values())))
        ranges[variable.name] = (Range(codes[0], codes[-1]),)
    rows, columns = ranges
    spec = replace(request.spec, rows=rows, columns=columns, variables=tuple(specs), filter=ranges)
    return spec, names


def _as_table(
    request: CorrespondenceRequest, dataset: ScriptData, session: Session
) -> tuple[Spec, Names]:
    """Make the data set what `layout: table` reads: the rows' codes, then the counts."""
    (at, rows), (_, columns) = request.sides
    codes = dataset.get("ROWCAT_")
    counts = [v for v in dataset.variables if v not in (codes, dataset.weight, dataset.filter)]
    cases = np.flatnonzero(dataset.selected())
    if len(cases) < len(rows) or len(counts) < len(columns):
        raise at.error(
            f"ALL({len(rows)},{len(columns)}) is larger than the data, which has {len(cases):,} "
            f"cases and {len(counts):,} variables of counts. Lower the numbers.",
            DataError,
        )
    if dataset.weight:
        raise at.error("TABLE=ALL with WEIGHT is not supported. Put WEIGHT OFF before it.")
    dataset.take(cases[: len(rows)])
    counts = counts[: len(columns)]
    for variable in counts:
        values = dataset.numbers(variable, at)
        if (unusable := variable.is_missing(values) | (values < 0)).any():
            variable.values = np.where(unusable, 0.0, values)
            session.warn(at, f"missing or negative counts in {quoted(variable.name)} count as 0.")
    if codes is None:
        codes = ScriptVariable("ROWCAT_", values=np.array(rows, float), changed_by=session.command)
    numbers = dataset.numbers(codes, at)
    if len(distinct(numbers)[0]) < len(rows) or np.isnan(numbers).any():
        raise at.error("ROWCAT_ needs another number for each row. Correct it.", DataError)
    dataset.arrange([codes, *counts])
    names = [map(as_text, numbers.tolist()), (variable.name for variable in counts)]
    spec = replace(request.spec, data=DataSpec(layout="table"), rows="ROW", columns="COLUMN")
    return spec, [dict(enumerate(side, 1)) for side in names]


def _sets(
    request: CorrespondenceRequest, subcommand: str, names: Names
) -> list[tuple[tuple[str, ...], ...]]:
    """For the rows and for the columns, the categories in each parenthesis."""
    sets: list[tuple[tuple[str, ...], ...]] = [(), ()]
    sides = [side.name.text for side in request.sides]
    for token, ranges in request.sets.get(subcommand, ()):
        fits = [
            token.abbreviates(side) if request.is_table else name_key(side) == name_key(token.text)
            for side in sides
        ]
        if not any(fits):
            raise token.error(f"expected {sides[0]} or {sides[1]}, as on TABLE.")
        index = fits.index(True)
        for code in (int(end) for ends in ranges for end in ends):
            if code not in names[index]:
                raise token.error(f"{code} is not among the categories of {sides[index]} on TABLE.")
        members = [
            name
            for code, name in names[index].items()
            if any(low <= code <= high for low, high in ranges)
        ]
        if subcommand == "EQUAL" and len(members) < 2:
            raise token.error("each parenthesis of EQUAL needs at least two categories.")
        sets[index] += (tuple(members),)
    return sets
