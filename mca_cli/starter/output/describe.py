"""The codebook that `mca describe` prints: batteries, questions and categories."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any

from mca_cli.notes import Notes
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.table import Grid, Heading, Row, Table, TableKind, table_of
from mca_cli.spec.model import Spec, TableSpec, VariableSpec
from mca_cli.starter.columns import value_summary
from mca_cli.starter.columns.batteries import Battery, wording
from mca_cli.starter.columns.multiple_choice import counts_of
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.output.commands import Commands
from mca_cli.starter.output.grids import grid_offers
from mca_cli.starter.proposal import Proposal, is_banded

Record = dict[str, Any]

_MOST_LISTED = 30  # categories of a column that is no variable


def codebook(proposal: Proposal, only: Collection[str], tables: Sequence[str]) -> Analysis:
    """`only` names the columns to show, and `tables` the tables; all, if they are empty."""
    source = proposal.source
    profiles = [p for p in proposal.unscreened or proposal.profiles if not only or p.name in only]
    batteries = [b for b in proposal.batteries if not only or set(b.names) & set(only)]
    built = [
        _batteries(proposal, batteries),
        _questions(proposal, profiles),
        _categories(proposal, profiles),
    ]
    about = f"{source.name} has {proposal.cases:,} rows and {len(source.columns):,} columns."
    commands = Commands(str(proposal.spec.data.path or source.name))
    return Analysis(
        title=f"Codebook of {source.name}",
        spec=Spec(proposal.spec.data, tables=tuple(map(TableSpec, tables)) or None, plots=()),
        source=source,
        notes=Notes(list(source.warnings), preface=list(grid_offers(proposal, commands))),
        catalogue={table.name: _kind(table) for table in built if table},
        statements=[Statement("Data", about)],
    )


def _kind(table: Table) -> TableKind:
    return TableKind(lambda _: table, default=True)


def _table(name: str, records: list[Record], grids: list[Grid]) -> Table | None:
    if not records:
        return None
    block = {column: [record[column] for record in records] for column in records[0]}
    return table_of(name, name.capitalize(), block, lambda: grids)


def _batteries(proposal: Proposal, batteries: Sequence[Battery]) -> Table | None:
    numbers = {battery.pattern: number for number, battery in enumerate(proposal.batteries, 1)}
    records: list[Record] = [
        {
            "battery": battery.pattern,
            "items": len(battery.items),
            "active": sum(name not in proposal.left_out for name in battery.names),
            "question": battery.question,
            "theme": numbers[battery.pattern],
        }
        for battery in batteries
    ]
    rows = [
        Row(
            (r["battery"], value_summary.clipped(r["question"], 160)),
            [r["items"], r["active"], r["theme"]],
        )
        for r in records
    ]
    headings = [Heading((text,), "count") for text in ("Items", "Active", "Theme")]
    note = "To analyse one, give its number to `mca run` with --theme."
    grid = Grid("Batteries", ("Battery", "Question"), headings, rows, [note])
    return _table("batteries", records, [grid])


def _questions(proposal: Proposal, profiles: Sequence[Profile]) -> Table | None:
    battery_of = {name: b.pattern for b in proposal.batteries for name in b.names}
    roles = dict(_roles(proposal))
    records: list[Record] = [
        {
            "variable": profile.name,
            "label": profile.info.label,
            "battery": battery_of.get(profile.name),
            "answers": profile.answers - sum(_non_answers(proposal, profile).values()),
            "non_answers": sum(_non_answers(proposal, profile).values()),
            "gaps": profile.gaps,
            "role": roles.get(profile.name, ("active", ""))[0],
            "reason": roles.get(profile.name, ("active", ""))[1] or None,
        }
        for profile in profiles
    ]
    headings = [Heading((text,), "count") for text in ("Answers", "Non-answers", "Gaps")]
    headings.append(Heading(("In a First Look",), "text"))
    by_name = {record["variable"]: record for record in records}
    grids = []
    for title, titled in _parts(proposal, profiles, "Questions"):
        rows = [Row((name,), _cells(by_name[profile.name])) for name, profile in titled]
        grids.append(Grid(title, ("Column",), headings, rows))
    return _table("questions", records, grids)


def _cells(record: Record) -> list[Any]:
    role = ": ".join(filter(None, [record["role"].replace("_", " "), record["reason"]]))
    return [record["answers"], record["non_answers"], record["gaps"], role]


def _parts(
    proposal: Proposal, profiles: Sequence[Profile], heading: str
) -> Iterator[tuple[str, list[tuple[str, Profile]]]]:
    """Each battery under its stem, and the columns between them; with a title for each column."""
    battery_of = {name: battery for battery in proposal.batteries for name in battery.columns}
    for _, group in groupby(profiles, lambda profile: id(battery_of.get(profile.name))):
        run = list(group)
        if battery := battery_of.get(run[0].name):
            title = f"{heading}: {battery.pattern}"
            if battery.stem:
                is_in_names = battery.pattern.strip("*") in battery.stem
                title = f"{heading}: {battery.stem}" if is_in_names else f"{title} {battery.stem}"
            yield title, [(_title(p, battery.item(p)), p) for p in run]
        else:
            yield heading, [(_title(p, wording(p)), p) for p in run]


def _roles(proposal: Proposal) -> Iterator[tuple[str, tuple[str, str]]]:
    spec = proposal.spec
    if spec.data.layout == "table":
        stub, *cells = proposal.source.columns
        yield stub, ("active", "the rows of a table")
        yield from ((name, ("active", "counts")) for name in cells)
    for variable in spec.variables:
        role = "supplementary" if variable.name in spec.supplementary.variables else "active"
        for name in variable.columns or [variable.name]:
            yield name, (role, _reading(variable))
    for name, reason in proposal.left_out.items():
        yield name, ("id" if name == spec.id else "left_out", reason.value)
    if weight := spec.weight.column if spec.weight else proposal.source.weight:
        yield weight, ("weight", "counts of cases" if spec.weight else "saved with the file")


def _reading(variable: VariableSpec) -> str:
    readings = {
        f"a category of {variable.name}": variable.columns,
        "a tick box": variable.ticks,
        f"a list of {len(variable.options)} options": variable.split,
        "a measurement, in bands": is_banded(variable),
        "an answer scale": variable.ordinal,
    }
    return next((reading for reading, holds in readings.items() if holds), "")


def _categories(proposal: Proposal, profiles: Sequence[Profile]) -> Table | None:
    records: list[Record] = []
    headings = [Heading(("Cases",), "count"), Heading(("%",), "percent")]
    grids = []
    for title, titled in _parts(proposal, profiles, "Categories"):
        rows = []
        for name, profile in titled:
            variable = proposal.usable.get(profile.name)
            if variable and is_banded(variable):
                rows.append(
                    Row((name, value_summary.span(profile, variable.missing_values)), [None] * 2)
                )
            else:
                records += (own := list(_category_records(proposal, profile)))
                rows += [_category_row(name, record) for record in own]
        grids += [Grid(title, ("Column", "Category"), headings, rows)] if rows else []
    return _table("categories", records, grids)


def _category_records(proposal: Proposal, profile: Profile) -> Iterator[Record]:
    silent = _non_answers(proposal, profile)
    for value, count in _counts(proposal, profile).items():
        yield {
            "variable": profile.name,
            "category": value,
            "label": profile.label_of(value),
            "status": "non_answer" if value in silent else "valid",
            "frequency": count,
            "percent": 100 * count / profile.cases,
        }


def _category_row(title: str, record: Record) -> Row:
    shown = " ".join(dict.fromkeys([record["category"], record["label"]]))
    note = "Taken for a non-answer." if record["status"] == "non_answer" else None
    return Row((title, shown), [record["frequency"], record["percent"]], note=note)


def _counts(proposal: Proposal, profile: Profile) -> dict[str, int]:
    """Free text and identifiers are not listed: they may tell who a respondent is."""
    variable = proposal.usable.get(profile.name)
    reason = proposal.left_out.get(profile.name)
    if variable and variable.split:
        return counts_of(profile, variable.split, variable.options)
    is_personal = reason in (Reason.FREE_TEXT, Reason.IDENTIFIER, Reason.DATES, Reason.WEIGHT)
    if not variable and (is_personal or profile.distinct > _MOST_LISTED):
        return {}
    return {value: profile.categories[value] for value in profile.in_order}


def _non_answers(proposal: Proposal, profile: Profile) -> dict[str, int]:
    variable = proposal.usable.get(profile.name)
    codes = (*variable.missing_values, *(variable.non_answers or ())) if variable else ()
    bare = {code: count for code, count in profile.categories.items() if code in codes}
    return profile.non_answers | bare


def _title(profile: Profile, text: str) -> str:
    """A name that is a whole question is not said twice."""
    return f"{profile.name}: {text}" if text and text not in profile.name else text or profile.name
