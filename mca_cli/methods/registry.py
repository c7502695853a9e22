"""Choose the solver of a spec, and do what is the same for every method."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from mca_cli import limits
from mca_cli.engine import axes, burt
from mca_cli.errors import AnalysisError, SpecError
from mca_cli.fitting.fit import PRINTED_PRECISION, Fit
from mca_cli.methods.solver_input import Solver, SolverInput
from mca_cli.process.progress import step
from mca_cli.spec import model
from mca_cli.spec.methods import facts_of, has_levels, imputes
from mca_cli.spec.rules import scaling

Method = Callable[[SolverInput], Solver]


def checked_solver(solver_input: SolverInput) -> Solver:
    spec = solver_input.spec
    if refusal := next(scaling.of_every_variable(spec), None):
        keys, problem = refusal
        raise SpecError(f"{spec.origin.of(*keys)}: {problem}")
    if key := facts_of(spec).needs_burt:
        require_burt(solver_input, key)
    if not solver_input.points.kept.any():
        place = spec.origin.of("variables")
        raise AnalysisError(f"{place}: every active category is excluded. Keep some.")
    solver = _method(spec)(solver_input)
    solver.check()
    return solver


def _method(spec: model.Spec) -> Method:
    """A preparation changes the sample and hands it on, so it wraps the method that follows."""
    method = _base_method(spec)
    if spec.control:
        from mca_cli.methods import control

        method = partial(control.Solver, method)
    if spec.balance:
        from mca_cli.methods import balance

        method = partial(balance.Solver, method)
    if imputes(spec):
        from mca_cli.methods import imputation

        method = partial(imputation.Solver, method)
    return method


def _base_method(spec: model.Spec) -> Method:
    """The first that a spec asks for solves it. Only that one is imported."""
    if spec.distance == "hellinger":
        from mca_cli.methods import hellinger

        return hellinger.Solver
    if spec.configuration.fixed:
        from mca_cli.methods import fixed

        return fixed.Solver
    if has_levels(spec):
        from mca_cli.methods import levels

        return levels.Solver
    if spec.within:
        from mca_cli.methods import within

        return within.Solver
    from mca_cli.methods import chi_square

    return chi_square.Solver


def require_burt(solver_input: SolverInput, key: str) -> None:
    if not solver_input.problem.dense:
        raise AnalysisError(
            f"{solver_input.spec.origin.of(key)}: this `{key}` needs the whole Burt matrix, and "
            f"{int(solver_input.points.active.sum()):,} active categories are too many "
            "for one (the "
            f"limit is {limits.DENSE_CATEGORIES:,}). Remove `{key}`, or merge categories."
        )


def solve(solver: Solver) -> Fit:
    with step("Solving"):
        fit = solver.fit()
    fit.notes.warn(*_doubts(fit))
    return fit if fit.fixed else _oriented(fit)


def _oriented(fit: Fit) -> Fit:
    """The largest contributor is positive: a category or, if none is nominal, a variable."""
    values = fit.solution.values
    if values is not None and not np.isnan(values[fit.problem.kept]).any():
        from mca_cli.engine.levels import pattern

        active = [j for j, variable in enumerate(fit.variables) if variable.role == "active"]
        matrix = pattern(fit.problem, fit.solution, len(fit.variables))[active]
        names = [fit.variables[j].name for j in active]
        return fit.mirrored(axes.orientation(matrix, np.ones(len(names)), names))
    kept = np.flatnonzero(fit.problem.kept)
    keys = [fit.points.keys[point] for point in kept]
    # The root of each contribution, with the sign of the category's coordinate.
    roots = np.copysign(fit.solution.loadings, fit.solution.standard)[kept]
    copies = fit.points.coder.copies[fit.points.point_slots[kept]]
    return fit.mirrored(axes.orientation(roots, 1 / copies, keys))


def _doubts(fit: Fit) -> Iterator[str]:
    solver = fit.spec.solver
    solution = fit.solution
    error = f"may be up to {solution.error:.1g} from the optimum"
    exact = ", or set `solver.method: exact`" if solution.values is None else ""
    if not (fit.method.nested or solution.converged):
        yield f"the joint analysis had not settled after {burt.JOINT_ITERATIONS:,} iterations."
    elif not solution.converged:
        yield (
            f"the iterations stopped at their limit of {solver.max_iterations:,}, and figures "
            f"{error}. Raise `solver.max_iterations` (MAXITER){exact}."
        )
    elif solution.error > PRINTED_PRECISION and solver.convergence <= model.Solver().convergence:
        yield f"two eigenvalues are so close that figures {error}. Set `solver.method: exact`."
    if not fit.fixed and (ties := axes.tied(fit.spectrum.values[: fit.dimensions + 1])):
        pairs = ", ".join(f"{s} and {s + 1}" for s in ties[:5])
        yield f"the eigenvalues of dimensions {pairs} are tied, so their directions are arbitrary."
