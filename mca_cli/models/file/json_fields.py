"""Checked entries of a model file. A wrong one is a ValueError that names it."""

import math
from typing import Any, TypeVar

import numpy as np

from mca_cli.arrays import Integers, Vector
from mca_cli.errors import quoted

T = TypeVar("T")
Entry = dict[str, Any]  # a JSON object, whose values are unchecked until they are asked for


def get(entry: dict[str, Any], key: str, kind: type[T]) -> T:
    value = entry.get(key)
    require(type(value) is kind, key)  # not isinstance, to which a bool is an int
    return value  # type: ignore[return-value]


def items(entry: dict[str, Any], key: str, kind: type[T]) -> list[T]:
    require(all(type(item) is kind for item in get(entry, key, list)), key)
    return list(entry[key])


def number(entry: dict[str, Any], key: str) -> float:
    require(is_number(entry.get(key)), key)
    return float(entry[key])


def numbers(entry: dict[str, Any], key: str, count: int | None = None) -> Vector:
    values = get(entry, key, list)
    require(all(map(is_number, values)) and count in (None, len(values)), key)
    return np.array(values, float)


def whole_numbers(entry: dict[str, Any], key: str, low: int, high: int) -> Integers:
    values = items(entry, key, int)
    require(all(low <= value <= high for value in values), key)
    return np.array(values, np.int64)


def is_number(value: object) -> bool:
    return isinstance(value, float | int) and not isinstance(value, bool) and math.isfinite(value)


def require(condition: bool, key: str) -> None:
    if not condition:
        raise ValueError(f"its {quoted(key)} is missing or wrong")
