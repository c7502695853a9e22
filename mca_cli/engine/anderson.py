"""Anderson's acceleration, for an iteration x ← g(x) that creeps towards its fixed point."""

from collections import deque

import numpy as np

from mca_cli.arrays import Matrix

_DEPTH = 5


class Extrapolator:
    """Of the last few results g(x), the mixture whose steps g(x) − x cancel best."""

    def __init__(self, near: float) -> None:
        """It waits for steps below `near`: from afar it could head for an unstable fixed point."""
        self._near = near
        self._past: deque[tuple[Matrix, Matrix]] = deque(maxlen=_DEPTH)

    def __call__(self, result: Matrix, step: Matrix) -> Matrix:
        if self._past and np.linalg.norm(step) > np.linalg.norm(self._past[-1][1]):
            self._past.clear()
        if np.abs(step).max() > self._near:
            return result
        self._past.append((result, step))
        gram = np.array([[np.vdot(a, b) for _, a in self._past] for _, b in self._past])
        gram += 1e-12 * np.diag(gram.diagonal())
        shares = np.linalg.solve(gram, np.ones(len(gram)))
        shares /= shares.sum()
        return np.asarray(sum(s * past for s, (past, _) in zip(shares, self._past, strict=True)))
