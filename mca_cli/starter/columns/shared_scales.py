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
_FEWEST_ANSWERS = 5  # of a step, to tell its place
_FEWEST_OF_THREE = 100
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
    # Any three answers lie nearly on a line, so those must all be common.
    least = _FEWEST_ANSWERS if len(steps) > 3 else _FEWEST_OF_THREE
    if len(chosen) < 2 or counts.min() < least:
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


def stray_answer(profiles: Sequence[Profile]) -> tuple[str, int] | None:
    """An answer that is no step of a known scale, and the number of questions that offer it."""
    sharing: dict[tuple[str, ...], list[Profile]] = {}
    for profile in profiles:
        if 4 < profile.distinct < _STEPS.stop:
            labels = tuple(map(profile.label_of, profile.answer_counts))
            sharing.setdefault(labels, []).append(profile)
    for labels, items in sorted(sharing.items(), key=lambda pair: -len(pair[1]))[:3]:
        if len(items) < _FEWEST_ITEMS or all(map(str.isdigit, labels)) or in_scale_order(labels):
            continue
        scales = {odd: in_scale_order(other for other in labels if other != odd) for odd in labels}
        strays = [(odd, scale) for odd, scale in scales.items() if scale]
        if len(strays) == 1 and not _is_a_step(*strays[0], items):
            return strays[0][0], len(items)
    return None


def _is_a_step(odd: str, scale: list[str], items: Sequence[Profile]) -> bool:
    """Whether it is misspelt, or goes with an end of the scale as a further step would."""
    stems = {word[:5] for word in odd.casefold().split() if len(word) > 4}
    if any(stem in step.casefold() for step in scale for stem in stems):
        return True

    def uses(label: str) -> Integers:
        """How often each case gave it."""
        chosen = [p.has(v for v in p.categories if p.label_of(v) == label) for p in items]
        return np.asarray(np.sum(chosen, axis=0))

    per_case = np.array([uses(step) for step in scale])
    pull = per_case @ uses(odd) / np.maximum(per_case.sum(axis=1), 1)
    return bool(max(pull[0], pull[-1]) > _NEARER * pull[1:-1].max())
