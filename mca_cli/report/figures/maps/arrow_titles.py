"""What stands at the tip of a variable's arrow."""

from mca_cli.report.figures.base.request import FigureRequest
from mca_cli.report.naming.variable_names import ShownVariable


def arrow_title(request: FigureRequest, variable: ShownVariable) -> str:
    """The arrow of a reversed item points away from what its wording says."""
    options = request.analysis.spec.variables
    is_reversed = any(each.reverse and each.name == variable.name for each in options)
    return request.short_title(variable) + (" (reversed)" if is_reversed else "")
