#!/usr/bin/python3
"""Makes an answer of float_pairs.py wrong: noise on every value, and a random action in a tenth of the states.

usage: spoil.py MODEL.npz ANSWER.npz OUT.npz
"""
import sys

import numpy as np


def main() -> None:
    model, answer = np.load(sys.argv[1]), np.load(sys.argv[2])
    v, sigma = answer["v"], answer["sigma"]
    rng = np.random.default_rng(1)
    first = np.searchsorted(model["s_indices"], np.arange(len(v) + 1))
    sigma[::10] = model["a_indices"][rng.integers(first[:-1], first[1:])][::10]
    np.savez(sys.argv[3], v=v + rng.normal(0, 1e-3, len(v)), sigma=sigma)


if __name__ == "__main__":
    main()
