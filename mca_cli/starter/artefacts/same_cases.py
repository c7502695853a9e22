"""Categories of several questions that hold the same cases, as each "has no dog" does."""

from collections.abc import Iterator, Sequence

import numpy as np

from mca_cli.starter.artefacts.trial import CONTRIBUTIONS, Trial
from mca_cli.starter.columns.profile import Profile

Category = tuple[str, str]  # a column and one of its values

_ALIKE = 0.9  # of the cases in either category, those in both
_FEWEST_COPIES = 3  # two questions may well agree
_FEWEST_CASES = 8
_MOST_ROWS = 2_000
_MOST_CATEGORIES = 3_000
_LARGE_SHARE = 0.25  # of a dimension


def counted_again(profiles: Sequence[Profile], trial: Trial) -> list[Category]:
    """Categories that are one fact and lead a dimension together, in the order of the file."""
    for group in _groups(profiles):
        for ctr in CONTRIBUTIONS:
            given = {(r["variable"], r["category"]): r.get(ctr) or 0 for r in trial.categories}
            own = [given.get(category, 0) for category in group]
            # Among very many categories none has a large share, but it is enough to come first.
            if all(own) and (sum(own) > _LARGE_SHARE or max(own) == max(given.values())):
                return group
    return []


def _groups(profiles: Sequence[Profile]) -> Iterator[list[Category]]:
    members = {
        (profile.name, value): profile.has([value])[:: len(profile.sample) // _MOST_ROWS + 1]
        for profile in profiles
        for value, count in profile.answer_counts.items()
        if _FEWEST_CASES <= count <= 0.6 * profile.cases and profile.distinct > 1
    }
    categories = list(members)[:_MOST_CATEGORIES]
    if not categories:
        return
    indicator = np.array([members[category] for category in categories], np.float32)
    both = indicator @ indicator.T
    sizes = both.diagonal()
    alike = (both >= _ALIKE * (sizes + sizes[:, None] - both)) & (both >= _FEWEST_CASES)
    copies = alike.sum(axis=1)
    for index in np.argsort(-copies, kind="stable")[: (copies >= _FEWEST_COPIES).sum()]:
        yield [categories[other] for other in np.flatnonzero(alike[index])]
