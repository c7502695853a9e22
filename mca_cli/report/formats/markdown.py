"""Markdown with pipe tables, which GitHub, pandoc and Quarto all read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import indent
from typing import BinaryIO

from mca_cli.report.advice import advice_of, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.layout import Label, Layout, layouts
from mca_cli.report.opening_summary import summary
from mca_cli.report.options import Options
from mca_cli.report.safe_text import harmless
from mca_cli.report.table import Table

_MARKUP = re.compile(r"[\\`*_\[\]<>|&$~^#@]")


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    for index, analysis in enumerate(analyses):
        stream.write(b"\n" if index else b"")
        for text in _report(analysis, options):
            stream.write(text.encode())


def _report(analysis: Analysis, options: Options) -> Iterator[str]:
    yield f"# {_escaped(analysis.title)}\n"
    if analysis.is_paper:
        yield from _paper(analysis, options)
        return
    for text in analysis.notes.preface:
        yield f"\n{'- ' * text.startswith('  ')}{_escaped(text.strip())}\n"
    for warning in analysis.warnings:
        yield f"\n> **Warning:** {_escaped(warning)}\n"
    yield from _advice(analysis)
    if analysis.opens_with_summary:
        yield "\n## Summary\n"
        for topic, text in summary(analysis):
            yield f"\n**{_escaped(topic)}.** {_escaped(text)}\n"
    for table in analysis.tables():
        for blocks in layouts(table.grids()):
            yield from _table(blocks, options.decimals)


def _paper(analysis: Analysis, options: Options) -> Iterator[str]:
    from mca_cli.report.paper.outline import Lines, Section, outline

    for part in outline(analysis):
        match part:
            case Section(title):
                yield f"\n## {title}\n"
            case Statement(topic, text):
                lead = f"**{_escaped(topic)}.** " if topic else ""
                yield f"\n{lead}{_escaped(text)}\n"
            case Lines(text):
                yield f"\n{indent(text, ' ' * 4)}\n"
            case Table():
                for blocks in layouts(part.grids()):
                    yield from _table(blocks, options.decimals, "###")


def _advice(analysis: Analysis) -> Iterator[str]:
    for number, (_, message, remedy) in enumerate(advice_of(analysis)):
        yield "\n" if number else "\n## Advice\n\n"
        yield f"{_escaped(message)}\n"
        if remedy:  # indented, since a name in it could close a fence
            yield f"\n{remedy_lead(analysis)}\n\n{indent(remedy, ' ' * 4)}\n"


def _table(blocks: Iterable[Layout], decimals: int, level: str = "##") -> Iterator[str]:
    for layout in blocks:
        if not layout.continued:
            yield f"\n{level} {_marked(layout.title)}\n\n"
            yield _line(_headings(layout))
            yield _line("--:" if numeric else ":--" for numeric in layout.numeric)
        columns = [_escaped_column(column) for column in layout.texts(decimals)]
        for row in layout.totals:
            for column in columns[: len(layout.stubs)]:
                column[row] = column[row] and f"**{column[row]}**"
        for row, strong in layout.strong:
            columns[strong][row] = columns[strong][row] and f"**{columns[strong][row]}**"
        for (row, stub), marks in layout.marks.items():
            columns[stub][row] += _superscript(marks)
        yield "".join(map(_line, zip(*columns, strict=True)))
    for note, letter in layout.footnotes.items():
        yield f"\n{_superscript(letter)} {_escaped(note)}\n"


def _headings(layout: Layout) -> list[str]:
    """Markdown has no spans, so each column names the headings over it."""
    paths: list[list[str]] = [[] for _ in layout.numeric]
    for span in sorted(layout.spans, key=lambda span: span.top):
        for path in paths[span.left : span.right]:
            path.append(_marked(span.label))
    return [": ".join(filter(None, path)) for path in paths]


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def _marked(label: Label) -> str:
    return _escaped(label.text) + _superscript(label.marks)


def _superscript(marks: str) -> str:
    return marks and f"<sup>{marks}</sup>"


def _escaped_column(texts: list[str]) -> list[str]:
    return list(map(_escaped, texts)) if _MARKUP.search("".join(texts)) else texts


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", harmless(text))
