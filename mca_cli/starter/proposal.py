"""A spec that is proposed for a file, with what was seen and decided on the way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mca_cli.data.source import Source
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.starter.cli_choice import Chosen
from mca_cli.starter.columns.batteries import Battery, find_batteries
from mca_cli.starter.columns.profile import Profile
from mca_cli.starter.columns.reasons import Reason


@dataclass(frozen=True)
class Proposal:
    spec: Spec
    source: Source
    profiles: list[Profile]
    chosen: Chosen
    left_out: dict[str, Reason] = field(default_factory=dict)
    # How each column could be analysed, among them those that are left out by judgement.
    usable: dict[str, VariableSpec] = field(default_factory=dict)
    weights: Sequence[Profile] = ()  # the columns that look like weights, used or not
    unscreened: Sequence[Profile] = ()  # of all the cases, if some are filtered out
    same_cases: Sequence[Sequence[tuple[str, str]]] = ()  # categories, of which the first counts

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
    def active_profiles(self) -> list[Profile]:
        return [self.by_name[variable.name] for variable in self.active]

    def is_set(self, *keys: str) -> bool:
        """Whether --set gives this key, which then replaces what is proposed."""
        return self.spec.origin.places.get(keys) == f"--set {'.'.join(keys)}"

    def without(self, names: Iterable[str], reason: Reason) -> "Proposal":
        gone = dict.fromkeys(names, reason)
        variables = tuple(v for v in self.spec.variables if v.name not in gone)
        spec = replace(self.spec, variables=variables)
        return replace(self, spec=spec, left_out=self.left_out | gone)

    @cached_property
    def batteries(self) -> list[Battery]:
        return find_batteries(self.profiles, self.usable, self.source.columns)

    @property
    def unused_weight(self) -> Profile | None:
        if self.spec.weight or self.source.weight or self.is_set("weight"):
            return None
        return min(self.weights, key=lambda profile: profile.gaps, default=None)


def is_banded(variable: VariableSpec) -> bool:
    return bool(variable.discretize and variable.discretize.method != "none")
