"""Running the pending transformations.

SPSS holds them back until a command reads the cases, and then takes one case at a time through
all of them. Here each works on whole columns instead, which is the same unless a case looks back
at those before it. Then the pass is repeated, looking back at the previous attempt, until nothing
changes: each attempt settles at least one more case, and usually all of them.
"""

import numpy as np

from mca_cli.arrays import Integers, Mask, Vector
from mca_cli.errors import quoted
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, Values, blank, choose, constant, same
from mca_cli.limits import CARRY_CASES
from mca_cli.syntax.dataset import ScriptData, ScriptVariable


class DataPass:
    def __init__(self, dataset: ScriptData, previous: "DataPass | None" = None) -> None:
        self.count = len(dataset.rows)
        self.kept: Mask = np.ones(self.count, bool)  # by SELECT IF
        self.active: Mask = self.kept  # in the current branch of DO IF
        self.branches: list[tuple[Mask, Mask]] = []  # for each DO IF: active outside, undecided
        self.written: dict[ScriptVariable, Values] = {}
        self.looked_back: Token | None = None
        self._dataset = dataset
        self._earlier_kept = previous.kept if previous else self.kept
        self._earlier_written = previous.written if previous else {}

    def read(self, variable: ScriptVariable) -> Values:
        """The values at this point of the pass, user-missing ones as they are."""
        if variable in self.written:
            return self.written[variable]
        if variable.is_scratch:  # starts as the case before left it
            assert variable.changed_by is not None
            self.looked_back = variable.changed_by.start
            return self._earlier(variable, np.arange(self.count) - 1, "" if variable.width else 0)
        return self._dataset.values(variable)

    def write(
        self, variable: ScriptVariable, values: Values, at: Token, where: Mask | None = None
    ) -> None:
        where = self.active if where is None else self.active & where
        if isinstance(values, Texts) != isinstance(self._dataset.values(variable), Texts):
            raise at.error(
                f"{quoted(variable.name)} is numeric and cannot take a string. "
                "Declare a new variable with STRING first."
                if isinstance(values, Texts)
                else f"{quoted(variable.name)} is a string variable and cannot take a number."
            )
        if isinstance(values, Texts):
            values = values.map(lambda text: text[: variable.width].rstrip())
        if not where.all():
            values = choose(where, values, self.read(variable))
        self.written[variable] = values

    def case_numbers(self, at: Token) -> Vector:
        """$CASENUM, which counts only the cases that were kept."""
        self.looked_back = at
        return np.asarray(np.cumsum(self._earlier_kept) - self._earlier_kept + 1, float)

    def lag(self, variable: ScriptVariable, distance: int, at: Token) -> Values:
        """The final values of the case that was kept `distance` cases earlier."""
        ranks = self.case_numbers(at).astype(np.intp) - 1 - distance
        cases = np.append(np.flatnonzero(self._earlier_kept), -1)[np.maximum(ranks, -1)]
        return self._earlier(variable, cases, blank(self._dataset.values(variable)))

    def _earlier(
        self, variable: ScriptVariable, cases: Integers, before_first: float | str
    ) -> Values:
        final = self._earlier_written.get(variable, self._dataset.values(variable))
        return choose(cases >= 0, final[cases], constant(before_first, self.count))

    def is_settled(self) -> bool:
        """Whether this attempt ended as the one that it looked back at."""
        return np.array_equal(self.kept, self._earlier_kept) and all(
            variable in self._earlier_written and same(values, self._earlier_written[variable])
            for variable, values in self.written.items()
        )


def execute(dataset: ScriptData) -> None:
    if dataset.pending:
        done = _settle(dataset)
        dataset.pending = []
        for variable, values in done.written.items():
            variable.values = values
        if not done.kept.all():
            dataset.take(np.flatnonzero(done.kept))
    dataset.arrange([variable for variable in dataset.variables if not variable.is_scratch])


def _settle(dataset: ScriptData) -> DataPass:
    attempt = None
    for _ in range(CARRY_CASES + 2):
        attempt = DataPass(dataset, attempt)
        with np.errstate(all="ignore"):  # what has no result is system-missing
            for transformation in dataset.pending:
                transformation(attempt)
        if attempt.looked_back is None or attempt.is_settled():
            return attempt
    assert attempt is not None and attempt.looked_back is not None
    raise attempt.looked_back.unsupported(
        f"a result that is handed from case to case more than {CARRY_CASES} times",
        "To select by $CASENUM or LAG, COMPUTE a variable and EXECUTE first.",
    )
