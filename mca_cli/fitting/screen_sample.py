"""Make sure that a sample can be analysed, and say what had to be set aside."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.data_warnings import DataWarning, DataWarnings, empty_categories
from mca_cli.coding.categories.rare import Shares, excluding_rare, merging_rare
from mca_cli.coding.categories.variable import Variable
from mca_cli.coding.coder import Coder
from mca_cli.coding.dataset import Dataset
from mca_cli.errors import AnalysisError, listed, quoted
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.notes import Advice
from mca_cli.spec.model import Rare, Spec


def screened_sample(dataset: Dataset) -> Sample:
    spec = dataset.spec

    def summed(coder: Coder) -> Sample:
        sample = replace(Sample.of(coder, dataset.blocks, dataset.notes), sampling=dataset.sampling)
        check_weights(sample, spec)
        _check_cases(sample, spec)
        return sample

    sample = without_constants(dataset.coder(), summed, spec)
    sample.notes.warn(*weight_warnings(sample, spec), *_emptied(sample))
    return _without_rare(sample, summed, spec.rare) if spec.rare else sample


def _without_rare(sample: Sample, summed: Callable[[Coder], Sample], rare: Rare) -> Sample:
    if rare.as_ == "merge":
        sample = summed(treating_rare(sample, merging_rare, rare.below))
    sample = replace(sample, coder=treating_rare(sample, excluding_rare, rare.below))
    points = Points.of(sample.coder, sample.sums)
    heard = set(points.variables[points.kept].tolist())
    if mute := [v.name for k, v in enumerate(sample.coder.variables) if v.rare and k not in heard]:
        message = f"Every category of {listed(mute)} is rare, so it has no say in the axes."
        sample.notes.advise(Advice("rare", f"{message} Join categories with `merge`."))
    return sample


def treating_rare(
    sample: Sample, treat: Callable[[Variable, Shares, float], Variable], below: float
) -> Coder:
    coder = sample.coder
    points = Points.of(sample.coder, sample.sums)
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    frequencies = points.gathered(sample.sums.frequencies).tolist()
    for (name, category), frequency in zip(points.keys, frequencies, strict=True):
        shares[name][category] = frequency / sample.total_weight
    variables = [
        treat(v, shares[v.name], below) if v.role == "active" and not v.codebook.deviation else v
        for v in coder.variables
    ]
    return replace(coder, variables=variables)


def without_constants(coder: Coder, summed: Callable[[Coder], Sample], spec: Spec) -> Sample:
    """A variable left with one category turns supplementary, which changes every sum."""
    reasons: list[str] = []
    doubts = DataWarnings()
    while True:
        _check_variables(coder, spec, reasons)
        sample = summed(coder)
        if not (constants := _constants(sample)):
            doubts.tell(sample.notes)
            return sample
        for name, what in constants.items():
            reasons.append(f"{quoted(name)} has {what}")
            doubts.add(name, [DataWarning(what, f"{reasons[-1]}, so it is made supplementary.")])
        variables = [
            replace(variable, role="supplementary", weight=1.0)
            if variable.name in constants
            else variable
            for variable in coder.variables
        ]
        coder = replace(coder, variables=variables)


def _constants(sample: Sample) -> dict[str, str]:
    """One answer beside excluded gaps or non-answers would only say who answered."""
    variables = sample.coder.variables
    points = Points.of(sample.coder, sample.sums)
    apart = {(v.name, name) for v in variables for name in v.non_answers & v.excluded}
    apart |= {(v.name, EXTRA) for v in variables if v.excludes_gaps}
    answers = np.array([key not in apart for key in points.keys], bool) if apart else slice(None)
    counts = np.bincount(points.variables[answers], minlength=len(variables))
    return {
        variable.name: "only one category" if count else "no valid value"
        for variable, count in zip(variables, counts, strict=True)
        if variable.role == "active" and count < 2
    }


def _check_variables(coder: Coder, spec: Spec, reasons: list[str]) -> None:
    active = [variable.name for variable in coder.variables if variable.role == "active"]
    if len(active) < (1 if spec.configuration.fixed else 2):
        found = f"only {listed(active)} is" if active else "none is"
        causes = "".join(f"{reason}. " for reason in reasons[:3])
        raise AnalysisError(
            f"{spec.origin.of('variables')}: the analysis needs two active variables, and {found} "
            f"active. {causes}Add variables, or check how the data was read."
        )


def weight_warnings(sample: Sample, spec: Spec) -> Iterator[str]:
    if spec.weight and (count := sample.sums.invalid_weights):
        cases = "1 case is" if count == 1 else f"{count:,} cases are"
        yield f"{cases} excluded for a negative or empty weight in {quoted(spec.weight.column)}."
    active = sample.sums.counts.active
    if spec.weight and spec.weight.kind == "frequency" and active.weighted < active.cases / 5:
        yield (
            f"the weights of {active.cases:,} cases sum to {active.weighted:.4g}, and tests take "
            "that as the number of cases. Scale them up, or set `weight.kind: sampling`."
        )


def check_weights(sample: Sample, spec: Spec) -> None:
    if not sample.sums.squared_weights < 1e280 or 0 < sample.total_weight < 1e-100:
        place = spec.origin.of("weight")
        raise AnalysisError(f"{place}: the weights are too extreme to compute with. Rescale them.")


def _check_cases(sample: Sample, spec: Spec) -> None:
    counts = sample.sums.counts
    copies = spec.weight and spec.weight.kind != "sampling" and counts.active.weighted >= 3
    if counts.active.cases >= 3 or copies:
        return
    reasons = {
        "supplementary": counts.supplementary,
        "with no valid answer": counts.unanswered,
        "filtered out": counts.filtered,
        "with no positive weight": counts.weightless,
        "deleted listwise": counts.listwise,
        "with too few answers": counts.few_answers,
    }
    others = ", ".join(f"{n.cases:,} {reason}" for reason, n in reasons.items() if n.cases)
    raise AnalysisError(
        f"{spec.origin.of('data')}: the analysis needs three active cases, and has "
        f"{counts.active.cases}{f' ({others})' if others else ''}. Give it more cases."
    )


def _emptied(sample: Sample) -> list[str]:
    doubts = DataWarnings()
    empty = sample.sums.frequencies + sample.sums.supplementary == 0
    for index, variable in enumerate(sample.coder.variables):
        pairs = zip(variable.codebook.categories, empty[sample.coder.slots_of(index)], strict=False)
        names = [name for name, is_empty in pairs if is_empty]
        if names and variable.role != "described" and not variable.discretize:
            doubts.add(variable.name, [empty_categories(variable.name, names)])
    return doubts.warnings()
