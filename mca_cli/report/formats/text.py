"""The report for a terminal or a plain text file."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

from mca_cli.report.advice import advice_of, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.formats.text_grid import BOLD, Page, table_text
from mca_cli.report.formats.text_map import text_map
from mca_cli.report.layout import layouts
from mca_cli.report.opening_summary import summary
from mca_cli.report.options import Options
from mca_cli.report.safe_text import harmless, width_of, wrapped
from mca_cli.report.table import Table

_USUAL_WIDTH = 80
_LEAST_WIDTH = 40


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    page = Page(max(options.width or _USUAL_WIDTH, _LEAST_WIDTH), options.colour)
    for index, analysis in enumerate(analyses):
        stream.write(b"\n\n" if index else b"")
        for text in _report(analysis, page, options):
            stream.write(text.encode())


def _report(analysis: Analysis, page: Page, options: Options) -> Iterator[str]:
    title = wrapped(harmless(analysis.title), page.width)
    for line in [*title, "═" * max(map(width_of, title))]:
        yield page.styled(line, BOLD) + "\n"
    if analysis.is_paper:
        yield from _paper(analysis, page, options)
        return
    yield from (line + "\n" for line in _opening(analysis, page))
    if analysis.opens_with_summary:
        yield from (line + "\n" for line in _summary(analysis, page))
    for table in analysis.tables():
        for blocks in layouts(table.grids()):
            yield "\n"
            yield from table_text(blocks, page, options.decimals)
    if options.text_map:
        yield from (line + "\n" for line in text_map(analysis, page))


def _paper(analysis: Analysis, page: Page, options: Options) -> Iterator[str]:
    from mca_cli.report.paper.outline import Lines, Section, outline

    for part in outline(analysis):
        match part:
            case Section(title):
                yield f"\n{page.styled(title, BOLD)}\n{'─' * len(title)}\n"
            case Statement():
                yield "".join(f"\n{line}" for line in wrapped(part.in_full, page.width)) + "\n"
            case Lines(text):
                yield "".join(f"\n    {line}" for line in text.splitlines()) + "\n"
            case Table():
                for blocks in layouts(part.grids()):
                    yield "\n"
                    yield from table_text(blocks, page, options.decimals)
    if options.text_map:
        yield from (line + "\n" for line in text_map(analysis, page))


def _summary(analysis: Analysis, page: Page) -> Iterator[str]:
    yield from ["", page.styled("Summary", BOLD)]
    for topic, text in summary(analysis):
        yield from _item(f"{topic}. {text}", page)


def _item(text: str, page: Page) -> list[str]:
    first, *rest = wrapped(harmless(text), page.width - 2)
    return [f"• {first}", *(f"  {line}" for line in rest)]


def _opening(analysis: Analysis, page: Page) -> Iterator[str]:
    """The preface and the advice. YAML is never wrapped, so that it can be copied."""
    for text in analysis.notes.preface:
        if text.startswith("  mca "):  # a command, to be pasted whole
            yield harmless(text)
        elif text.startswith("  "):  # an item of a list
            first, *rest = wrapped(harmless(text.strip()), page.width - 4)
            yield from [f"  {first}", *(f"    {line}" for line in rest)]
        else:
            yield from ["", *wrapped(harmless(text), page.width)]
    for number, (_, message, remedy) in enumerate(advice_of(analysis)):
        yield from [""] if number else ["", page.styled("Advice", BOLD)]
        yield from _item(f"{message} {remedy_lead(analysis)}" if remedy else message, page)
        yield from (f"    {line}" for line in remedy.splitlines())
