"""A trial run, which alone can tell whether an axis would be an artefact."""

from collections import Counter
from functools import cached_property

from mca_cli.data.source import Source
from mca_cli.errors import McaError
from mca_cli.report.analysis import Analysis
from mca_cli.report.category_points import Record, records
from mca_cli.spec.model import Spec

CONTRIBUTIONS = ("ctr_1", "ctr_2")


class Trial:
    """It is run when first asked, and its tables are empty if the run fails."""

    def __init__(self, spec: Spec, source: Source) -> None:
        self._spec = spec
        self._source = source

    def finds(self, kind: str) -> bool:
        """Whether the checks that every analysis has give this advice on a dimension."""
        advice = self.analysis.advice if self.analysis else ()
        return any(each.kind == kind and each.dimension for each in advice)

    @cached_property
    def cases(self) -> float:
        """The active ones, weighted."""
        rows = records(self.analysis, "case_processing") if self.analysis else []
        return sum(row["weighted"] for row in rows if row["status"] in ("complete", "with_missing"))

    @cached_property
    def categories(self) -> list[Record]:
        return records(self.analysis, "category_contributions") if self.analysis else []

    @cached_property
    def shares(self) -> list[dict[str, float]]:
        """Of each column in each dimension. The options of a list count together."""
        variables = self.analysis.spec.variables if self.analysis else ()
        columns = {variable.name: variable.split_from or variable.name for variable in variables}
        found = []
        for ctr in CONTRIBUTIONS:
            shares: Counter[str] = Counter()
            for row in self.categories:
                shares[columns.get(row["variable"]) or row["variable"]] += row.get(ctr) or 0
            found.append({name: float(share) for name, share in shares.items()})
        return found

    @cached_property
    def analysis(self) -> Analysis | None:
        from mca_cli import pipeline

        try:
            return pipeline.analyse(self._spec, self._source)
        except McaError:  # the run itself will say what is wrong
            return None
