"""Figures as files, and as objects."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.figures import svg
from mca_cli.report.figures.base.chart import Chart
from mca_cli.report.figures.gallery import draw_gallery


def write_plots(
    analyses: Sequence[Analysis], folder: Path, format: str, outputs: Outputs, bare: bool = False
) -> None:
    """A file for each figure, with its title and caption; if `bare`, those go to a text file."""
    files: dict[str, bytes] = {}
    for number, analysis in enumerate(analyses, 1):
        prefix = f"{number}-" if len(analyses) > 1 else ""
        for chart in draw_gallery(analysis, prefix, own_fonts=format != "svg").charts:
            files[f"{chart.name}.{format}"] = _image(chart, format, captioned=not bare)
            if bare:
                files[f"{chart.name}.txt"] = f"{chart.title}\n{chart.caption}\n".encode()
    for name, content in files.items():
        with outputs.file(folder / name) as staged:
            staged.write_bytes(content)


def figures_of(analysis: Analysis, captioned: bool = True) -> dict[str, Figure]:
    """Each figure by its name, as a matplotlib object for a program to change, show or save."""
    charts = draw_gallery(analysis, own_fonts=True).charts
    return {chart.name: chart.release(captioned) for chart in charts}


def _image(chart: Chart, format: str, captioned: bool) -> bytes:
    return svg.standalone(chart, captioned) if format == "svg" else chart.image(format, captioned)
