"""A variable of a model as JSON."""

import math
from typing import Any

import numpy as np

from mca_cli.coding.codebook import UNKNOWN, Codebook, Spelling
from mca_cli.coding.values import GAPS, GapRules, ValueSet
from mca_cli.models.entries import get, is_number, items, number, numbers, require
from mca_cli.models.model import ModelVariable
from mca_cli.spec.model import Range


def written_variable(variable: ModelVariable) -> dict[str, Any]:
    book, rules = variable.codebook, variable.codebook.rules
    values: list[list[str]] = [[] for _ in book.categories]
    for key, place in book.lookup.items():
        values[place].append(key)
    categories = [
        {
            "category": book.categories[k],
            "label": book.labels[k],
            "values": values[k],
            "frequency": float(variable.frequencies[k]),
            "coordinates": variable.coordinates[k].tolist(),
            "coefficients": variable.coefficients[k].tolist(),
        }
        for k in range(len(book.categories))
    ]
    ranges = [value for value in rules.declared.values if isinstance(value, Range)]
    return {
        "name": book.name,
        "label": variable.label,
        "weight": variable.weight,
        "indicator": book.indicator,
        "numeric": book.spelling.numeric,
        "fold_case": book.spelling.fold_case,
        "missing": variable.missing,
        "na_values": list(rules.markers.values),
        "missing_values": [value for value in rules.declared.values if isinstance(value, str)],
        "missing_as_text": rules.declared.as_text,
        "missing_ranges": [[end if math.isfinite(end) else None for end in r] for r in ranges],
        "nonpositive_missing": rules.nonpositive,
        "cuts": list(book.cuts),
        "groups": [None if place == UNKNOWN else place for place in book.groups],
        "categories": categories,
    }


def read_variable(entry: dict[str, Any], dimensions: int) -> ModelVariable:
    categories = items(entry, "categories", dict)
    require(bool(categories), "categories")
    weight = number(entry, "weight")
    require(weight > 0, "weight")
    return ModelVariable(
        _codebook(entry, categories),
        get(entry, "label", str),
        weight,
        get(entry, "missing", str),
        np.array([number(category, "frequency") for category in categories]),
        np.array([numbers(category, "coordinates", dimensions) for category in categories]),
        np.array([numbers(category, "coefficients", dimensions) for category in categories]),
    )


def _codebook(entry: dict[str, Any], categories: list[dict[str, Any]]) -> Codebook:
    spelling = Spelling(get(entry, "numeric", bool), get(entry, "fold_case", bool))
    declared: list[str | Range] = [*items(entry, "missing_values", str)]
    declared += map(_range, items(entry, "missing_ranges", list))
    markers = ValueSet(tuple(items(entry, "na_values", str)))
    as_text = get(entry, "missing_as_text", bool)
    nonpositive = get(entry, "nonpositive_missing", bool)
    cuts, groups = numbers(entry, "cuts"), get(entry, "groups", list)
    require(bool((np.diff(cuts) >= 0).all()), "cuts")
    require(len(groups) == len(cuts) + 1 or len(groups) == len(cuts) == 0, "groups")
    require(
        all(g is None or (type(g) is int and 0 <= g < len(categories)) for g in groups), "groups"
    )
    return Codebook(
        get(entry, "name", str),
        tuple(get(category, "category", str) for category in categories),
        tuple(get(category, "label", str) for category in categories),
        GapRules(markers, ValueSet(tuple(declared), spelling.fold_case, as_text), nonpositive),
        GAPS,
        spelling,
        {key: k for k, category in enumerate(categories) for key in items(category, "values", str)},
        tuple(cuts.tolist()),
        tuple(UNKNOWN if group is None else group for group in groups),
        get(entry, "indicator", bool),
    )


def _range(ends: list[Any]) -> Range:
    require(len(ends) == 2 and all(e is None or is_number(e) for e in ends), "missing_ranges")
    return Range(
        -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]
    )
