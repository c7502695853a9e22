"""Variables as a person would list them: one entry for the items of a battery."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mca_cli.spec.model import VariableSpec
from mca_cli.starter.columns.batteries import Abbreviator, Battery
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.proposal import Proposal


class Entry(NamedTuple):
    key: str  # a name, a pattern or a range
    variable: VariableSpec  # the first, whose options all of them have
    profiles: Sequence[Profile] = ()
    battery: Battery | None = None


def entries_of(proposal: Proposal, variables: Sequence[VariableSpec]) -> list[Entry]:
    if proposal.spec.data.layout != "cases":
        known = proposal.by_name
        return [Entry(v.name, v, () if v.columns else [known[v.name]]) for v in variables]
    abbreviated = Abbreviator(proposal.source.columns)
    entries = []
    battery_of = {name: battery for battery in proposal.batteries for name in battery.names}
    for run in _runs(proposal, variables, battery_of):
        names = [variable.name for variable in run]
        profiles = [proposal.by_name[name] for name in names]
        key = abbreviated(names)
        if len(run) > 2 or (len(run) == 2 and key.endswith("*")):
            entries.append(Entry(key, run[0], profiles, battery_of[names[0]]))
        else:
            entries += [Entry(v.name, v, [p]) for v, p in zip(run, profiles, strict=True)]
    return entries


def left_out_names(proposal: Proposal, reason: Reason) -> list[str]:
    """With one pattern for a battery that is left out whole."""
    names = [name for name, why in proposal.left_out.items() if why is reason]
    return by_pattern(proposal, names)


def by_pattern(proposal: Proposal, names: Sequence[str]) -> list[str]:
    wanted = set(names)
    patterns = dict[str, str]()
    for battery in proposal.batteries if len(names) > 2 else ():
        if wanted.issuperset(battery.names):
            patterns |= dict.fromkeys(battery.names, battery.pattern)
    return list(dict.fromkeys(patterns.get(name, name) for name in names))


def _runs(
    proposal: Proposal, variables: Sequence[VariableSpec], battery_of: dict[str, Battery]
) -> Iterator[list[VariableSpec]]:
    """Neighbours in the file, of one battery and with the same options."""
    place = {name: index for index, name in enumerate(proposal.source.columns)}
    # A pattern passes over a column that has another role.
    apart = {*proposal.spec.filter, *proposal.spec.supplementary.variables}

    def continues(last: VariableSpec, variable: VariableSpec) -> bool:
        return (
            place[variable.name] == place[last.name] + 1
            and variable.name in battery_of
            and battery_of.get(last.name) is battery_of[variable.name]
            and apart.isdisjoint((last.name, variable.name))
            and replace(variable, name=last.name) == last
        )

    run: list[VariableSpec] = []
    for variable in variables:
        if run and not continues(run[-1], variable):
            yield run
            run = []
        run.append(variable)
    yield from [run] if run else []
