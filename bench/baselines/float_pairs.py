#!/usr/bin/python3
"""Baseline: float64 modified policy iteration on the arrays of economics.py, with no proof.

It stops on the span of an update, at 1e-9.
usage: float_pairs.py MODEL.npz [ANSWER.npz]
"""
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def solve(state: Integers, reward: Floats, moves: csr_matrix, discount: float) -> tuple[Integers, Floats]:
    """Return a row and a value for each state."""
    n = moves.shape[1]
    first = np.searchsorted(state, np.arange(n))
    horizon = discount / (1 - discount)

    v = np.zeros(n)
    while True:
        q = reward + discount * (moves @ v)
        best = np.maximum.reduceat(q, first)
        ties = np.flatnonzero(q == best[state])
        policy = ties[np.searchsorted(state[ties], np.arange(n))]
        lo, hi = (best - v).min(), (best - v).max()
        if (hi - lo) * horizon < 1e-9:
            return policy, best + (lo + hi) / 2 * horizon
        v, chain, paid = best, discount * moves[policy], reward[policy]
        for _ in range(50):
            v = paid + chain @ v


def main() -> None:
    model = np.load(sys.argv[1])
    moves = csr_matrix((model["Q_data"], model["Q_indices"], model["Q_indptr"]), shape=model["Q_shape"])
    policy, v = solve(model["s_indices"], model["R"], moves, float(model["beta"]))
    print(f"states {len(v)}, v[0] = {v[0]:.12f}")
    if len(sys.argv) > 2:
        np.savez(sys.argv[2], v=v, sigma=model["a_indices"][policy])


if __name__ == "__main__":
    main()
