"""Running the pending transformations to their end.

Where cases look back, by LAG, $CASENUM or a scratch variable, the pass is repeated on the outcome
of the previous attempt until it confirms that outcome. Each attempt settles at least one more
case, and usually all of them. A running total would settle only one, so it is guessed at. Since
only a confirmed outcome counts, a wrong guess costs time and nothing else.
"""

import math
from collections.abc import Sequence

import numpy as np

from mca_cli.arrays import Vector
from mca_cli.expressions.values import Texts, Values, constant, joined
from mca_cli.syntax.interpreter.case_ranges import Outcome, Piece, Stretch
from mca_cli.syntax.interpreter.data_pass import DataPass, Transformation
from mca_cli.syntax.interpreter.skipped_saves import SkippedSave
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_GUESSES = (3, 8)  # the attempts after which running values are guessed
_ATTEMPTS = 60  # on all the cases, before they are taken in pieces
_PIECE = 200  # cases, which bounds the attempts that one piece can need
_FAR = 1e150  # beyond any real value, so that a floor or a ceiling shows
_SLOPE_DECIMALS = 6  # a slope is found by subtraction, which leaves rounding noise


def execute(dataset: ScriptData) -> None:
    if dataset.pending:
        with np.errstate(all="ignore"):  # what has no result is system-missing
            whole = Stretch(dataset)
            outcome = _at_once(whole, dataset.pending) or _in_pieces(whole, dataset.pending)
        dataset.pending = []
        for variable, values in outcome.values.items():
            variable.values = values
            variable.unknown = outcome.unknown.get(variable, variable.unknown)
        dataset.unknown = dataset.unknown or outcome.unknown.get(None)
        if not outcome.kept.all():
            dataset.take(np.flatnonzero(outcome.kept))
    if dataset.limit is not None:
        dataset.take(np.arange(min(dataset.limit, len(dataset.rows))))
        dataset.limit = None
    for variable in dataset.variables:
        variable.is_left = False
    dataset.arrange([variable for variable in dataset.variables if not variable.is_scratch])


def _attempt(stretch: Stretch, pending: Sequence[Transformation], earlier: Outcome) -> DataPass:
    cases = DataPass(stretch, earlier)
    cases.run(pending)
    return cases


def _untouched(stretch: Stretch) -> Outcome:
    return Outcome(np.ones(stretch.count, bool), {}, {})


def _at_once(whole: Stretch, pending: Sequence[Transformation]) -> Outcome | None:
    outcome = _untouched(whole)
    for number in range(1, _ATTEMPTS + 1):
        cases = _attempt(whole, pending, outcome)
        outcome = cases.outcome()
        if cases.confirms(outcome):
            return outcome
        if number in _GUESSES:
            for variable in cases.unsettled(outcome):
                outcome = _guess_outcome(whole, pending, outcome, variable)
    return None


def _guess_outcome(
    whole: Stretch, pending: Sequence[Transformation], outcome: Outcome, variable: ScriptVariable
) -> Outcome:
    """The outcome if each case takes a + b x from the x before it, with an a and b of its own.

    The result may have a floor or a ceiling, as a running maximum or minimum has.
    """
    if isinstance(whole.final(variable, outcome), Texts):
        return outcome
    probes = []
    for value in (0, 1, np.nan, -_FAR, _FAR):
        assumed = {**outcome.values, variable: constant(value, whole.count)}
        cases = _attempt(whole, pending, outcome._replace(values=assumed))
        probes.append(np.array(whole.final(variable, cases.outcome())))
    rows = cases.assigned.get(variable, outcome.kept)
    guess = probes[0]
    guess[rows] = _running_values(*(probe[rows] for probe in probes))
    values = whole.carry(variable, guess, rows) if variable.is_carried else guess
    return outcome._replace(values={**outcome.values, variable: values})


def _running_values(
    zero: Vector, one: Vector, gap: Vector, low: Vector, high: Vector
) -> list[float]:
    """The values down the cases, from what each case makes of the value before it.

    Each argument has shape (cases,), and holds the results if that value is 0, 1, missing,
    -_FAR or _FAR. For a running total of 2, 5 and 1, which starts from 0:

    >>> terms = np.array([2.0, 5.0, 1.0])
    >>> _running_values(terms, terms + 1, terms + np.nan, terms - _FAR, terms + _FAR)
    [2.0, 7.0, 8.0]
    """
    is_maximum = (high == _FAR) & (low > -_FAR)
    is_minimum = (low == -_FAR) & (high < _FAR)
    is_bounded = is_maximum | is_minimum
    intercepts = np.where(is_bounded, 0, zero).tolist()
    slopes = np.where(is_bounded, 1, np.round(one - zero, _SLOPE_DECIMALS)).tolist()
    floors = np.where(is_maximum, low, -np.inf).tolist()
    ceilings = np.where(is_minimum, high, np.inf).tolist()
    terms = zip(intercepts, slopes, floors, ceilings, gap.tolist(), strict=True)
    values = []
    x = 0.0
    for a, b, floor, ceiling, after_gap in terms:
        x = after_gap if math.isnan(x) else min(max(a + b * x, floor), ceiling)
        values.append(x)
    return values


def _in_pieces(whole: Stretch, pending: Sequence[Transformation]) -> Outcome:
    """A piece needs at most an attempt for each of its cases, so the time grows with the cases."""
    done: list[tuple[Piece, Outcome]] = []
    columns: dict[ScriptVariable, Values] = {}
    unknown: dict[ScriptVariable | None, SkippedSave | None] = {}
    for start in range(0, whole.count, _PIECE):
        piece = Piece(whole, columns, range(start, min(start + _PIECE, whole.count)), done)
        outcome = _untouched(piece)
        is_settled = False
        while not is_settled:
            cases = _attempt(piece, pending, outcome)
            outcome = cases.outcome()
            is_settled = cases.confirms(outcome)
        done.append((piece, outcome))
        unknown |= {variable: save for variable, save in outcome.unknown.items() if save}
    written = dict.fromkeys(variable for _, outcome in done for variable in outcome.values)
    values = {
        variable: joined([piece.final(variable, outcome) for piece, outcome in done])
        for variable in written
    }
    return Outcome(np.concatenate([outcome.kept for _, outcome in done]), values, unknown)
