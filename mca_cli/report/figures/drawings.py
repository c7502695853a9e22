"""The function that draws each kind of plot.

A report draws only a few kinds, so each is imported when it is first needed. A new kind needs a
row in `KINDS` of spec/plots.py and a loader here; a test checks that the two lists agree.
"""

from collections.abc import Callable

from mca_cli.report.figures.base.request import Drawing
from mca_cli.spec.plots import PlotKind


def _load_joint_map() -> Drawing:
    from mca_cli.report.figures.maps.category_map import joint_map

    return joint_map


def _load_variable_map() -> Drawing:
    from mca_cli.report.figures.maps.category_map import variable_map

    return variable_map


def _load_object_map() -> Drawing:
    from mca_cli.report.figures.maps.object_map import object_map

    return object_map


def _load_biplot() -> Drawing:
    from mca_cli.report.figures.maps.object_map import biplot

    return biplot


def _load_scores() -> Drawing:
    from mca_cli.report.figures.maps.object_map import scores

    return scores


def _load_discrimination() -> Drawing:
    from mca_cli.report.figures.charts.variable_charts import discrimination

    return discrimination


def _load_transformation() -> Drawing:
    from mca_cli.report.figures.charts.variable_charts import transformation

    return transformation


def _load_residuals() -> Drawing:
    from mca_cli.report.figures.charts.residuals import residuals

    return residuals


def _load_scree() -> Drawing:
    from mca_cli.report.figures.charts.bars import scree

    return scree


def _load_contributions() -> Drawing:
    from mca_cli.report.figures.charts.contributions import contributions

    return contributions


def _load_squared_cosines() -> Drawing:
    from mca_cli.report.figures.charts.contributions import squared_cosines

    return squared_cosines


def _load_object_contributions() -> Drawing:
    from mca_cli.report.figures.charts.contributions import object_contributions

    return object_contributions


def _load_heading_contributions() -> Drawing:
    from mca_cli.report.figures.charts.contributions import heading_contributions

    return heading_contributions


def _load_correlation_circle() -> Drawing:
    from mca_cli.report.figures.charts.variable_charts import correlation_circle

    return correlation_circle


def _load_two_way_map() -> Drawing:
    from mca_cli.report.figures.maps.category_map import two_way_map

    return two_way_map


def _load_cluster_map() -> Drawing:
    from mca_cli.report.figures.maps.cluster_map import cluster_map

    return cluster_map


def _load_cluster_tree() -> Drawing:
    from mca_cli.report.figures.charts.cluster_charts import tree

    return tree


def _load_cluster_gains() -> Drawing:
    from mca_cli.report.figures.charts.cluster_charts import gains

    return gains


def _load_cluster_profile() -> Drawing:
    from mca_cli.report.figures.charts.cluster_charts import profile

    return profile


def _load_index_distribution() -> Drawing:
    from mca_cli.report.figures.charts.index_charts import distribution

    return distribution


def _load_index_profile() -> Drawing:
    from mca_cli.report.figures.charts.index_charts import profile

    return profile


def _load_loadings_map() -> Drawing:
    from mca_cli.report.figures.maps.loadings_map import loadings_map

    return loadings_map


def _load_loadings_centroids() -> Drawing:
    from mca_cli.report.figures.maps.vector_maps import loadings_centroids

    return loadings_centroids


def _load_triplot() -> Drawing:
    from mca_cli.report.figures.maps.vector_maps import triplot

    return triplot


def _load_projected_centroids() -> Drawing:
    from mca_cli.report.figures.maps.vector_maps import projected_centroids

    return projected_centroids


def _load_partial_map() -> Drawing:
    from mca_cli.report.figures.maps.partial_map import partial_map

    return partial_map


def _load_robustness() -> Drawing:
    from mca_cli.report.figures.charts.robustness import robustness

    return robustness


def _load_paths() -> Drawing:
    from mca_cli.report.figures.charts.group_charts import paths

    return paths


def _load_trend() -> Drawing:
    from mca_cli.report.figures.charts.group_charts import trend

    return trend


def _load_shares() -> Drawing:
    from mca_cli.report.figures.charts.group_charts import shares

    return shares


def _load_panels() -> Drawing:
    from mca_cli.report.figures.charts.group_charts import panels

    return panels


LOADERS: dict[PlotKind, Callable[[], Drawing]] = {
    "joint_categories": _load_joint_map,
    "categories": _load_variable_map,
    "objects": _load_object_map,
    "biplot": _load_biplot,
    "scores": _load_scores,
    "discrimination": _load_discrimination,
    "transformation": _load_transformation,
    "residuals": _load_residuals,
    "scree": _load_scree,
    "contributions": _load_contributions,
    "cos2": _load_squared_cosines,
    "object_contributions": _load_object_contributions,
    "heading_contributions": _load_heading_contributions,
    "numeric": _load_correlation_circle,
    "symmetric": _load_two_way_map,
    "row_asymmetric": _load_two_way_map,
    "column_asymmetric": _load_two_way_map,
    "row_points": _load_variable_map,
    "column_points": _load_variable_map,
    "clusters": _load_cluster_map,
    "cluster_tree": _load_cluster_tree,
    "cluster_gains": _load_cluster_gains,
    "cluster_profile": _load_cluster_profile,
    "index_distribution": _load_index_distribution,
    "index_profile": _load_index_profile,
    "loadings_centroids": _load_loadings_centroids,
    "triplot": _load_triplot,
    "projected_centroids": _load_projected_centroids,
    "loadings": _load_loadings_map,
    "partial_points": _load_partial_map,
    "robustness": _load_robustness,
    "paths": _load_paths,
    "trend": _load_trend,
    "shares": _load_shares,
    "panels": _load_panels,
}
