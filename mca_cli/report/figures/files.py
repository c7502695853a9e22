"""Figures as files, each with its title and caption."""

from collections.abc import Sequence
from pathlib import Path

from mca_cli.outputs import Outputs
from mca_cli.report.analysis import Analysis
from mca_cli.report.figures import svg
from mca_cli.report.figures.gallery import draw_gallery


def write_plots(
    analyses: Sequence[Analysis], folder: Path, format: str, outputs: Outputs
) -> list[str]:
    """Write a file for each figure, as svg, png or pdf, and return any warnings."""
    warnings = []
    for number, analysis in enumerate(analyses, 1):
        gallery = draw_gallery(analysis, f"{number}-" if len(analyses) > 1 else "")
        warnings += gallery.notes + ([] if format == "svg" else gallery.font_notes())
        for chart in gallery.charts:
            image = svg.standalone(chart) if format == "svg" else chart.image(format, True)
            with outputs.file(folder / f"{chart.name}.{format}") as staged:
                staged.write_bytes(image)
    return warnings
