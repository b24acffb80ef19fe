#!/usr/bin/python3
"""Write a generated model as an exact linear program for QSopt_ex.

This is the occupancy (dual) form, which has one row for each state. Its
optimum is the sum of the optimal values.
usage: to_lp.py MODEL.csv DISCOUNT > MODEL.lp; esolver -L MODEL.lp
"""
import sys
from collections import defaultdict
from fractions import Fraction

Row = dict[str, Fraction]


def terms(row: Row) -> str:
    return "\n".join(
        f" {'-' if c < 0 else '+'} {abs(c)} {x}" for x, c in row.items() if c
    )


def main() -> None:
    discount = Fraction(sys.argv[2])
    objective: Row = defaultdict(Fraction)
    rows: dict[str, Row] = defaultdict(lambda: defaultdict(Fraction))
    with open(sys.argv[1]) as lines:
        next(lines)
        for line in lines:
            s, a, t, p, r = line.split(",")
            name = f"x{s}_{a}"
            if name not in objective:
                rows[s][name] += 1
            objective[name] += Fraction(p) * Fraction(r)
            rows[t][name] -= discount * Fraction(p)
    print(f"Maximize\n obj:\n{terms(objective)}\nSubject To")
    for s, row in rows.items():
        print(f" s{s}:\n{terms(row)} = 1")
    print("End")


if __name__ == "__main__":
    main()
