"""One entry to the chi-square methods, for the analysis and for its bootstrap replicates."""

from mca_cli.engine import burt, homogeneity
from mca_cli.engine.homogeneity import Iterations
from mca_cli.engine.problem import Problem, Solution
from mca_cli.engine.spectrum import Spectrum


def solve(
    problem: Problem, spectrum: Spectrum, method: str, dimensions: int, plan: Iterations | None
) -> Solution:
    """Without a plan of iterations, the solution is read from the spectrum."""
    if method == "jca":
        return burt.joint(problem, spectrum, dimensions)
    if plan is None:
        solution = homogeneity.exact(problem, spectrum, dimensions)
    else:
        solution = homogeneity.alternate(problem, spectrum, dimensions, plan)
    if method == "burt":
        return burt.burt(problem, solution)
    return burt.adjusted(problem, solution) if method == "adjusted" else solution
