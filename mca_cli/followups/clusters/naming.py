"""`names.clusters`: give each of the author's names to the cluster that it describes."""

from collections.abc import Mapping

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.errors import AnalysisError, quoted
from mca_cli.spec.model import Spec


def cluster_names(spec: Spec, count: int, shares: Mapping[str, Vector]) -> tuple[str, ...]:
    """`shares` says, for each name that has marks, how common they are in each cluster."""
    wanted = list(spec.names.clusters)
    if not wanted:
        return ()
    place = spec.origin.of("names", "clusters")
    if len(wanted) > count and not shares:
        raise AnalysisError(
            f"{place}: there are {len(wanted)} names for {count} clusters. Remove a name, or ask "
            "for more clusters."
        )
    given: dict[int, str] = {}
    for position, name in enumerate(wanted):
        cluster = _commonest(place, name, shares[name]) if shares else position
        if cluster in given:
            raise AnalysisError(
                f"{place}: {quoted(given[cluster])} and {quoted(name)} both name cluster "
                f"{cluster + 1}, where their categories are commonest. Give one of them a "
                "category of another cluster: see the table cluster_description."
            )
        given[cluster] = name
    return tuple(given.get(cluster, f"Cluster {cluster + 1}") for cluster in range(count))


def _commonest(place: str, name: str, shares: Vector) -> int:
    rounded = np.nan_to_num(shares).round(9)
    first, *tied = np.flatnonzero(rounded == rounded.max()).tolist()
    if tied:
        raise AnalysisError(
            f"{place}: the category of {quoted(name)} is as common in cluster {first + 1} as in "
            f"cluster {tied[0] + 1}. Add a second category, or name another."
        )
    return int(first)
