"""The other ways in which the same study might have been analysed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.blocks.block import Block
from mca_cli.blocks.selection import Selection, Status
from mca_cli.coding.categories.rare import excluding_rare
from mca_cli.coding.coder import Cases
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.sample import Sample
from mca_cli.fitting.screen_sample import treating_rare
from mca_cli.notes import Notes
from mca_cli.spec.rules.relations import could_have
from mca_cli.tables import layout

_MOST_LEFT_OUT = 40  # past so many variables, whole sets of them are left out at a time
_RARE = 0.05
_WEIGHT = "(weight of the variation)"  # no file has a column of this name
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # its multiples scatter, whatever the order of the file

Reweigh = Callable[[Cases, Vector], Vector]  # from a block and its weights to other weights


class Variation(NamedTuple):
    kind: str
    variable: str | None  # what it leaves out: a variable, a heading or a battery
    label: str
    sample: Callable[[], Sample]  # made when it is needed, so that one is held at a time


def variations(fit: Fit) -> Iterator[Variation]:
    """Those that apply."""
    sample = fit.sample.whole or fit.sample
    for name, label, members in _sets_to_leave_out(fit):
        yield Variation("without", name, f"Without {label}", partial(sample.without, members))
    if sample.coder.selection.weight:
        yield Variation("unweighted", None, "Unweighted", partial(_reweighed, sample, _equal))
    if sample.sums.counts.with_missing.cases and sample.sums.counts.complete.cases:
        complete = partial(_reweighed, sample, _complete)
        yield Variation("complete_cases", None, "Complete cases", complete)
    if could_have(fit.spec, "exclude") and (trimmed := _without_rare(sample)):
        yield Variation("without_rare", None, "Without rare answers", lambda: trimmed)
    for half, label in enumerate(("One random half", "The other half")):
        yield Variation("half", None, label, partial(_reweighed, sample, partial(_half, half)))


def _sets_to_leave_out(fit: Fit) -> list[tuple[str, str, list[str]]]:
    """Each with its name, its label and its variables. Two variables must stay."""
    shown = layout.shown(fit.variables, fit.spec.headings)
    shares = fit.discrimination().sum(axis=1)
    active = [j for j, variable in enumerate(fit.variables) if variable.role == "active"]
    sets: dict[tuple[str, str], list[int]] = {}
    for j in active:
        among = shown[j].heading or shown[j].battery
        key = (shown[j].name, shown[j].title)
        if among and len(active) > _MOST_LEFT_OUT:
            key = (among, among)
        sets.setdefault(key, []).append(j)
    possible = [key for key, members in sets.items() if len(active) - len(members) >= 2]
    if not possible and len(active) > 2:  # they are all of one battery
        sets = {(shown[j].name, shown[j].title): [j] for j in active}
        possible = list(sets)
    strongest = sorted(possible, key=lambda key: -shares[sets[key]].sum().round(9))[:_MOST_LEFT_OUT]
    return [(*key, [shown[j].name for j in sets[key]]) for key in possible if key in strongest]


def _without_rare(sample: Sample) -> Sample | None:
    coder = treating_rare(sample, excluding_rare, _RARE)
    pairs = zip(coder.variables, sample.coder.variables, strict=True)
    if all(after.excluded == before.excluded for after, before in pairs):
        return None
    return replace(sample, coder=coder)


def _reweighed(sample: Sample, reweigh: Reweigh) -> Sample:
    """A case whose new weight is 0 takes no part."""
    blocks = sample.derive(partial(_with_weights, sample.coder.selection, reweigh))
    coder = replace(sample.coder, selection=replace(sample.coder.selection, weight=_WEIGHT))
    return Sample.of(coder, blocks, Notes())


def _with_weights(selection: Selection, reweigh: Reweigh, cases: Cases) -> Block:
    _, weights = selection.statuses(cases.block)
    return replace(cases.block, numbers={**cases.block.numbers, _WEIGHT: reweigh(cases, weights)})


def _equal(cases: Cases, weights: Vector) -> Vector:
    return (weights > 0).astype(float)


def _complete(cases: Cases, weights: Vector) -> Vector:
    return weights * (cases.statuses == Status.COMPLETE)


def _half(half: int, cases: Cases, weights: Vector) -> Vector:
    scattered = cases.block.cases.astype(np.uint64) * _GOLDEN
    scattered = (scattered ^ (scattered >> np.uint64(32))) * _GOLDEN
    return weights * (scattered >> np.uint64(63) == half)
