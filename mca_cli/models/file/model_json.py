"""A model as JSON. docs/models.md describes the format, and every version must stay readable."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from mca_cli import limits
from mca_cli.errors import DataError
from mca_cli.models.cluster_rule import ClusterRule
from mca_cli.models.file.json_fields import get, is_number, items, numbers, require
from mca_cli.models.file.variable_json import read_variable, written_variable
from mca_cli.models.imputation_rule import ImputationRule
from mca_cli.models.index_rule import IndexRule
from mca_cli.models.model import Model, ModelVariable
from mca_cli.spec import normalization
from mca_cli.spec.model import Distance, Method
from mca_cli.version import __version__

FORMAT = "mca-model"
VERSION = 2

# The keys of version 1. Any other is written only where it is needed, and makes the model one of
# version 2, so that an older release refuses what it would misread.
_FIRST_KEYS = "format version program title method distance normalization id inertias offset"
_FIRST_VARIABLE_KEYS = (
    "name label weight indicator numeric fold_case missing na_values missing_values "
    "missing_as_text missing_ranges nonpositive_missing cuts groups"
)
_FIRST_CATEGORY_KEYS = "category label values frequency coordinates coefficients"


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
        "variables": [_written(variable) for variable in model.variables],
    }
    document |= {"analysis": model.analysis} if model.analysis else {}
    rules = {"clusters": model.clusters, "index": model.index, "imputation": model.imputation}
    document |= {key: rule.written() for key, rule in rules.items() if rule}
    document["version"] = 1 if _fits_version_1(document) else VERSION
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _written(variable: ModelVariable) -> dict[str, Any]:
    gap = variable.stated_gap
    return written_variable(variable) | ({} if gap is None else {"gap": gap.tolist()})


def _read(entry: dict[str, Any], dimensions: int) -> ModelVariable:
    gap = numbers(entry, "gap", dimensions) if "gap" in entry else None
    return replace(read_variable(entry, dimensions), stated_gap=gap)


def _fits_version_1(document: dict[str, Any]) -> bool:
    variables = document["variables"]
    categories = [category for variable in variables for category in variable["categories"]]
    return (
        set(document) <= {*_FIRST_KEYS.split(), "variables"}
        and set().union(*variables) <= {*_FIRST_VARIABLE_KEYS.split(), "categories"}
        and set().union(*categories) <= set(_FIRST_CATEGORY_KEYS.split())
    )


def read_model(path: Path) -> Model:
    document = _document(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{path} is not a model of mca, or is damaged. Save one with `save.model`.")
    try:
        if (version := get(document, "version", int)) > VERSION:
            raise DataError(
                f"{path} is a model of version {version}, newer than version {VERSION} that "
                f"mca {__version__} reads. Upgrade mca."
            )
        require(version >= 1, "version")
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


def _model(document: dict[str, Any]) -> Model:
    inertias = numbers(document, "inertias")
    variables = [_read(v, len(inertias)) for v in items(document, "variables", dict)]
    require(len(inertias) > 0, "inertias")
    require(len({variable.codebook.indicator for variable in variables}) == 1, "variables")
    require(document.get("method") in get_args(Method), "method")
    require(document.get("distance") in get_args(Distance), "distance")
    scaling = document.get("normalization")
    require(
        is_number(scaling) or scaling in (None, *normalization.MULTIPLE),
        "normalization",
    )
    title, id = (get(document, key, str) if document.get(key) else None for key in ("title", "id"))
    facts = title, document["method"], document["distance"], scaling, id
    later: dict[str, Any] = {
        key: rule.read(get(document, key, dict), len(inertias))
        for key, rule in (("clusters", ClusterRule), ("index", IndexRule))
        if key in document
    }
    if "analysis" in document:
        later["analysis"] = get(document, "analysis", str)
    if "imputation" in document:
        rows = sum(len(variable.frequencies) + 1 for variable in variables)
        later["imputation"] = ImputationRule.read(document, rows)
    return Model(*facts, inertias, numbers(document, "offset", len(inertias)), variables, **later)
