"""What `mca check` says of data that fits its spec."""

from mca_cli.coding import discretize
from mca_cli.fitting.crosstab import Crosstab
from mca_cli.fitting.sample import Sample


def of_sample(sample: Sample) -> list[str]:
    coder, counts = sample.coder, sample.sums.counts
    supplementary = (counts.supplementary + counts.unanswered).cases
    lines = [
        f"{counts.total.cases:,} cases: {counts.active.cases:,} active, "
        f"{supplementary:,} supplementary, {counts.excluded.cases:,} excluded"
    ]
    for index, variable in enumerate(coder.variables):
        slots = coder.slots_of(index)
        frequencies, gaps = sample.sums.frequencies[slots], coder.gaps[slots]
        count = int((frequencies[~gaps] > 0).sum())
        facts = [variable.role, "1 category" if count == 1 else f"{count:,} categories"]
        if variable.discretize:
            facts.append(f"discretized {discretize.in_words(variable.discretize)}")
        if missing := frequencies[gaps].sum():
            facts.append(f"{missing:,.10g} missing ({variable.missing})")
        lines.append(f"  {variable.name}: {', '.join(facts)}")
    return lines


def of_table(crosstab: Crosstab) -> list[str]:
    rows, columns = crosstab.rows, crosstab.columns
    return [
        f"a table of {len(rows.categories):,} rows ({rows.name}) "
        f"by {len(columns.categories):,} columns ({columns.name})"
    ]
