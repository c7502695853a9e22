"""What `mca check` says of data that fits its spec."""

from dataclasses import replace

from mca_cli.coding.categories import discretize
from mca_cli.coding.categories.variable import Variable
from mca_cli.errors import listed
from mca_cli.fitting.sample import Sample
from mca_cli.two_way.crosstab import Crosstab


def of_sample(sample: Sample) -> list[str]:
    if sample.coder.selection.within:
        sample = sample.recoded(replace(sample.coder, only_class=True))
    coder = sample.coder
    counts = sample.sums.counts
    supplementary = (counts.supplementary + counts.unanswered).cases
    lines = [
        f"{counts.total.cases:,} cases: {counts.active.cases:,} active, "
        f"{supplementary:,} supplementary, {counts.excluded.cases:,} excluded"
    ]
    for index, variable in enumerate(coder.variables):
        slots = coder.slots_of(index)
        frequencies = sample.sums.frequencies[slots]
        gaps = coder.gaps[slots]
        count = int((frequencies[~gaps] > 0).sum())
        facts = [variable.role, "1 category" if count == 1 else f"{count:,} categories"]
        if variable.codebook.deviation:
            facts[1] = "a measurement"
        if variable.discretize:
            facts.append(f"discretized {discretize.in_words(variable.discretize)}")
        if missing := frequencies[gaps].sum():
            strategy = "exclude" if variable.excludes_gaps else variable.missing
            facts.append(f"{max(round(missing, 1), 0.1):,.10g} missing ({strategy})")
        facts += _set_aside(variable)
        lines.append(f"  {variable.name}: {', '.join(facts)}")
    return lines


def _set_aside(variable: Variable) -> list[str]:
    book = variable.codebook
    non_answers = variable.non_answers & variable.excluded
    kinds = {"non-answers excluded": non_answers, "rare ones excluded": variable.rare}
    kinds = kinds if variable.role == "active" else {}
    pairs = list(zip(book.categories, book.labels, strict=True))
    return [
        f"{kind}: {listed(labels, 4)}"
        for kind, names in (kinds | {"rare ones joined as": frozenset(variable.joined)}).items()
        if (labels := [label for name, label in pairs if name in names])
    ]


def of_table(crosstab: Crosstab) -> list[str]:
    rows = crosstab.rows
    columns = crosstab.columns
    return [
        f"a table of {len(rows.categories):,} rows ({rows.name}) "
        f"by {len(columns.categories):,} columns ({columns.name})"
    ]
