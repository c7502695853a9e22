"""From the profiles of the columns to a spec."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mca_cli.coding.conditions import conditions_of
from mca_cli.coding.resolve import with_other_roles
from mca_cli.data.source import ColumnInfo, Source, name_key
from mca_cli.errors import DataError
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import KNOWN, NonAnswers, Spec, Supplementary, VariableSpec
from mca_cli.spec.weight import WeightSpec
from mca_cli.starter import layouts
from mca_cli.starter.administrative import counts_rows, may_be_weight
from mca_cli.starter.batteries import Battery, find_batteries
from mca_cli.starter.choice import Choice, Chosen
from mca_cli.starter.handfuls import is_lopsided, needed_rare, with_usual_options
from mca_cli.starter.profile import Profile, profile_columns
from mca_cli.starter.reasons import Reason
from mca_cli.starter.remembering import remembering
from mca_cli.starter.routing import screening_question, sent_to_the_end
from mca_cli.starter.sorting import Verdicts, on_branches, verdicts_on

_CONTEXT = 5  # columns on each side of a chosen one, which show who was asked it


@dataclass(frozen=True)
class Proposal:
    spec: Spec
    source: Source
    profiles: list[Profile]
    chosen: Chosen
    left_out: dict[str, Reason] = field(default_factory=dict)
    # How each column could be analysed, among them those that are left out as PARTIAL or LOPSIDED.
    usable: dict[str, VariableSpec] = field(default_factory=dict)
    weights: Sequence[Profile] = ()  # the columns that look like weights, used or not
    unscreened: Sequence[Profile] = ()  # of all the cases, if some are filtered out

    @property
    def cases(self) -> int:
        return (self.unscreened or self.profiles)[0].cases

    @property
    def screened_out(self) -> int:
        return self.cases - self.profiles[0].cases

    @cached_property
    def by_name(self) -> dict[str, Profile]:
        return {profile.name: profile for profile in self.profiles}

    @cached_property
    def active(self) -> list[VariableSpec]:
        return [v for v in self.spec.variables if v.name not in self.spec.supplementary.variables]

    @cached_property
    def batteries(self) -> list[Battery]:
        return find_batteries(self.profiles, self.usable, self.source.columns)

    @property
    def unused_weight(self) -> Profile | None:
        if self.spec.weight or self.source.weight:
            return None
        return min(self.weights, key=lambda profile: profile.gaps, default=None)


def draft(source: Source, given: Spec, choice: Choice = Choice()) -> Proposal:  # noqa: B008
    """`given` says how to read the data, and which columns have a role already."""
    source = remembering(source)
    data = replace(given.data, sheet=given.data.sheet or source.sheet)
    chosen = Chosen.of(choice, given, source)
    spec = Spec(data, weight=chosen.weight, filter=given.filter, origin=given.origin)
    profiles = _profiled(source, spec, chosen)
    if not profiles[0].cases and not given.filter:
        raise DataError(f"{source.name} has no data rows. Export the data again.")
    if data.layout == "burt":
        variables = tuple(layouts.burt_variables(profiles))
        return Proposal(replace(spec, variables=variables), source, profiles, chosen)
    is_open = data.layout == "cases" and not any(choice)
    if data.layout == "table" or (is_open and layouts.is_table(profiles)):
        spec = replace(spec, data=replace(data, layout="table"), method="ca")
        return Proposal(spec, source, profiles, chosen)
    roles = {*with_other_roles(given), *with_other_roles(spec), source.weight or ""}
    taken = set(map(name_key, roles)) - set(map(name_key, chosen.exact))
    if data.layout == "indicator":
        return _of_dummies(Proposal(spec, source, profiles, chosen), taken)
    proposal = _screened(_of_cases(Proposal(spec, source, profiles, chosen), taken), taken)
    facts = facts_of(given)
    if facts.chi_square and "exclude" not in facts.refused_options:
        return _without_handfuls(proposal)
    return _without_exclusions(proposal)


def _without_exclusions(proposal: Proposal) -> Proposal:
    """For a method that cannot keep a category out of the axes, non-answers are gaps."""
    spec = proposal.spec
    if spec.non_answers or any(variable.non_answers for variable in spec.variables):
        spec = replace(spec, non_answers=NonAnswers(as_="missing"))
    return replace(proposal, spec=spec)


def _profiled(source: Source, spec: Spec, chosen: Chosen) -> list[Profile]:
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


def _of_cases(start: Proposal, taken: Collection[str]) -> Proposal:
    chosen, profiles = start.chosen, start.profiles
    verdicts = verdicts_on(profiles, start.source, {*chosen.active, *chosen.supplementary})
    for name in chosen.exact:
        if isinstance(verdicts[name], Reason):  # named one by one, so the run must speak for it
            profile = start.by_name[name]
            verdicts[name] = VariableSpec(name, ticks=profile.distinct == 1 and profile.gaps > 0)
    usable = {name: v for name, v in verdicts.items() if isinstance(v, VariableSpec)}
    weights = [p for p in profiles if verdicts[p.name] is Reason.WEIGHT]
    id = next((p.name for p in profiles if _labels_cases(p, verdicts, taken)), None)
    if not chosen.active:
        partial = on_branches(profiles, usable) - set(chosen.supplementary)
        verdicts |= dict.fromkeys(partial, Reason.PARTIAL)
    spec = replace(start.spec, id=id)
    if not spec.weight and not start.source.weight:
        counts = (WeightSpec(p.name, "frequency") for p in weights if counts_rows(p, profiles))
        spec = replace(spec, weight=next(counts, None))
    taken = {*taken, name_key(spec.weight.column or "") if spec.weight else ""}
    names = dict.fromkeys([*(chosen.active or verdicts), *chosen.supplementary])
    verdicts = {name: verdicts[name] for name in names if name_key(name) not in taken}
    return _with(replace(start, spec=spec, usable=usable, weights=weights), verdicts)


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


def _screened(first: Proposal, taken: Collection[str]) -> Proposal:
    """Without the cases that were sent past the questions, and judged again for the rest."""
    active = [first.by_name[variable.name] for variable in first.active]
    # An empty tick box is a no only from those who saw it.
    ticks = [profile.answered for profile in active if profile.distinct == 1]
    blank = ~np.any(ticks, axis=0) if len(ticks) > 1 else None
    questions = [p for p in first.profiles if p.name in first.usable and p.distinct > 1]
    question = screening_question(blank, questions) or screening_question(
        sent_to_the_end([profile for profile in active if profile.distinct > 1]), questions
    )
    if not question:
        return first
    spec = replace(
        first.spec, filter={question.name: tuple(question.categories), **first.spec.filter}
    )
    profiles = _profiled(first.source, spec, first.chosen)
    again = Proposal(spec, first.source, profiles, first.chosen, unscreened=first.profiles)
    again = _of_cases(again, taken)
    constant = (name for name, why in again.left_out.items() if why is Reason.CONSTANT)
    screening = {name: Reason.SCREENING for name in constant if name in first.usable}
    return replace(again, left_out=again.left_out | screening)


def _without_handfuls(proposal: Proposal) -> Proposal:
    grouped = (v.name for v in proposal.active if not (v.split or is_banded(v)))
    categorical = [proposal.by_name[name] for name in grouped]
    if not (rare := needed_rare(proposal.spec, proposal.source, categorical)):
        return proposal
    lopsided = {p.name: Reason.LOPSIDED for p in categorical if is_lopsided(p, rare)}
    if len(proposal.active) - len(lopsided) < 2:
        return proposal
    variables = tuple(
        with_usual_options(v, proposal.by_name[v.name], rare) if v.split else v
        for v in proposal.spec.variables
        if v.name not in lopsided
    )
    spec = replace(proposal.spec, variables=variables, rare=rare)
    return replace(proposal, spec=spec, left_out=proposal.left_out | lopsided)


def is_banded(variable: VariableSpec) -> bool:
    return bool(variable.discretize and variable.discretize.method != "none")


def _of_dummies(start: Proposal, taken: Collection[str]) -> Proposal:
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
