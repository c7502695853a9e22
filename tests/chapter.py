"""SPSS's algorithm as its chapter states it: dense, in object space, and slow. The yardstick."""

import numpy as np


def indicator_matrices(frame):
    """A gap is a row of zeros."""
    return [
        (frame[name].to_numpy()[:, None] == np.unique(frame[name].dropna())).astype(float)
        for name in frame
    ]


class Chapter:
    def __init__(self, frame, case_weights, variable_weights):
        self.G = indicator_matrices(frame)
        self.v, self.W = variable_weights, np.diag(case_weights)
        self.n_w, self.m_w = sum(case_weights), sum(variable_weights)
        self.D = [np.diag(case_weights @ G) for G in self.G]
        self.M = [np.diag(v * G.sum(axis=1)) for v, G in zip(self.v, self.G, strict=True)]
        self.M_star = sum(self.M)

    def quantifications(self, X):
        """Step 2."""
        return [np.linalg.inv(D) @ G.T @ self.W @ X for D, G in zip(self.D, self.G, strict=True)]

    def centred(self, Z):
        """Step 3."""
        u = np.ones((len(Z), 1))
        return Z - self.M_star @ u @ u.T @ self.W @ Z / (u.T @ self.M_star @ self.W @ u)

    def orthonormal(self, X_star):
        """Step 4, by the singular value decomposition."""
        m, w = np.diag(self.M_star)[:, None], np.diag(self.W)[:, None]
        K, _, L_t = np.linalg.svd(np.sqrt(self.m_w * w / m) * X_star, full_matrices=False)
        return np.sqrt(self.n_w * self.m_w / (m * w)) * (K @ L_t)

    def variance(self, Y):
        return sum(v * y.T @ D @ y for v, y, D in zip(self.v, Y, self.D, strict=True)) / self.n_w

    def loss(self, X, Y):
        parts = zip(self.G, Y, self.M, strict=True)
        total = sum(np.trace((X - G @ y).T @ M @ self.W @ (X - G @ y)) for G, y, M in parts)
        return total / (self.n_w * X.shape[1])

    def iterate(self, start, iterations):
        """The fit and the loss of each iteration, then the rotated scores and quantifications."""
        X, history = self.orthonormal(self.centred(self.M_star @ start)), []
        for _ in range(iterations):
            parts = zip(self.M, self.G, self.quantifications(X), strict=True)
            X = self.orthonormal(self.centred(sum(M @ G @ y for M, G, y in parts)))
            Y = self.quantifications(X)
            history.append((np.trace(self.variance(Y)) / X.shape[1], self.loss(X, Y)))
        X = X @ np.linalg.eigh(self.variance(Y)).eigenvectors[:, ::-1]
        return np.array(history), X, np.vstack(self.quantifications(X))
