"""A model: the coding and the solution of an analysis, which place new cases on its map."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.coding.blocks import Block
from mca_cli.coding.cases import Coder
from mca_cli.coding.codebook import UNKNOWN, Codebook
from mca_cli.coding.roles import Selection
from mca_cli.coding.store import Store
from mca_cli.coding.values import GAPS, VALID
from mca_cli.coding.variables import Variable
from mca_cli.engine.projection import Projection
from mca_cli.errors import quoted
from mca_cli.fitting.fit import Fit
from mca_cli.fitting.scoring import Scorer
from mca_cli.spec.model import Distance, Method, Range


@dataclass(frozen=True)
class ModelVariable:
    """An active variable, with only the categories that active cases had."""

    codebook: Codebook
    label: str
    weight: float
    missing: str
    frequencies: Vector
    coordinates: Matrix
    coefficients: Matrix  # what each category adds to a case's normalized scores


@dataclass(frozen=True)
class Model:
    title: str | None
    method: Method
    distance: Distance
    normalization: str | float | None
    id: str | None
    inertias: Vector
    offset: Vector
    variables: list[ModelVariable]

    @staticmethod
    def of(fit: Fit) -> "Model":
        spec, projection = fit.spec, fit.scorer.projection.scaled(fit.object_scale)
        active = [index for index, v in enumerate(fit.variables) if v.role == "active"]
        variables = [_variable(fit, index, projection.coefficients) for index in active]
        offset = np.zeros(fit.dimensions) + projection.offset
        facts = spec.title, spec.method, spec.distance, spec.normalization, spec.id
        return Model(*facts, fit.solution.inertias, offset, variables)

    def coder(self) -> Coder:
        """Every new case is supplementary."""
        variables = [Variable(v.codebook, v.label, weight=v.weight) for v in self.variables]
        return Coder(variables, Selection(cases=[Range(1, 2**62)]))

    def scorer(self, coder: Coder) -> Scorer:
        answers = ~coder.gaps
        answers[answers] = np.concatenate([v.frequencies for v in self.variables]) > 0
        coefficients = np.zeros((len(answers), len(self.inertias)))
        coefficients[~coder.gaps] = np.vstack([v.coefficients for v in self.variables])
        exponent = 0.5 if self.distance == "hellinger" else 1.0
        return Scorer(Projection(coder.weights, coefficients, exponent, self.offset), answers)

    def passive_warnings(self, blocks: Store[Block]) -> list[str]:
        """On the values of new cases that are passive, where one might not expect it."""
        plain = [variable for variable in self.variables if not variable.codebook.indicator]
        imputed = [variable.codebook for variable in plain if variable.missing in ("extra", "mode")]
        unseen = self._unseen_warnings([variable.codebook for variable in plain], blocks)
        gaps = blocks.fold(partial(_gaps, imputed)) if imputed else Counter()
        if not gaps:
            return unseen
        named = ", ".join(f"{quoted(name)} ({n:,})" for name, n in gaps.most_common(8))
        return [
            *unseen,
            f"the model's own cases had their gaps imputed, but those of new cases are passive: "
            f"{named}{' and more' * (len(gaps) > 8)}. To score old and new cases alike, apply the "
            "model to both.",
        ]

    @staticmethod
    def _unseen_warnings(books: list[Codebook], blocks: Store[Block]) -> list[str]:
        counts = blocks.fold(partial(_unseen, books), "Counting values")
        warnings = []
        for book in books:
            unseen = [(text, n) for (name, text), n in counts.most_common() if name == book.name]
            named = ", ".join(f"{quoted(text)} ({n:,})" for text, n in unseen[:20])
            rest = f", and others ({sum(n for _, n in unseen[20:]):,})" if unseen[20:] else ""
            if unseen:
                warnings.append(
                    f"{quoted(book.name)} has values that the model has not seen, which are "
                    f"passive. With their numbers of cases: {named}{rest}."
                )
        return warnings


def _variable(fit: Fit, index: int, coefficients: Matrix) -> ModelVariable:
    variable, points = fit.variables[index], fit.points
    book, span = variable.codebook, points.coder.slots_of(index)
    slots = points.homes[points.variables == index]
    if book.indicator:  # it keeps its empty columns, since each row must still sum to 1
        slots = span.start + np.arange(len(book.categories))
    places = {slot - span.start: place for place, slot in enumerate(slots.tolist())}
    names = points.names(slots)
    codebook = replace(
        book,
        categories=tuple(name for _, name, _ in names),
        labels=tuple(label for _, _, label in names),
        gaps=GAPS,
        lookup={key: places[slot] for key, slot in sorted(book.lookup.items()) if slot in places},
        groups=tuple(places.get(slot, UNKNOWN) for slot in book.groups),
    )
    frequencies = points.spread(fit.problem.frequencies)[slots]
    figures = frequencies, points.spread(fit.coordinates)[slots], coefficients[slots]
    return ModelVariable(codebook, variable.label, variable.weight, variable.missing, *figures)


def _gaps(books: list[Codebook], block: Block) -> Counter[str]:
    found: Counter[str] = Counter()
    for book in books:
        column = block.columns[book.name]
        found[book.name] = int((book.rules.kinds(column) != VALID).take(column.codes).sum())
    return +found


def _unseen(books: list[Codebook], block: Block) -> Counter[tuple[str, str]]:
    found: Counter[tuple[str, str]] = Counter()
    for book in books:
        column = block.columns[book.name]
        unseen = book.entry_slots(column) == len(book.categories) + GAPS.index("unseen")
        if unseen.any():
            counts, spellings = np.bincount(column.codes, None, len(unseen)), column.spellings()
            for entry in np.flatnonzero(unseen & (counts > 0)):
                found[book.name, spellings[entry]] += int(counts[entry])
    return found
