"""A codebook as JSON: how the values of a column become categories and gaps."""

import math
from typing import Any

import numpy as np

from mca_cli.blocks.value_sets import GAPS, GapRules, ValueSet
from mca_cli.coding.categories.codebook import UNKNOWN, Codebook, Spelling
from mca_cli.models.file.json_fields import Entry, get, is_number, items, number, numbers, require
from mca_cli.spec.model import Range


def written_codebook(book: Codebook) -> Entry:
    values: list[list[str]] = [[] for _ in book.categories]
    for key, place in book.lookup.items():
        values[place].append(key)
    categories = zip(book.categories, book.labels, values, strict=True)
    return {
        "name": book.name,
        "indicator": book.indicator,
        "numeric": book.spelling.numeric,
        **written_rules(book.rules),
        "fold_case": book.spelling.fold_case,
        "cuts": list(book.cuts),
        "groups": [None if place == UNKNOWN else place for place in book.groups],
        "categories": [{"category": c, "label": text, "values": v} for c, text, v in categories],
    } | ({"deviation": book.deviation} if book.deviation else {})


def read_codebook(entry: Entry) -> Codebook:
    categories = items(entry, "categories", dict)
    require(bool(categories), "categories")
    cuts = numbers(entry, "cuts")
    groups = get(entry, "groups", list)
    require(bool((np.diff(cuts) >= 0).all()), "cuts")
    require(len(groups) == len(cuts) + 1 or len(groups) == len(cuts) == 0, "groups")
    require(
        all(g is None or (type(g) is int and 0 <= g < len(categories)) for g in groups), "groups"
    )
    deviation = number(entry, "deviation") if "deviation" in entry else 0.0
    require(deviation == 0 or (deviation > 0 and groups == [0, 1]), "deviation")
    return Codebook(
        name=get(entry, "name", str),
        categories=tuple(get(category, "category", str) for category in categories),
        labels=tuple(get(category, "label", str) for category in categories),
        rules=read_rules(entry),
        gaps=GAPS,
        spelling=Spelling(get(entry, "numeric", bool), get(entry, "fold_case", bool)),
        lookup={
            key: k
            for k, category in enumerate(categories)
            for key in items(category, "values", str)
        },
        cuts=tuple(cuts.tolist()),
        groups=tuple(UNKNOWN if group is None else group for group in groups),
        indicator=get(entry, "indicator", bool),
        deviation=deviation,
    )


def written_rules(rules: GapRules) -> Entry:
    return {
        "fold_case": rules.declared.fold_case,
        "na_values": list(rules.markers.values),
        **written_values(rules.declared, "missing"),
        "nonpositive_missing": rules.nonpositive,
        **({"kept_values": list(rules.kept.values)} if rules.kept.values else {}),
    }


def read_rules(entry: Entry) -> GapRules:
    declared = read_values(entry, "missing")
    kept = items(entry, "kept_values", str) if "kept_values" in entry else []
    return GapRules(
        ValueSet(tuple(items(entry, "na_values", str))),
        declared,
        get(entry, "nonpositive_missing", bool),
        ValueSet(tuple(kept), declared.fold_case, declared.as_text),
    )


def written_values(values: ValueSet, prefix: str) -> Entry:
    ranges = [value for value in values.values if isinstance(value, Range)]
    return {
        f"{prefix}_values": [value for value in values.values if isinstance(value, str)],
        f"{prefix}_as_text": values.as_text,
        f"{prefix}_ranges": [[end if math.isfinite(end) else None for end in r] for r in ranges],
        **({f"{prefix}_auto": True} if values.non_answers else {}),
    }


def read_values(entry: Entry, prefix: str) -> ValueSet:
    key = f"{prefix}_ranges"
    ranges = (_range(ends, key) for ends in items(entry, key, list))
    return ValueSet(
        (*items(entry, f"{prefix}_values", str), *ranges),
        get(entry, "fold_case", bool),
        get(entry, f"{prefix}_as_text", bool),
        f"{prefix}_auto" in entry and get(entry, f"{prefix}_auto", bool),
    )


def _range(ends: list[Any], key: str) -> Range:
    require(len(ends) == 2 and all(e is None or is_number(e) for e in ends), key)
    return Range(
        -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]
    )
