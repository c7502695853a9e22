"""Segments that are only the points of an answer scale: those who agree, those who strongly do."""

from collections.abc import Iterator

import numpy as np

from mca_cli.engine.statistics import ratio
from mca_cli.fitting.fit import Fit
from mca_cli.followups.batteries import largest_battery
from mca_cli.followups.profiles import Profiles
from mca_cli.notes import Advice
from mca_cli.spec import snippets
from mca_cli.spec.methods import has_levels
from mca_cli.spec.rules.relations import could_have

_LEAST_ITEMS = 4
_LEAST_POINTS = 4
_OF_THE_ITEMS = 0.75  # on which a cluster must favour the same answer


def scale_points(fit: Fit, profiles: Profiles) -> Iterator[Advice]:
    battery = largest_battery(fit)
    if battery is None or has_levels(fit.spec) or len(battery) < _LEAST_ITEMS:
        return
    if battery.shape[1] < _LEAST_POINTS:
        return
    overall = ratio(profiles.counts.sum(axis=1), profiles.bases.sum(axis=1))
    shares = profiles.percents / 100
    excess = np.nan_to_num(ratio(shares - overall[:, None], np.sqrt(overall.clip(0))[:, None]))
    # Agreeing strongly and disagreeing strongly are the same habit, so the scale is also folded.
    favourites = excess[battery].argmax(axis=1)  # (items, clusters)
    folded = np.minimum(favourites, battery.shape[1] - 1 - favourites)
    habits = []
    for column in folded.T:
        times = np.bincount(column)
        if times.max() >= _OF_THE_ITEMS * len(battery):
            habits.append(int(times.argmax()))
    clusters = favourites.shape[1]
    if len(set(habits)) > 1 and 2 * len(habits) > clusters:
        remedy = ""
        if could_have(fit.spec, "level"):
            remedy = snippets.entry("defaults", {"level": "ordinal"})
        yield Advice(
            "response_style",
            f"{len(habits)} of the {clusters} clusters stand out by one point of the scale on "
            "nearly every question, so they tell how strongly people answer rather than what "
            "about. Keep the answers in their order, and cluster on more dimensions.",
            remedy,
        )
