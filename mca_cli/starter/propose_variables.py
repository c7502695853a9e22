"""The variables of a list of cases, as their columns alone show them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from mca_cli.coding.filters import conditions_of
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.spec.model import KNOWN, NonAnswers, Spec, Supplementary, VariableSpec
from mca_cli.spec.weight import WeightSpec
from mca_cli.starter.assign_roles import Verdicts, on_branches, verdicts_on
from mca_cli.starter.cli_choice import Chosen
from mca_cli.starter.columns import layouts
from mca_cli.starter.columns.administrative import counts_rows, may_be_weight
from mca_cli.starter.columns.batteries import find_batteries, kept_whole
from mca_cli.starter.columns.profile import Profile, profile_columns
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.columns.shared_scales import found_orders
from mca_cli.starter.columns.sum_scores import sum_scores
from mca_cli.starter.proposal import Proposal

_CONTEXT = 5  # columns on each side of a chosen one, which show who was asked it


def profiled(source: Source, spec: Spec, chosen: Chosen) -> list[Profile]:
    names: Sequence[str] = source.columns
    if chosen.active and spec.data.layout == "cases":
        places = source.positions([*chosen.active, *chosen.supplementary])
        near = {place + step for place in places for step in range(-_CONTEXT, _CONTEXT + 1)}
        names = [
            name
            for place, name in enumerate(names)
            if place in near
            or not place
            or may_be_weight(name, source.info.get(name, ColumnInfo()))
        ]
    filter = {source.resolve(name, "--set filter"): v for name, v in spec.filter.items()}
    return profile_columns(source, spec.data, names, conditions_of(filter, spec, source))


def of_cases(start: Proposal, taken: Collection[str]) -> Proposal:
    chosen = start.chosen
    profiles = start.profiles
    verdicts = verdicts_on(profiles, start.source, {*chosen.active, *chosen.supplementary})
    for name in chosen.exact:
        if isinstance(verdicts[name], Reason):  # named one by one, so the run must speak for it
            profile = start.by_name[name]
            verdicts[name] = VariableSpec(name, ticks=profile.distinct == 1 and profile.gaps > 0)
    usable = {name: v for name, v in verdicts.items() if isinstance(v, VariableSpec)}
    plain = [p for p in profiles if p.name in usable and not usable[p.name].is_option]
    asked = [p for p in plain if not chosen.active or p.name in chosen.active]
    for name, order in found_orders(asked).items():
        verdicts[name] = usable[name] = replace(usable[name], order=order, ordinal=True)
    weights = [p for p in profiles if verdicts[p.name] is Reason.WEIGHT]
    id = next((p.name for p in profiles if _labels_cases(p, verdicts, taken)), None)
    if not chosen.active:
        batteries = find_batteries(profiles, usable, start.source.columns)
        partial = kept_whole(on_branches(profiles, usable), batteries)
        if len(usable) - len(partial) >= 2:
            verdicts |= dict.fromkeys(partial - set(chosen.supplementary), Reason.PARTIAL)
    if not chosen.active or chosen.themes:
        sums = set(sum_scores(asked)).difference(chosen.supplementary, chosen.exact)
        verdicts |= dict.fromkeys(sums, Reason.COMPUTED)
    spec = replace(start.spec, id=id)
    if not spec.weight and not start.source.weight:
        counts = (WeightSpec(p.name, "frequency") for p in weights if counts_rows(p, profiles))
        spec = replace(spec, weight=next(counts, None))
    taken = {*taken, name_key(spec.weight.column or "") if spec.weight else ""}
    names = dict.fromkeys([*(chosen.active or verdicts), *chosen.supplementary])
    verdicts = {name: verdicts[name] for name in names if name_key(name) not in taken}
    return _with(replace(start, spec=spec, usable=usable, weights=weights), verdicts)


def of_dummies(start: Proposal, taken: Collection[str]) -> Proposal:
    """The columns that are no dummies are ordinary variables, and are shown as supplementary."""
    free = [profile for profile in start.profiles if name_key(profile.name) not in taken]
    groups = layouts.dummy_variables(free)
    members = {name for group in groups for name in group.columns}
    others = [profile for profile in free if profile.name not in members]
    verdicts = verdicts_on(others, start.source, ())
    id = next((p.name for p in others if _labels_cases(p, verdicts, taken)), None)
    chosen = start.chosen._replace(supplementary=list(verdicts))
    start = replace(start, spec=replace(start.spec, id=id), chosen=chosen)
    return _with(start, {**{group.name: group for group in groups}, **verdicts})


def _labels_cases(profile: Profile, verdicts: Verdicts, taken: Collection[str]) -> bool:
    is_free = name_key(profile.name) not in taken
    return is_free and verdicts[profile.name] is Reason.IDENTIFIER and not profile.gaps


def _with(start: Proposal, verdicts: Verdicts) -> Proposal:
    variables = [v for v in verdicts.values() if isinstance(v, VariableSpec)]
    is_known = any(start.by_name[v.name].non_answers for v in variables if not v.columns)
    if is_known:
        variables = [
            replace(v, non_answers=(KNOWN, *v.non_answers))
            if v.non_answers and start.by_name[v.name].non_answers
            else v
            for v in variables
        ]
    shown = tuple(v.name for v in variables if v.name in start.chosen.supplementary)
    spec = replace(
        start.spec,
        variables=tuple(variables),
        supplementary=Supplementary(shown),
        non_answers=NonAnswers() if is_known else None,
    )
    left_out = {name: v for name, v in verdicts.items() if isinstance(v, Reason)}
    return replace(start, spec=spec, left_out=left_out)
