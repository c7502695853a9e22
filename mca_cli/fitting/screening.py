"""Make sure that a sample can be analysed, and say what had to be set aside."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mca_cli.coding.cases import Coder
from mca_cli.coding.dataset import Dataset
from mca_cli.coding.doubts import empty_categories
from mca_cli.errors import AnalysisError, listed, quoted
from mca_cli.fitting.points import Points
from mca_cli.fitting.sample import Sample
from mca_cli.spec.model import Spec


def screened_sample(dataset: Dataset, warnings: list[str], crossed: bool = True) -> Sample:
    """A variable left with one category turns supplementary, which changes every sum."""
    spec, coder = dataset.spec, dataset.coder(warnings)
    while True:
        check_variables(coder, spec, warnings)
        sample = Sample.of(coder, dataset.blocks, crossed)
        _check_cases(sample, spec)
        if (coder := without_constants(sample, warnings)) is sample.coder:
            warnings += [*weight_warnings(sample, spec), *_emptied(sample)]
            return sample


def check_variables(coder: Coder, spec: Spec, warnings: list[str]) -> None:
    active = [variable.name for variable in coder.variables if variable.role == "active"]
    if len(active) < (1 if spec.configuration.fixed else 2):
        found = f"only {listed(active)} is" if active else "none is"
        causes = [text[0].upper() + text[1:] for text in warnings if "so it is made supp" in text]
        raise AnalysisError(
            f"{spec.origin.of('variables')}: the analysis needs two active variables, and {found} "
            f"active. {' '.join([*causes[:3], 'Add variables, or check how the data was read.'])}"
        )


def without_constants(sample: Sample, warnings: list[str]) -> Coder:
    coder = sample.coder
    counts = np.bincount(Points.of(coder, sample.sums).variables, minlength=len(coder.variables))
    variables = list(coder.variables)
    for index, variable in enumerate(variables):
        if variable.role == "active" and counts[index] < 2:
            has = "only one category" if counts[index] else "no valid value"
            warnings.append(f"{quoted(variable.name)} has {has}, so it is made supplementary.")
            variables[index] = replace(variable, role="supplementary", weight=1.0)
    return coder if variables == list(coder.variables) else replace(coder, variables=variables)


def weight_warnings(sample: Sample, spec: Spec) -> Iterator[str]:
    if spec.weight and (count := sample.sums.invalid_weights):
        cases = "1 case is" if count == 1 else f"{count:,} cases are"
        yield f"{cases} excluded for a negative or empty weight in {quoted(spec.weight.column)}."


def _check_cases(sample: Sample, spec: Spec) -> None:
    counts = sample.sums.counts
    copies = spec.weight and spec.weight.kind == "frequency" and counts.active.weighted >= 3
    if not np.isfinite(sample.sums.squared_weights) or 0 < sample.total_weight < 1e-100:
        place = spec.origin.of("weight")
        raise AnalysisError(f"{place}: the weights are too extreme to compute with. Rescale them.")
    if counts.active.cases >= 3 or copies:
        return
    reasons = {
        "supplementary": counts.supplementary,
        "with no valid answer": counts.unanswered,
        "filtered out": counts.filtered,
        "with no positive weight": counts.weightless,
        "deleted listwise": counts.listwise,
    }
    others = ", ".join(f"{n.cases:,} {reason}" for reason, n in reasons.items() if n.cases)
    raise AnalysisError(
        f"{spec.origin.of('data')}: the analysis needs three active cases, and has "
        f"{counts.active.cases}{f' ({others})' if others else ''}. Give it more cases."
    )


def _emptied(sample: Sample) -> Iterator[str]:
    empty = sample.sums.frequencies + sample.sums.supplementary == 0
    for index, variable in enumerate(sample.coder.variables):
        pairs = zip(variable.codebook.categories, empty[sample.coder.slots_of(index)], strict=False)
        names = [name for name, is_empty in pairs if is_empty]
        if names and variable.role != "described" and not variable.discretize:
            yield empty_categories(variable.name, names)
