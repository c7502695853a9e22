"""Sorts the columns of a list of cases into variables and the rest."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

import numpy as np

from mca_cli.data.source import Source
from mca_cli.spec.model import VariableSpec
from mca_cli.starter.artefacts.skip_patterns import Routes
from mca_cli.starter.columns.administrative import administrative
from mca_cli.starter.columns.bare_codes import codes_across
from mca_cli.starter.columns.batteries import stem_of
from mca_cli.starter.columns.classify import judge
from mca_cli.starter.columns.multiple_choice import spelled_out, tick_boxes, ticked
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason

Verdicts = dict[str, VariableSpec | Reason]


def verdicts_on(profiles: Sequence[Profile], source: Source, chosen: Collection[str]) -> Verdicts:
    """A column that the user has chosen is not left out for what it is about."""
    codes = codes_across(profiles)
    for profile in profiles:
        profile.codes = codes.get(profile.name, ())
    uses = Counter(source.columns)
    not_asked = administrative(profiles)
    boxes = set(tick_boxes(profiles, chosen))
    not_asked |= dict.fromkeys(spelled_out(profiles), Reason.RECODED)

    def verdict(profile: Profile) -> VariableSpec | Reason:
        name = profile.name
        if uses[name] > 1:
            return Reason.REPEATED
        if not_asked.get(name) is Reason.WEIGHT:
            return Reason.WEIGHT
        found = _box(profile) if name in boxes else judge(profile)
        if name in chosen or found in (Reason.IDENTIFIER, Reason.DATES, Reason.EMPTY):
            return found
        if name in source.unnamed and isinstance(found, VariableSpec):
            return Reason.UNNAMED
        return not_asked.get(name, found)

    return {profile.name: verdict(profile) for profile in profiles}


def _box(profile: Profile) -> VariableSpec:
    """A box that was not shown is empty where a word says no, and N/A where nothing says no."""
    if profile.distinct > 1:
        unshown = [""] if profile.gaps else []
    else:
        unshown = sorted(profile.blanks - {""}) if "" in profile.blanks else []
    return VariableSpec(profile.name, ticks=True, missing_values=tuple(unshown))


def on_branches(profiles: Sequence[Profile], usable: Mapping[str, VariableSpec]) -> set[str]:
    """The variables for a part of the sample, unless hardly anything else would be left."""
    profiles = [profile for profile in profiles if profile.name in usable]
    routes = Routes([profile for profile in profiles if profile.distinct > 1])
    names = set(routes.partly_asked({name for name in usable if usable[name].split}))
    before: list[Profile] = []
    for stem, group in groupby(profiles, lambda profile: stem_of(profile.name)):
        run = list(group)
        ticks = [mask for profile in run if (mask := ticked(profile)) is not None] if stem else []
        if len(run) == len(ticks) > 1 and routes.is_branch(np.any(ticks, axis=0), before):
            names.update(box.name for box in run)
        before += run
    return names if len(profiles) - len(names) >= 2 else set()
