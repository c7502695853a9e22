"""A variable of a model as JSON. A key that version 1 lacks is written only where it is needed."""

from dataclasses import replace

import numpy as np

from mca_cli.models.file.codebook_json import read_codebook, written_codebook
from mca_cli.models.file.json_fields import Entry, get, items, number, numbers, require
from mca_cli.models.model import ModelVariable
from mca_cli.models.new_amounts import AmountScale


def written_variable(variable: ModelVariable) -> Entry:
    book = variable.codebook
    entry = {"name": book.name, "label": variable.label, "weight": variable.weight}
    entry["missing"] = variable.missing
    if variable.missing == "exclude":
        entry["fills_gaps"] = True
    if book.steps:
        from mca_cli.models.file.step_json import written_step

        entry["steps"] = list(map(written_step, book.steps))
    coding = written_codebook(book)
    for k, category in enumerate(coding["categories"]):
        category["frequency"] = float(variable.frequencies[k])
        category["coordinates"] = variable.coordinates[k].tolist()
        category["coefficients"] = variable.coefficients[k].tolist()
    entry |= coding
    if variable.stated_gap is not None:
        entry["gap"] = variable.stated_gap.tolist()
    if variable.non_answers:
        entry["non_answers"] = list(variable.non_answers)
    if variable.scale:
        entry["scale"] = variable.scale.to_json()
    return entry


def read_variable(entry: Entry, dimensions: int) -> ModelVariable:
    gap = numbers(entry, "gap", dimensions) if "gap" in entry else None
    book = read_codebook(entry)
    categories = items(entry, "categories", dict)
    weight = number(entry, "weight")
    require(weight > 0, "weight")
    if "steps" in entry:
        from mca_cli.models.file.step_json import read_step

        book = replace(book, steps=tuple(map(read_step, items(entry, "steps", dict))))
        require(bool(book.steps) and book.steps[-1].name == book.name, "steps")
    return ModelVariable(
        codebook=book,
        label=get(entry, "label", str),
        weight=weight,
        missing=get(entry, "missing", str),
        frequencies=np.array([number(each, "frequency") for each in categories]),
        coordinates=np.array([numbers(each, "coordinates", dimensions) for each in categories]),
        coefficients=np.array([numbers(each, "coefficients", dimensions) for each in categories]),
        stated_gap=gap,
        non_answers=tuple(items(entry, "non_answers", str)) if "non_answers" in entry else (),
        scale=AmountScale.read(get(entry, "scale", dict)) if "scale" in entry else None,
    )
