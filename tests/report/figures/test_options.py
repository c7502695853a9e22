"""No option of a plot is accepted and ignored: it is refused, draws a warning, or shows."""

import functools
import io
from dataclasses import replace

import numpy as np
import pytest

from mca_cli import SpecError
from mca_cli.report.choices import unheeded_options
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.spec.plots import KINDS, PLOT
from mca_cli.spec.reader import spec_from
from mca_cli.spec.rules import check_rules
from tests.support import fitted, survey

# For each option, values that must not all give the same figure.
VALUES = {
    "dimensions": ([1, 2], [3, 2]),
    "variables": (["v1", "v2"], ["v3", "v2"]),
    "by": ("v1", "v2"),
    "label_length": (0, 3, 40),
    "confidence": (True, False),
    "top": (1, "all"),
    "min_cos2": (0, 0.45, 1),
    "show": (["active"], ["active", "supplementary"]),
    "color": ("variable", "cos2"),
    "size": ("frequency", "contribution"),
    "lines": (True, False),
    "poles": (True, False),
    "outline": ("hull", "none"),
    "title": ("One", "Two"),
    "caption": ("One", "Two"),
    "hide": (["1"], ["4"]),
    "label": (["none"], [f"The respondent with the number {number}" for number in (1, 2)]),
    "groups": (["Never at all"], ["Quite often"]),
    "place": ({"Never at all": "above"}, {"Never at all": "below"}),
    "cumulative": (True, False),
    "of": ("categories", "variables"),
    "plane": (True, False),
    "height": ("60mm", "120mm"),
    "width": ("100mm", "150mm"),
    "font_size": (7, 11),
    "grayscale": (True, False),
}
# One function applies these to every kind.
OF_THE_SHEET = ("width", "height", "font_size", "grayscale", "title", "caption")
LABELS = {1: "Never at all", 2: "Now and then", 3: "Quite often", 4: "All the time"}
VARIABLES = {f"v{j}": {"label": f"Question {j}", "labels": LABELS} for j in range(1, 7)}
MULTIPLE = {
    "variables": VARIABLES | {"x": {"label": "A long measure"}},
    "defaults": {"ordinal": True},
    "supplementary": {"variables": ["v6"], "numeric": ["x", "y", "z"]},
    "id": "who",
    "dimensions": 3,
    "headings": {"One": ["v1", "v2"], "Two": ["v3", "v4", "v5"]},
    "balance": True,
    "bootstrap": 20,
    "clusters": 3,
    "index": True,
    "robustness": True,
    "compare": "wave",
}
SCALED = {"variables": VARIABLES, "defaults": {"level": "ordinal"}, "dimensions": 3}
TWO_WAY = {
    "method": "ca",
    "rows": "v1",
    "columns": "v2",
    "variables": {name: {**VARIABLES[name], "ordinal": True} for name in ("v1", "v2")},
    "supplementary": {"rows": [5], "columns": [5]},
    "dimensions": 3,
}


def spec_for(kind):
    if kind in ("loadings", "loadings_centroids", "triplot", "projected_centroids"):
        return SCALED
    return TWO_WAY if KINDS[kind].methods == "two_way" else MULTIPLE


@functools.cache
def analysis_for(kind):
    frame = survey(7, cases=600, variables=6)
    frame["v2"] = 5 - frame["v2"].where(frame["v3"] < 3, 5 - frame["v2"])
    frame["v4"] = frame["v2"].where(frame.index % 3 > 0, frame["v4"])
    noise = np.random.default_rng(1).normal(size=(600, 3))
    frame[["x", "y", "z"]] = noise + frame[["v1", "v2", "v3"]].to_numpy()
    frame["who"] = [f"The respondent with the number {number}" for number in range(600)]
    frame["wave"] = frame.index % 3
    if spec_for(kind) is TWO_WAY:
        frame.loc[:20, "v1"] = frame.loc[21:40, "v2"] = 5
    return fitted(frame, **spec_for(kind))._last


def drawn(kind, option, value):
    """The figures as SVG, or None if the option is refused or draws a warning."""
    plot = {"kind": kind, option: value}
    if KINDS[kind].per_variable and option != "variables":
        plot["variables"] = ["v6" if option == "show" else "v1"]  # one figure is enough
    if kind == "projected_centroids" and option != "variables":
        plot["variables"] = ["v1", "v2"]
    if option == "groups":
        plot |= {"by": "v1", "outline": "hull"}
    if option == "groups" and kind == "clusters":
        plot = {"kind": kind, "groups": [f"Cluster {len(value[0]) % 3 + 1}"]}
    if option == "place" and kind == "objects":
        case = "The respondent with the number 1"
        plot |= {"label": [case], "place": {case: value["Never at all"]}}
    spec = spec_from({**spec_for(kind), "plots": [plot]})
    try:
        check_rules(spec)
    except SpecError:
        return None
    if any(unheeded_options(spec)):
        return None
    analysis = analysis_for(next(k for k in KINDS if spec_for(k) is spec_for(kind)))
    charts = draw_gallery(replace(analysis, spec=replace(analysis.spec, plots=spec.plots))).charts
    pictures = []
    for chart in charts[:2]:
        chart.figure.savefig(picture := io.BytesIO(), format="raw", dpi=40, bbox_inches="tight")
        pictures.append((chart.title, option == "caption" and chart.caption, picture.getvalue()))
    return pictures


def values_for(kind, option):
    if option == "variables" and KINDS[kind].methods == "two_way":
        return ["rows"], ["columns"]
    if option == "variables" and kind == "numeric":
        return ["x", "y"], ["z", "y"]
    return VALUES[option]


def test_every_option_is_tried():
    assert {"kind", *VALUES} == set(PLOT.keys)


@pytest.mark.parametrize("kind", KINDS)
def test_no_option_is_ignored(kind):
    ignored = []
    for option in VALUES:
        if option in OF_THE_SHEET and kind not in ("scree", "objects"):
            continue
        pictures = (drawn(kind, option, value) for value in values_for(kind, option))
        first = next(pictures)
        if first is not None and all(other == first for other in pictures):
            ignored.append(option)
    assert not ignored, kind
