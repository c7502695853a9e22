"""The Case Processing Summary."""

from mca_cli.blocks.selection import CaseCounts, Count
from mca_cli.report.table import Grid, Heading, Row, Table, table_of

_TITLE = "Case Processing Summary"


def case_processing(counts: CaseCounts) -> Table:
    statuses = {
        "complete": counts.complete,
        "with_missing": counts.with_missing,
        "supplementary": counts.supplementary + counts.unanswered,
        "excluded": counts.excluded,
    }
    block = {
        "status": list(statuses),
        "cases": [count.cases for count in statuses.values()],
        "weighted": [count.weighted for count in statuses.values()],
    }
    return table_of("case_processing", _TITLE, block, lambda: [_grid(counts)])


def _grid(counts: CaseCounts) -> Grid:
    supplementary = counts.supplementary + counts.unanswered
    total = counts.total
    weighted = any(c.weighted != c.cases for c in (counts.complete, counts.with_missing, total))

    def row(label: str, count: Count, total: bool = False, note: str | None = None) -> Row:
        return Row((label,), [count.cases, count.weighted][: 1 + weighted], total, note)

    blank = counts.unanswered.cases
    unanswered = f"Includes {blank:,} with no valid answer, and so no scores." if blank else None
    rows = [
        row("Valid Active Cases", counts.complete),
        row("Active Cases with Missing Values", counts.with_missing),
        row("Supplementary Cases", supplementary, note=unanswered),
    ]
    if counts.excluded.cases:
        rows.append(row("Excluded Cases", counts.excluded, note=_reasons(counts)))
    rows += [row("Total", total, True), row("Cases Used in Analysis", counts.active, True)]
    headings = [Heading(("Cases",), "count"), Heading(("Weighted",), "count")]
    return Grid(_TITLE, ("",), headings[: 1 + weighted], rows)


def _reasons(counts: CaseCounts) -> str:
    reasons = {
        "by the filter": counts.filtered,
        "for a weight that is zero, negative or empty": counts.weightless,
        "listwise, for missing values": counts.listwise,
        "outside the class": counts.outside,
        "for too few answers": counts.few_answers,
    }
    parts = [f"{count.cases:,} {reason}" for reason, count in reasons.items() if count.cases]
    return f"Excluded: {'; '.join(parts)}."
