#!/usr/bin/python3
"""Models as economists build them: float64 numbers of every size, and many actions in each state.

The first six repeat a few numbers or rows many times. In scatter and kernels nothing repeats.
usage: economics.py NAME OUT.npz
NAME: growth, savings, savings-tails, savings-banded, search, stock, scatter, kernels
"""
import sys
from typing import Callable, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, stats

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Model(NamedTuple):
    """QuantEcon's list of pairs: each row has a state, an action, a reward and its probabilities."""

    state: Integers
    action: Integers
    reward: Floats
    moves: sparse.csr_matrix
    discount: float


def tauchen(n: int, rho: float, sigma: float) -> tuple[Floats, Floats]:
    """Return the levels and the transition matrix of a discretised AR(1) process."""
    x = np.linspace(-3, 3, n) * sigma / np.sqrt(1 - rho**2)
    cuts = np.r_[-np.inf, (x[1:] + x[:-1]) / 2, np.inf]
    return np.exp(x), np.diff(stats.norm.cdf((cuts - rho * x[:, None]) / sigma))


def growth(n: int = 2000) -> Model:
    """Choose the next period's capital, and consume the rest of the output."""
    capital = np.linspace(1e-6, 2, n)
    consumption = capital[:, None] ** 0.65 - capital
    s, a = np.nonzero(consumption > 0)
    moves = sparse.csr_matrix((np.ones(len(s)), a, np.arange(len(s) + 1)), shape=(len(s), n))
    return Model(s, a, np.log(consumption[s, a]), moves, 0.95)


def savings(
    points: int = 500, levels: int = 7, rho: float = 0.9, sigma: float = 0.1, band: Optional[int] = None
) -> Model:
    """Choose the next period's assets, at most band points away, under a random income."""
    income, shocks = tauchen(levels, rho, sigma)
    assets = np.linspace(0, 20, points)
    n = points * levels
    cash = (1.03 * assets[:, None] + income).ravel()
    steps = np.arange(-(band or points), (band or points) + 1)
    s = np.repeat(np.arange(n), len(steps))
    a = s // levels + np.tile(steps, n)
    affordable = (a >= 0) & (a < points) & (assets[a.clip(0, points - 1)] < cash[s])
    s, a = s[affordable], a[affordable]
    successors = (a[:, None] * levels + np.arange(levels)).ravel()
    rows = (shocks[s % levels].ravel(), successors, np.arange(len(s) + 1) * levels)
    return Model(s, a, np.log(cash[s] - assets[a]), sparse.csr_matrix(rows, shape=(len(s), n)), 0.96)


def search(n: int = 500, separation: float = 0.05) -> Model:
    """Take a wage offer or wait for another. The states from n on are those with a job."""
    wage, offers = tauchen(n, 0.9, 0.2)
    work = sparse.hstack([sparse.csr_matrix(separation * offers), (1 - separation) * sparse.identity(n)])
    wait = sparse.hstack([sparse.csr_matrix(offers), sparse.csr_matrix((n, n))])
    i = np.arange(n)
    s = np.r_[i, i, n + i]
    a = np.r_[0 * i, 0 * i + 1, 0 * i]
    reward = np.r_[0 * wage, np.log(wage), np.log(wage)]
    order = np.lexsort((a, s))
    return Model(s[order], a[order], reward[order], sparse.vstack([wait, work, work]).tocsr()[order], 0.98)


def stock(capacity: int = 1000, most: int = 40) -> Model:
    """Order up to most units, against a geometric demand."""
    demand = np.arange(101)
    chance = 0.6 * 0.4**demand
    s, a = np.nonzero(np.arange(capacity + 1)[:, None] + np.arange(most + 1) <= capacity)
    successors = (np.maximum(s[:, None] - demand, 0) + a[:, None]).ravel()
    places = (np.repeat(np.arange(len(s)), len(demand)), successors)
    moves = sparse.csr_matrix((np.tile(chance, len(s)), places), shape=(len(s), capacity + 1))
    return Model(s, a, np.minimum(s[:, None], demand) @ chance - 0.2 * a - 2 * (a > 0), moves, 0.98)


def scatter(n: int = 20_000, actions: int = 25, width: int = 10) -> Model:
    """Move to a few random states, with Dirichlet probabilities that span many powers of ten."""
    rng = np.random.default_rng(1)
    s, a = np.divmod(np.arange(n * actions), actions)
    chance = rng.dirichlet(np.full(width, 0.3), len(s))
    band = n // width  # one successor from each, so that none is drawn twice
    successors = rng.integers(band, size=chance.shape) + band * np.arange(width)
    rows = (chance.ravel(), successors.ravel(), np.arange(len(s) + 1) * width)
    return Model(s, a, rng.normal(size=len(s)), sparse.csr_matrix(rows, shape=(len(s), n)), 0.95)


def kernels(n: int = 700, actions: int = 8) -> Model:
    """Steer on a line, by dense Gaussian rows whose tails reach the least floats."""
    rng = np.random.default_rng(2)
    s, a = np.divmod(np.arange(n * actions), actions)
    x = np.linspace(-1, 1, n)
    push = rng.normal(0, 0.2, len(s))
    spread = rng.uniform(0.03, 0.3, len(s))
    density = np.exp(-0.5 * ((x - (0.9 * x[s] + push)[:, None]) / spread[:, None]) ** 2)
    moves = sparse.csr_matrix(density / density.sum(axis=1, keepdims=True))
    return Model(s, a, -x[s] ** 2 - 0.5 * push**2, moves, 0.97)


def save(path: str, model: Model) -> None:
    moves = model.moves
    moves.eliminate_zeros()
    np.savez(
        path, s_indices=model.state, a_indices=model.action, R=model.reward, beta=model.discount,
        Q_data=moves.data, Q_indices=moves.indices, Q_indptr=moves.indptr, Q_shape=moves.shape, Q_format="csr",
    )


MODELS: dict[str, Callable[[], Model]] = {
    "growth": growth,
    "savings": savings,
    "savings-tails": lambda: savings(130, 25, 0.99, 0.02),
    "savings-banded": lambda: savings(14286, band=5),
    "search": search,
    "stock": stock,
    "scatter": scatter,
    "kernels": kernels,
}

if __name__ == "__main__":
    save(sys.argv[2], MODELS[sys.argv[1]]())
