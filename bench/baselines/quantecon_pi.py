#!/usr/bin/python3
"""Peer: QuantEcon's own policy iteration on the arrays of economics.py, with no proof.

usage: quantecon_pi.py MODEL.npz
"""
import sys

import numpy as np
from quantecon.markov import DiscreteDP
from scipy.sparse import csr_matrix


def main() -> None:
    model = np.load(sys.argv[1])
    moves = csr_matrix((model["Q_data"], model["Q_indices"], model["Q_indptr"]), shape=model["Q_shape"])
    problem = DiscreteDP(model["R"], moves, float(model["beta"]), model["s_indices"], model["a_indices"])
    v = problem.solve(method="policy_iteration").v
    print(f"states {len(v)}, v[0] = {v[0]:.12f}")


if __name__ == "__main__":
    main()
