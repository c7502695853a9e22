"""Gathers what the templates show."""

import base64
import io
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import BinaryIO, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from mca_cli.report.advice import Shown, advice_of, remedy_lead
from mca_cli.report.analysis import Analysis, Statement
from mca_cli.report.figures import svg
from mca_cli.report.figures.base.style import house_style
from mca_cli.report.figures.gallery import draw_gallery
from mca_cli.report.formats.csv import write_table
from mca_cli.report.html.grid import grid_html, label_html
from mca_cli.report.layout import Label, abridged
from mca_cli.report.opening_summary import Provenance, provenance, subtitle, summary
from mca_cli.report.options import Options
from mca_cli.report.paper import outline
from mca_cli.report.safe_text import distinct, harmless
from mca_cli.report.table import Table
from mca_cli.spec.author import Report

# Of one table. They keep a page quick to open, whatever the size of the data.
_MOST_ROWS = 1_000
_MOST_CELLS = 20_000


class _Figure(NamedTuple):
    id: str
    title: str
    caption: str
    image: Markup


class _Grid(NamedTuple):
    id: str
    title: str
    html: Markup


class _Section(NamedTuple):
    id: str
    name: str
    title: str
    heading: Markup  # a lone grid's title stands here, with its footnote letters
    grids: list[_Grid]
    note: str | None
    csv: str | None  # in base 64


class _Report(NamedTuple):
    id: str
    title: str
    subtitle: str
    preface: list[tuple[bool, list[str]]]  # runs of paragraphs, and of the items of a list
    advice: list[Shown]
    remedy_lead: str
    summary: list[Statement]
    warnings: list[str]
    figures: list[_Figure]
    sections: list[_Section]
    provenance: Provenance
    is_paper: bool = False


class _Paper(NamedTuple):
    id: str
    title: str
    parts: list[tuple[str, str, object]]  # each with its kind and its id
    is_paper: bool = True


def write(analyses: Sequence[Analysis], stream: BinaryIO, options: Options) -> None:
    stream.write(_filled("page.html", analyses, options).encode())


def fragment(analyses: Sequence[Analysis]) -> str:
    """The report for a notebook: no script, and styles that reach nothing outside it."""
    return _filled("fragment.html", analyses, Options())


def _filled(template: str, analyses: Sequence[Analysis], options: Options) -> str:
    reports = [
        (_paper if analysis.is_paper else _report)(analysis, f"a{number}", options)
        for number, analysis in enumerate(analyses, 1)
    ]
    style = _house_style(analyses[0].spec.report) if analyses else ""
    page = _templates().get_template(template)
    return page.render(reports=reports, asset=_asset, house_style=style)


def _house_style(report: Report) -> Markup:
    rules = ""
    if report.font:
        rules += f"font-family: {svg.font_list(report.font)}; "
    if report.colors:
        rules += f"--accent: {report.colors[0]}; "
    return Markup(rules and f".mca-report {{ {rules}}}\n")


def _paper(analysis: Analysis, id: str, options: Options) -> _Paper:
    parts: list[tuple[str, str, object]] = []
    charts = draw_gallery(analysis, f"{id}-figure-").charts
    for number, part in enumerate(outline.outline(analysis, charts)):
        own = f"{id}-part-{number}"
        match part:
            case outline.Section():
                parts.append(("section", own, part))
            case Statement(topic, text):
                parts.append(("paragraph", own, Statement(topic, harmless(text))))
            case outline.Lines():
                parts.append(("lines", own, part))
            case outline.Figure(title, chart):
                figure = _Figure(chart.name, title, chart.caption, Markup(svg.inline(chart)))
                parts.append(("figure", chart.name, figure))
            case Table():
                parts.append(("table", own, _section(part, own, options)))
    return _Paper(id, harmless(analysis.title), parts)


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader("mca_cli.report", "html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def _asset(name: str) -> Markup:
    return Markup(files("mca_cli.report.html").joinpath(name).read_text("utf-8"))


def _report(analysis: Analysis, id: str, options: Options) -> _Report:
    with house_style():
        gallery = draw_gallery(analysis, f"{id}-figure-")
        figures = [
            _Figure(c.name, c.title, c.caption, Markup(svg.inline(c))) for c in gallery.charts
        ]
    tables = analysis.tables()
    ids = distinct([f"{id}-{table.name}" for table in tables], "{}-copy{}")
    sections = [_section(table, id, options) for table, id in zip(tables, ids, strict=True)]
    return _Report(
        id=id,
        title=harmless(analysis.title),
        subtitle=subtitle(analysis),
        preface=_preface(analysis),
        advice=advice_of(analysis),
        remedy_lead=remedy_lead(analysis),
        summary=summary(analysis),
        warnings=[harmless(warning) for warning in [*analysis.warnings, *gallery.notes]],
        figures=figures,
        sections=[section for section in sections if section.grids],
        provenance=provenance(analysis),
    )


def _preface(analysis: Analysis) -> list[tuple[bool, list[str]]]:
    runs = groupby(analysis.notes.preface, lambda text: text.startswith("  "))
    return [(listed, [harmless(text.strip()) for text in texts]) for listed, texts in runs]


def _section(table: Table, id: str, options: Options) -> _Section:
    layouts, note = abridged(table.grids(), _MOST_ROWS, _MOST_CELLS)
    title = harmless(table.title)
    grids = [
        _Grid(f"{id}-{number}", layout.title.text, grid_html(layout, options))
        for number, layout in enumerate(layouts, 1)
    ]
    heading = label_html(layouts[0].title if len(layouts) == 1 else Label(title))
    return _Section(
        id=id,
        name=table.name,
        title=title,
        heading=Markup(heading),
        grids=grids,
        note=note,
        csv=_csv(table),
    )


def _csv(table: Table) -> str | None:
    """The table at full precision, unless it would swell the page."""
    blocks = []
    cells = 0
    for block in table.blocks():
        cells += len(block[table.columns[0]]) * len(table.columns)
        if cells > _MOST_CELLS:
            return None
        blocks.append(block)
    stream = io.BytesIO()
    write_table(replace(table, blocks=lambda: blocks), stream)
    return base64.b64encode(stream.getvalue()).decode()
