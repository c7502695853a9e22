"""The leading eigenvalues of a symmetric matrix that is known only by its products.

SciPy's `eigsh` takes longer to import than this takes to converge on most data, and, working on
one vector at a time, it can miss a repeated eigenvalue.
"""

import numpy as np

from mca_cli.arrays import Matrix, Vector
from mca_cli.engine.problem import LinearMap

# Of the residual, against the first eigenvalue. An eigenvalue's own error is about its square.
_TOLERANCE = 1e-9
_SPARE_VECTORS = 48


def leading(
    times: LinearMap, start: Matrix, tolerance: float = _TOLERANCE
) -> tuple[Vector, Matrix]:
    """Block Lanczos with restarts: as many values, falling, as `start` has columns."""
    size, wanted = start.shape
    room = 3 * wanted + _SPARE_VECTORS
    basis, images = np.empty((2, room, size))  # in rows; `images` is the matrix times `basis`
    projected = np.zeros((room, room))
    used = 0
    residuals = start.T
    while True:
        fresh = _orthonormal(residuals, basis[:used])
        new = slice(used, used := used + len(fresh))
        basis[new] = fresh
        images[new] = times(fresh.T).T
        projected[new, :used] = images[new] @ basis[:used].T
        values, mixes = np.linalg.eigh(projected[:used, :used])
        values = values[::-1]
        mixes = np.ascontiguousarray(mixes.T[::-1])
        vectors = mixes[:wanted] @ basis[:used]
        residuals = mixes[:wanted] @ images[:used] - values[:wanted, None] * vectors
        residuals = residuals[np.linalg.norm(residuals, axis=1) > tolerance * max(values[0], 1e-3)]
        if not len(residuals) or used >= size:
            return values[:wanted], vectors.T
        if used + len(residuals) > room:  # go on from the best half
            best = mixes[: room // 2]
            used = room // 2
            basis[:used] = best @ basis[: len(mixes)]
            images[:used] = best @ images[: len(mixes)]
            projected[:used, :used] = np.diag(values[:used])


def _orthonormal(rows: Matrix, basis: Matrix) -> Matrix:
    """What the rows add to the basis. Where much cancels, a second round mends the rounding."""
    rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    for _ in range(2):
        rows = rows - (rows @ basis.T) @ basis
        lengths, mixes = np.linalg.eigh(rows @ rows.T)
        rows = (mixes[:, lengths > 1e-10] / np.sqrt(lengths[lengths > 1e-10])).T @ rows
        if lengths[0] > 0.1:
            break
    return rows
