#!/usr/bin/python3
"""Baseline: float64 modified policy iteration on SciPy, with no proof.

It stops on the span of an update, at 1e-9.
usage: float_mpi.py MODEL.csv DISCOUNT [ANSWER.csv]
"""
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def solve(path: str, discount: float) -> tuple[Integers, Floats]:
    """Return an action and a value for each state of a generated model."""
    s, a, t, p, r = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    starts = np.flatnonzero(np.r_[True, (s[1:] != s[:-1]) | (a[1:] != a[:-1])])
    state, action = s[starts].astype(int), a[starts].astype(int)
    reward, n = r[starts], state[-1] + 1
    rows = (discount * p, t.astype(np.int32), np.r_[starts, len(s)])
    moves = csr_matrix(rows, shape=(len(starts), n))
    first = np.searchsorted(state, np.arange(n))
    horizon = discount / (1 - discount)

    v = np.zeros(n)
    while True:
        q = reward + moves @ v
        best = np.maximum.reduceat(q, first)
        ties = np.flatnonzero(q == best[state])
        policy = ties[np.searchsorted(state[ties], np.arange(n))]
        lo, hi = (best - v).min(), (best - v).max()
        if (hi - lo) * horizon < 1e-9:
            return action[policy], best + (lo + hi) / 2 * horizon
        v, chain, paid = best, moves[policy], reward[policy]
        for _ in range(20):
            v = paid + chain @ v


def main() -> None:
    policy, v = solve(sys.argv[1], float(sys.argv[2]))
    print(f"states {len(v)}, v[0] = {v[0]:.12f}")
    if len(sys.argv) > 3:
        with open(sys.argv[3], "w") as out:
            out.write("state,action,value\n")
            for s, value in enumerate(v):
                out.write(f"{s},{policy[s]},{float(value)!r}\n")


if __name__ == "__main__":
    main()
