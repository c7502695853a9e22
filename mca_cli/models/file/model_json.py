"""A model as JSON. docs/models.md describes the format, and every version must stay readable."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

from mca_cli import limits
from mca_cli.coding.waves import Wordings
from mca_cli.errors import DataError
from mca_cli.fitting.fit import ModelPart
from mca_cli.models.file.json_fields import Entry, get, is_number, items, number, numbers, require
from mca_cli.models.file.variable_json import read_variable, written_variable
from mca_cli.models.imputation_rule import ImputationRule
from mca_cli.models.model import Model
from mca_cli.spec import normalization
from mca_cli.spec.case_id import JointId, id_of
from mca_cli.spec.model import Distance, Method
from mca_cli.version import __version__

FORMAT = "mca-model"
VERSION = 3

# From a follow-up's entry, and the model's number of dimensions. A wrong entry is a ValueError.
PartReader = Callable[[Entry, int], ModelPart]

# A key is written only where it is needed, and a model has the lowest version that knows all of its
# keys, so that an older release refuses what it would misread. Version 2 has all the others.
_THIRD_KEYS = {"min_answers", "names", "aliases", "synonyms"}
_THIRD_VARIABLE_KEYS = {"scale"}
_THIRD_INDEX_KEYS = {"name", "areas"}
_FIRST_KEYS = {
    "format",
    "version",
    "program",
    "title",
    "method",
    "distance",
    "normalization",
    "id",
    "inertias",
    "offset",
    "variables",
}
_FIRST_VARIABLE_KEYS = {
    "name",
    "label",
    "weight",
    "indicator",
    "numeric",
    "fold_case",
    "missing",
    "na_values",
    "missing_values",
    "missing_as_text",
    "missing_ranges",
    "nonpositive_missing",
    "cuts",
    "groups",
    "categories",
}
_FIRST_CATEGORY_KEYS = {"category", "label", "values", "frequency", "coordinates", "coefficients"}


def to_json(model: Model) -> str:
    document: Entry = {
        "format": FORMAT,
        "version": VERSION,
        "program": f"mca {__version__}",
        "title": model.title,
        "method": model.method,
        "distance": model.distance,
        "normalization": model.normalization,
        "id": model.id.columns if isinstance(model.id, JointId) else model.id,
        "inertias": model.inertias.tolist(),
        "offset": model.offset.tolist(),
        "variables": [written_variable(variable) for variable in model.variables],
    }
    if model.analysis:
        document["analysis"] = model.analysis
    if model.min_answers:
        document["min_answers"] = model.min_answers
    document |= {key: value for key, value in vars(model.wordings).items() if value}
    for key, part in model.parts.items():
        document[key] = part.to_json()
    if model.imputation:
        document["imputation"] = model.imputation.to_json()
    document["version"] = _lowest_version(document)
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _lowest_version(document: Entry) -> int:
    if isinstance(document["id"], tuple) or _THIRD_INDEX_KEYS & set(document.get("index", ())):
        return 3
    if _fits_version_1(document):
        return 1
    of_variables = set().union(*document["variables"])
    return 3 if _THIRD_KEYS & set(document) or _THIRD_VARIABLE_KEYS & of_variables else 2


def _fits_version_1(document: dict[str, Any]) -> bool:
    variables = document["variables"]
    categories = [category for variable in variables for category in variable["categories"]]
    return (
        set(document) <= _FIRST_KEYS
        and set().union(*variables) <= _FIRST_VARIABLE_KEYS
        and set().union(*categories) <= _FIRST_CATEGORY_KEYS
    )


def read_model_file(path: Path, part_readers: Mapping[str, PartReader]) -> Model:
    """`read_model` in followups/catalogue.py calls this with the readers of all follow-ups."""
    document = _load_json(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{path} is not a model of mca, or is damaged. Save one with `save.model`.")
    try:
        version = get(document, "version", int)
        if version > VERSION:
            raise DataError(
                f"{path} is a model of version {version}, newer than version {VERSION} that "
                f"mca {__version__} reads. Upgrade mca."
            )
        require(version >= 1, "version")
        return read_document(document, part_readers)
    except (ValueError, OverflowError) as error:
        raise DataError(f"{path} is damaged: {error}. Save the model again.") from error


def _load_json(path: Path) -> Any:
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
        fault = "damaged" if path.suffix == ".json" else "not a model"
        raise DataError(
            f"{path} is {fault}: it is not valid "
            f"JSON ({error}). Give a file written by `save.model`, before the data."
        ) from error


def read_document(document: Entry, part_readers: Mapping[str, PartReader]) -> Model:
    inertias = numbers(document, "inertias")
    dimensions = len(inertias)
    variables = [read_variable(entry, dimensions) for entry in items(document, "variables", dict)]
    require(dimensions > 0, "inertias")
    require(len({variable.codebook.indicator for variable in variables}) == 1, "variables")
    require(document.get("method") in get_args(Method), "method")
    require(document.get("distance") in get_args(Distance), "distance")
    scaling = document.get("normalization")
    require(is_number(scaling) or scaling in (None, *normalization.MULTIPLE), "normalization")
    title = get(document, "title", str) if document.get("title") else None
    if isinstance(document.get("id"), list):
        id = id_of(items(document, "id", str))
    else:
        id = get(document, "id", str) if document.get("id") else None
    parts = {
        key: read_part(get(document, key, dict), dimensions)
        for key, read_part in part_readers.items()
        if key in document
    }
    analysis = get(document, "analysis", str) if "analysis" in document else None
    imputation = None
    if "imputation" in document:
        rows = sum(len(variable.frequencies) + 1 for variable in variables)
        imputation = ImputationRule.read(document, rows)
    return Model(
        title=title,
        method=document["method"],
        distance=document["distance"],
        normalization=scaling,
        id=id,
        inertias=inertias,
        offset=numbers(document, "offset", dimensions),
        variables=variables,
        parts=parts,
        imputation=imputation,
        analysis=analysis,
        wordings=_read_wordings(document),
        min_answers=number(document, "min_answers") if "min_answers" in document else 0.0,
    )


def _read_wordings(document: Entry) -> Wordings:
    def lists_in(entry: Entry, key: str) -> dict[str, list[str]]:
        inside = get(entry, key, dict) if key in entry else {}
        return {name: items(inside, name, str) for name in inside}

    synonyms = get(document, "synonyms", dict) if "synonyms" in document else {}
    by_column = {name: lists_in(synonyms, name) for name in synonyms}
    return Wordings(lists_in(document, "aliases"), by_column)
