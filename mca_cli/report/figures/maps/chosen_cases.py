"""The cases of a map that `label`, `top` and `color` single out."""

from collections.abc import Iterator

import numpy as np

from mca_cli.arrays import Integers, Mask, Matrix, Vector
from mca_cli.data.source import name_key
from mca_cli.report.analysis import Objects
from mca_cli.report.figures.base.chart import Undrawable
from mca_cli.report.figures.base.density import MOST_POINTS, CaseDots, Cloud
from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.table import cells


def labelled_cases(request: FigureRequest, cloud: Cloud) -> CaseDots | None:
    """Those that `label` names by their ids or, without ids, by their numbers."""
    asked = request.plot.label or ()
    if asked in ((), ("all",), ("none",)):
        return None
    wanted = set(map(name_key, asked))

    def is_named(block: Objects) -> Mask:
        names = block.cases.tolist() if block.ids is None else block.ids.to_pylist()
        return np.array([name_key(str(name)) in wanted for name in names], bool)

    found = cloud.chosen(is_named)
    for typed in asked:
        if name_key(typed) not in map(name_key, found.names):
            request.refuse("label", typed, "case", cloud.cases.names if cloud.cases else [])
    return found


def drawn_cases(request: FigureRequest, cloud: Cloud) -> tuple[CaseDots | None, str]:
    """None for a density; and a sentence on the choice."""
    top = request.plot.top
    if top not in (None, "all"):
        numbers = _largest_contributors(request, top if isinstance(top, int) else None)
        cases = cloud.chosen(lambda block: np.isin(block.cases, numbers))
        return (
            cases,
            f"Shown are the {len(numbers):,} of {cloud.count:,} cases that contribute most.",
        )
    if cloud.cases is None and shading(request):
        step = -(-cloud.count // MOST_POINTS)
        cases = cloud.chosen(lambda block: np.arange(len(block.cases)) % step == 0)
        return cases, f"One case in {step:,} is shown."
    return cloud.cases, ""


def shading(request: FigureRequest) -> str | None:
    """What the colour of a case shows, if it is an amount."""
    return request.plot.color if request.plot.color in ("cos2", "contribution") else None


def shades(request: FigureRequest, cases: CaseDots) -> Vector:
    """Each case's squared cosine with the plane, or its contribution to it."""
    found: dict[int, float] = {}
    for numbers, values in _amounts(request, "cos2" if shading(request) == "cos2" else "ctr"):
        wanted = np.isin(numbers, cases.numbers)
        found.update(zip(numbers[wanted].tolist(), values[wanted].tolist(), strict=True))
    return np.array([found.get(number, np.nan) for number in cases.numbers.tolist()])


def _largest_contributors(request: FigureRequest, count: int | None) -> Integers:
    """So many or, for None, those above the average."""
    numbers = np.empty(0, int)
    shares = np.empty(0)
    total = 0.0
    active = 0
    for own, values in _amounts(request, "ctr"):
        known = ~np.isnan(values)
        total += values[known].sum()
        active += int(known.sum())
        numbers = np.r_[numbers, own[known]]
        shares = np.r_[shares, values[known]]
        largest = np.argsort(-shares.round(14), kind="stable")[
            : min(count or MOST_POINTS, MOST_POINTS)
        ]
        numbers = numbers[largest]
        shares = shares[largest]
    if not active:
        raise Undrawable("no case contributes")
    return numbers if count else numbers[shares >= total / active - 1e-14]


def _amounts(request: FigureRequest, prefix: str) -> Iterator[tuple[Integers, Vector]]:
    analysis = request.analysis
    if not (table := analysis.table("object_contributions")):
        raise Undrawable("its cases have no contributions")
    weights = np.ones(len(request.axes))
    if prefix == "ctr":
        inertias = np.array([analysis.axes[axis].inertia for axis in request.axes])
        weights = inertias / inertias.sum()
    for block in table.blocks():
        values: Matrix = np.array([cells(block[f"{prefix}_{a + 1}"]) for a in request.axes], float)
        yield np.array(cells(block["case"]), int), weights @ values
