#!/usr/bin/python3
"""Baseline: float64 policy iteration for the average cost, with SciPy's sparse solver and no proof.

It reads a table of rates from queues.py, and assumes that every policy has one recurrent class.
The unknowns are the biases, with the gain in place of that of the first state.
usage: scipy_average.py MODEL.csv
"""
import sys

import numpy as np
from scipy.sparse import csr_matrix, diags, hstack
from scipy.sparse.linalg import spsolve

names = np.loadtxt(sys.argv[1], dtype=str, delimiter=",", skiprows=1, usecols=(0, 1, 2))
rate, reward, reward_rate = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=(3, 4, 5), unpack=True)
number = {name: s for s, name in enumerate(dict.fromkeys(names[:, 0].tolist()))}
source, target = (np.array([number[name] for name in names[:, k].tolist()]) for k in (0, 2))
opens = np.r_[True, (names[1:, :2] != names[:-1, :2]).any(axis=1)]
pair, state, n = np.cumsum(opens) - 1, source[opens], len(number)
first = np.searchsorted(state, np.arange(n))
cost = reward_rate[opens] + np.bincount(pair, rate * reward)
Q = csr_matrix((rate, (pair, target)), shape=(len(state), n))
total = np.bincount(pair, rate)

h, policy, iterations = np.zeros(n), first, 0
while True:
    generator = (diags(total[policy]) - Q[policy]).tocsc()
    h = spsolve(hstack([np.ones((n, 1)), generator[:, 1:]], format="csc"), cost[policy])
    gain, h[0] = h[0], 0
    iterations += 1
    q = cost + Q @ h - total * h[state]
    best = np.minimum.reduceat(q, first)
    ties = np.flatnonzero(q == best[state])
    improves = best < q[policy] - 1e-12 * np.abs(h).max()
    if not improves.any():
        break
    policy = np.where(improves, ties[np.searchsorted(state[ties], np.arange(n))], policy)

print(f"states {n}, iterations {iterations}, gain {gain:.12f}")
