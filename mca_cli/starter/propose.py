"""From a data file to a proposal."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mca_cli.coding.resolve.resolve_spec import with_other_roles
from mca_cli.data.source import Source, name_key
from mca_cli.errors import DataError, SpecError
from mca_cli.phrases import counted
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import NonAnswers, Spec
from mca_cli.spec.rules.relations import could_have
from mca_cli.starter.cached_source import remembering
from mca_cli.starter.cli_choice import Choice, Chosen
from mca_cli.starter.columns import layouts
from mca_cli.starter.columns.reasons import Reason
from mca_cli.starter.mend import screened, without_artefacts
from mca_cli.starter.proposal import Proposal
from mca_cli.starter.propose_variables import of_cases, of_dummies, profiled

_CASES_IN_A_GROUP = 5  # on average: with fewer, any column explains much by chance
_MOST_GROUPS = 500
_MOST_CHECKED = 20


def draft(
    source: Source,
    given: Spec,
    choice: Choice = Choice(),  # noqa: B008
    whole: Proposal | None = None,
) -> Proposal:
    """`given` says how to read the data, and which columns have a role already.

    `whole` is the outline of the file, if the caller has it.
    """
    source = remembering(source)
    themes = []
    if choice.themes and given.data.layout == "cases":
        themes = _columns_of(choice.themes, whole or outline(source, given))
    chosen = Chosen.of(choice, given, source, themes)
    proposal = outline(source, given, chosen)
    if proposal.spec.data.layout != "cases":
        return proposal
    proposal = _with_fieldwork(proposal)
    if facts_of(given).chi_square and could_have(given, "exclude"):
        return without_artefacts(proposal, _taken(given, source, chosen))
    return _without_exclusions(proposal, given)


def outline(source: Source, given: Spec, chosen: Chosen = Chosen()) -> Proposal:  # noqa: B008
    """What the columns alone show, before any trial."""
    source = remembering(source)
    data = replace(given.data, sheet=given.data.sheet or source.sheet)
    spec = Spec(data, weight=chosen.weight, filter=given.filter, origin=given.origin)
    profiles = profiled(source, spec, chosen)
    if not profiles[0].cases and not given.filter:
        raise DataError(f"{source.name} has no data rows. Export the data again.")
    if data.layout == "burt":
        variables = tuple(layouts.burt_variables(profiles))
        return Proposal(replace(spec, variables=variables), source, profiles, chosen)
    is_open = data.layout == "cases" and not any(chosen)
    if data.layout == "table" or (is_open and layouts.is_table(profiles)):
        spec = replace(spec, data=replace(data, layout="table"), method="ca")
        return Proposal(spec, source, profiles, chosen)
    taken = _taken(given, source, chosen)
    if data.layout == "indicator":
        return of_dummies(Proposal(spec, source, profiles, chosen), taken)
    return screened(of_cases(Proposal(spec, source, profiles, chosen), taken), taken)


def _taken(given: Spec, source: Source, chosen: Chosen) -> set[str]:
    """The columns that have another role."""
    weighted = Spec(weight=chosen.weight, filter=given.filter)
    roles = {*with_other_roles(given), *with_other_roles(weighted), source.weight or ""}
    return set(map(name_key, roles)) - set(map(name_key, chosen.exact))


def _columns_of(themes: Sequence[int], whole: Proposal) -> list[str]:
    batteries = whole.batteries
    if (number := max(themes)) > len(batteries):
        has = f"{whole.source.name} has {counted(len(batteries), 'theme')}"
        remedy = "`mca describe` lists them." if batteries else "Choose columns with --variables."
        raise SpecError(f"--theme {number}: {has}. {remedy}")
    return [name for number in themes for name in batteries[number - 1].names]


def _with_fieldwork(proposal: Proposal) -> Proposal:
    """The columns about the fieldwork that divide the cases into groups, to be checked."""
    names = []
    for name, reason in proposal.left_out.items():
        profile = proposal.by_name[name]
        has_groups = 2 <= profile.distinct <= min(profile.answers / _CASES_IN_A_GROUP, _MOST_GROUPS)
        if reason is Reason.FIELDWORK and has_groups and not profile.fractional:
            names.append(name)
    return replace(proposal, spec=replace(proposal.spec, fieldwork=tuple(names[:_MOST_CHECKED])))


def _without_exclusions(proposal: Proposal, given: Spec) -> Proposal:
    """For a method that cannot keep a category out of the axes, non-answers are gaps."""
    spec = proposal.spec
    if spec.non_answers or any(variable.non_answers for variable in spec.variables):
        # The adjusted methods take no passive gaps either, so there they stay categories.
        treatment: Any = "category" if facts_of(given).adjusted else "missing"
        spec = replace(spec, non_answers=NonAnswers(as_=treatment))
    return replace(proposal, spec=spec)
