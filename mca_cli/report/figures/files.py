"""Figures as files, each with its title and caption."""

from collections.abc import Sequence
from pathlib import Path

from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.figures import svg
from mca_cli.report.figures.gallery import draw_gallery


def write_plots(analyses: Sequence[Analysis], folder: Path, format: str, outputs: Outputs) -> None:
    """Write a file for each figure, as svg, png or pdf."""
    for number, analysis in enumerate(analyses, 1):
        prefix = f"{number}-" if len(analyses) > 1 else ""
        for chart in draw_gallery(analysis, prefix, own_fonts=format != "svg").charts:
            image = svg.standalone(chart) if format == "svg" else chart.image(format, True)
            with outputs.file(folder / f"{chart.name}.{format}") as staged:
                staged.write_bytes(image)
