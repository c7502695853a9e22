"""Puts in order an answer scale that no list knows, by the way its questions are answered."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.starter.columns.first_dimension import first_scores
from mca_cli.starter.columns.profile import Profile
from mca_cli.words import in_scale_order

_STEPS = range(3, 12)
_FEWEST_ITEMS = 3
_FEWEST_CASES = 40
_NEARER = 1.25  # how much more often neighbouring steps go together than distant ones


def found_orders(profiles: Sequence[Profile]) -> dict[str, tuple[str, ...]]:
    """For each of these columns that shares a scale with others, its answers in order."""
    orders: dict[str, tuple[str, ...]] = {}
    for steps, items in _sharing(profiles):
        if order := _order(steps, items):
            orders |= {p.name: tuple(s for s in order if s in p.categories) for p in items}
    return orders


def _sharing(profiles: Sequence[Profile]) -> Iterator[tuple[list[str], list[Profile]]]:
    """In a small survey, an item may lack a step or two."""
    groups: dict[frozenset[str], list[Profile]] = {}
    for profile in sorted(profiles, key=lambda profile: -len(profile.answer_counts)):
        own = frozenset(profile.answer_counts)
        is_worded = not (profile.numbers or profile.info.order or profile.info.value_labels)
        if is_worded and len(own) in _STEPS and profile.answers >= _FEWEST_CASES:
            groups.setdefault(next((s for s in groups if own <= s), own), []).append(profile)
    for steps, items in groups.items():
        if len(items) >= _FEWEST_ITEMS and not in_scale_order(sorted(steps)):
            yield sorted(steps), items


def _order(steps: list[str], items: Sequence[Profile]) -> list[str] | None:
    scores = first_scores(items)
    chosen = np.array([[item.has(item.texts.keys() & {s}) for s in steps] for item in items])
    sums = chosen @ scores  # by item and step
    # An item that is worded the other way round runs against the rest.
    signs = np.where(np.linalg.svd(sums, full_matrices=False)[0][:, 0] < 0, -1, 1)
    signs *= -1 if signs.sum() < 0 else 1
    chosen = chosen[signs > 0]
    counts = chosen.sum(axis=(0, 2))
    if len(chosen) < 2 or not counts.all():
        return None
    places: Vector = sums[signs > 0].sum(axis=0) / counts
    ranks = np.argsort(places)
    if counts[ranks[0]] > counts[ranks[-1]]:  # people agree more often than they disagree
        ranks = ranks[::-1]
    order = [steps[rank] for rank in ranks]
    return order if _is_a_line(chosen[:, ranks].astype(int)) and _fits_its_words(order) else None


def _is_a_line(chosen: Integers) -> bool:
    """On a scale, people stray to the next step. Among brands or colours, they stray anywhere."""
    per_case = chosen.sum(axis=0)
    together = per_case @ per_case.T
    expected = np.outer(per_case.sum(axis=1), per_case.sum(axis=1))
    distance = np.abs(np.subtract.outer(*[np.arange(len(together))] * 2))
    near, far = (together[at].sum() / expected[at].sum() for at in (distance == 1, distance > 1))
    return bool(near > _NEARER * far)


def _fits_its_words(order: list[str]) -> bool:
    """A stranger in the middle of a known scale is more likely a refusal than a step."""
    return len(order) < 5 or not any(
        in_scale_order(step for step in order if step != odd) for odd in order[1:-1]
    )
