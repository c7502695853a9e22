"""A variable of a model as JSON. A key that version 1 lacks is written only where it is needed."""

from dataclasses import replace

import numpy as np

from mca_cli.models.file.codebook_json import Entry, read_codebook, written_codebook
from mca_cli.models.file.json_fields import get, items, number, numbers, require
from mca_cli.models.model import ModelVariable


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
    return entry | coding


def read_variable(entry: Entry, dimensions: int) -> ModelVariable:
    book, categories = read_codebook(entry), items(entry, "categories", dict)
    weight = number(entry, "weight")
    require(weight > 0, "weight")
    if "steps" in entry:
        from mca_cli.models.file.step_json import read_step

        book = replace(book, steps=tuple(map(read_step, items(entry, "steps", dict))))
        require(bool(book.steps) and book.steps[-1].name == book.name, "steps")
    return ModelVariable(
        book,
        get(entry, "label", str),
        weight,
        get(entry, "missing", str),
        np.array([number(category, "frequency") for category in categories]),
        np.array([numbers(category, "coordinates", dimensions) for category in categories]),
        np.array([numbers(category, "coefficients", dimensions) for category in categories]),
    )
