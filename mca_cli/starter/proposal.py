"""From the profiles of the columns to a spec."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from mca_cli.data.source import Source, name_key
from mca_cli.errors import AnalysisError, DataError, listed, quoted
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Origin, Spec, VariableSpec
from mca_cli.starter.judging import Reason, has_id_name, judge
from mca_cli.starter.profile import Profile, profile_columns

_MOST_TABLE_ROWS = 50
TABLE_GUESS = "Its first column names the rows and the others look like counts"


@dataclass(frozen=True)
class Proposal:
    spec: Spec
    profiles: list[Profile]
    left_out: dict[str, Reason] = field(default_factory=dict)

    @property
    def cases(self) -> int:
        return self.profiles[0].answers + self.profiles[0].gaps

    def sentences_on_left_out(self) -> list[str]:
        by_reason: dict[Reason, list[str]] = {}
        for name, reason in self.left_out.items():
            by_reason.setdefault(reason, []).append(name)
        return [f"Left out {listed(names)}: {why.value}." for why, names in by_reason.items()]


def propose(source: Source, data: DataSpec, taken: Collection[str] = ()) -> tuple[Spec, list[str]]:
    """The spec that `mca run DATA` runs, and sentences on what it leaves out or presumes.

    `taken` names columns that have another role already, such as a weight given with `--set`.
    """
    proposal = draft(source, data, taken)
    sentences = proposal.sentences_on_left_out()
    if proposal.spec.data.layout != data.layout:
        sentences.append(f"{source.name} was taken for a two-way table. {TABLE_GUESS}.")
    elif data.layout == "cases" and _holds_counts(proposal.profiles):
        sentences.append(
            f"Each row of {source.name} was taken for a case. If it is a table of counts, add "
            "`--set data.layout=table`."
        )
    sentences += [
        f"{quoted(variable.name)} holds measurements, so {listed(variable.missing_values)} "
        "was taken for no answer."
        for variable in proposal.spec.variables
        if variable.missing_values
    ]
    return proposal.spec, sentences


def draft(source: Source, data: DataSpec, taken: Collection[str] = ()) -> Proposal:
    profiles = profile_columns(source, data)
    if not any(profile.answers + profile.gaps for profile in profiles):
        raise DataError(f"{source.name} has no data rows. Export the data again.")
    spec = Spec(replace(data, sheet=data.sheet or source.sheet), origin=Origin(source.name))
    if data.layout in ("indicator", "burt"):
        return Proposal(replace(spec, variables=_grouped(profiles, data)), profiles)
    if data.layout == "table" or _is_table(profiles):
        table = replace(spec.data, layout="table")
        return Proposal(replace(spec, data=table, method="ca"), profiles)
    return _of_cases(spec, source, profiles, set(map(name_key, taken)))


def _of_cases(spec: Spec, source: Source, profiles: list[Profile], taken: set[str]) -> Proposal:
    uses = Counter(source.columns)
    variables, left_out = [], {}
    for profile in profiles:
        if profile.name == source.weight or name_key(profile.name) in taken:
            continue
        verdict = Reason.REPEATED if uses[profile.name] > 1 else judge(profile)
        if isinstance(verdict, Reason):
            left_out[profile.name] = verdict
        elif profile.name in source.unnamed:
            left_out[profile.name] = Reason.UNNAMED
        else:
            variables.append(verdict)
    labels = (p.name for p in profiles if left_out.get(p.name) is Reason.IDENTIFIER and not p.gaps)
    spec = replace(spec, id=next(labels, None), variables=tuple(variables))
    proposal = Proposal(spec, profiles, left_out)
    if len(variables) < 2:
        found = f"only {quoted(variables[0].name)}" if variables else "none"
        raise AnalysisError(
            " ".join(
                [
                    f"the analysis needs two categorical columns, and {source.name} has {found}.",
                    *proposal.sentences_on_left_out(),
                    *([f"Detected: {'; '.join(source.notes)}."] if source.notes else []),
                    "Check the file and its header row, or name the variables in a spec.",
                ]
            )
        )
    return proposal


def _is_table(profiles: list[Profile]) -> bool:
    """Rows that are only numbered may as well be cases."""
    return _holds_counts(profiles) and not profiles[0].numbers


def _holds_counts(profiles: list[Profile]) -> bool:
    """A few distinct rows of whole numbers, too large and too varied to be codes."""
    stub, *cells = profiles
    rows = stub.answers
    if not (2 <= stub.distinct == rows <= _MOST_TABLE_ROWS) or has_id_name(stub):
        return False
    if len(cells) < 2 or any(p.texts or p.fractional or p.gaps or p.low < 0 for p in cells):
        return False
    varied = sum(profile.distinct for profile in cells) > 0.6 * rows * len(cells)
    return varied and max(profile.high for profile in cells) > 12


def _grouped(profiles: list[Profile], data: DataSpec) -> tuple[VariableSpec, ...]:
    """Indicator columns such as sex_f and sex_m, or A1 and A2, by the stem of their names."""
    groups: dict[str, list[str]] = {}
    for profile in profiles[1:] if data.layout == "burt" else profiles:
        name = profile.name
        cut = max(map(name.rfind, "_.:="))
        if not profile.texts and (data.layout == "burt" or profile.high <= 1):
            groups.setdefault(name[:cut] if cut > 0 else name.rstrip("0123456789"), []).append(name)
    variables = [VariableSpec(stem, columns=tuple(names)) for stem, names in groups.items() if stem]
    return tuple(variable for variable in variables if len(variable.columns) > 1)
