"""A model as JSON. docs/models.md describes the format, and every version must stay readable."""

import json
import math
from pathlib import Path
from typing import Any, TypeVar, get_args

import numpy as np

from mca_cli import limits
from mca_cli.arrays import Vector
from mca_cli.coding.codebook import UNKNOWN, Codebook, Spelling
from mca_cli.coding.values import GAPS, GapRules, ValueSet
from mca_cli.errors import DataError, quoted
from mca_cli.models.model import Model, ModelVariable
from mca_cli.spec import normalization
from mca_cli.spec.model import Distance, Method, Range
from mca_cli.version import __version__

T = TypeVar("T")

FORMAT = "mca-model"
VERSION = 1


def to_json(model: Model) -> str:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "program": f"mca {__version__}",
        "title": model.title,
        "method": model.method,
        "distance": model.distance,
        "normalization": model.normalization,
        "id": model.id,
        "inertias": model.inertias.tolist(),
        "offset": model.offset.tolist(),
        "variables": [_written_variable(variable) for variable in model.variables],
    }
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def read_model(path: Path) -> Model:
    document = _document(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{path} is not a model of mca, or is damaged. Save one with `save.model`.")
    try:
        if (version := _get(document, "version", int)) > VERSION:
            raise DataError(
                f"{path} is a model of version {version}, newer than version {VERSION} that "
                f"mca {__version__} reads. Upgrade mca."
            )
        _require(version >= 1, "version")
        return _model(document)
    except (ValueError, OverflowError) as error:
        raise DataError(f"{path} is damaged: {error}. Save the model again.") from error


def _document(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            raw = file.read(limits.MODEL_BYTES + 1)
        if len(raw) > limits.MODEL_BYTES:
            limit = f"{limits.MODEL_BYTES // 2**20} MB"
            raise DataError(f"{path} is over the limit of {limit} for a model. Check the name.")
        return json.loads(raw)
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}. Check the name.") from error
    except (ValueError, RecursionError) as error:
        raise DataError(
            f"{path} is {'damaged' if path.suffix == '.json' else 'not a model'}: it is not valid "
            f"JSON ({error}). Give a file written by `save.model`, before the data."
        ) from error


def _written_variable(variable: ModelVariable) -> dict[str, Any]:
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


def _model(document: dict[str, Any]) -> Model:
    inertias = _numbers(document, "inertias")
    variables = [_variable(v, len(inertias)) for v in _items(document, "variables", dict)]
    _require(len(inertias) > 0, "inertias")
    _require(len({variable.codebook.indicator for variable in variables}) == 1, "variables")
    _require(document.get("method") in get_args(Method), "method")
    _require(document.get("distance") in get_args(Distance), "distance")
    scaling = document.get("normalization")
    _require(
        _is_number(scaling) or scaling in (None, *normalization.MULTIPLE),
        "normalization",
    )
    title, id = (_get(document, key, str) if document.get(key) else None for key in ("title", "id"))
    facts = title, document["method"], document["distance"], scaling, id
    return Model(*facts, inertias, _numbers(document, "offset", len(inertias)), variables)


def _variable(entry: dict[str, Any], dimensions: int) -> ModelVariable:
    categories = _items(entry, "categories", dict)
    _require(bool(categories), "categories")
    weight = _number(entry, "weight")
    _require(weight > 0, "weight")
    return ModelVariable(
        _codebook(entry, categories),
        _get(entry, "label", str),
        weight,
        _get(entry, "missing", str),
        np.array([_number(category, "frequency") for category in categories]),
        np.array([_numbers(category, "coordinates", dimensions) for category in categories]),
        np.array([_numbers(category, "coefficients", dimensions) for category in categories]),
    )


def _codebook(entry: dict[str, Any], categories: list[dict[str, Any]]) -> Codebook:
    spelling = Spelling(_get(entry, "numeric", bool), _get(entry, "fold_case", bool))
    declared: list[str | Range] = [*_items(entry, "missing_values", str)]
    declared += map(_range, _items(entry, "missing_ranges", list))
    markers = ValueSet(tuple(_items(entry, "na_values", str)))
    as_text = _get(entry, "missing_as_text", bool)
    nonpositive = _get(entry, "nonpositive_missing", bool)
    cuts, groups = _numbers(entry, "cuts"), _get(entry, "groups", list)
    _require(bool((np.diff(cuts) >= 0).all()), "cuts")
    _require(len(groups) == len(cuts) + 1 or len(groups) == len(cuts) == 0, "groups")
    _require(
        all(g is None or (type(g) is int and 0 <= g < len(categories)) for g in groups), "groups"
    )
    return Codebook(
        _get(entry, "name", str),
        tuple(_get(category, "category", str) for category in categories),
        tuple(_get(category, "label", str) for category in categories),
        GapRules(markers, ValueSet(tuple(declared), spelling.fold_case, as_text), nonpositive),
        GAPS,
        spelling,
        {
            key: k
            for k, category in enumerate(categories)
            for key in _items(category, "values", str)
        },
        tuple(cuts.tolist()),
        tuple(UNKNOWN if group is None else group for group in groups),
        _get(entry, "indicator", bool),
    )


def _range(ends: list[Any]) -> Range:
    _require(len(ends) == 2 and all(e is None or _is_number(e) for e in ends), "missing_ranges")
    return Range(
        -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]
    )


def _get(entry: dict[str, Any], key: str, kind: type[T]) -> T:
    _require(type(value := entry.get(key)) is kind, key)
    return value  # type: ignore[return-value]


def _items(entry: dict[str, Any], key: str, kind: type[T]) -> list[T]:
    _require(all(type(item) is kind for item in _get(entry, key, list)), key)
    return list(entry[key])


def _number(entry: dict[str, Any], key: str) -> float:
    _require(_is_number(entry.get(key)), key)
    return float(entry[key])


def _numbers(entry: dict[str, Any], key: str, count: int | None = None) -> Vector:
    values = _get(entry, key, list)
    _require(all(map(_is_number, values)) and count in (None, len(values)), key)
    return np.array(values, float)


def _is_number(value: object) -> bool:
    return isinstance(value, float | int) and not isinstance(value, bool) and math.isfinite(value)


def _require(condition: bool, key: str) -> None:
    if not condition:
        raise ValueError(f"its {quoted(key)} is missing or wrong")
