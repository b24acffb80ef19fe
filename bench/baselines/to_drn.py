#!/usr/bin/env python3
"""Write a CSV of rare.py in Storm's format DRN, from standard input to standard output.

usage: to_drn.py START GOAL
"""
import csv
import sys


def main(start: str, goal: str) -> None:
    states: dict[str, dict[tuple[str, str], list[tuple[str, str]]]] = {}
    for line in csv.DictReader(sys.stdin):
        actions = states.setdefault(line["state"], {})
        actions.setdefault((line["action"], line["reward"]), []).append((line["next"], line["probability"]))
    number = {state: i for i, state in enumerate(states)}
    choices = sum(len(actions) for actions in states.values())
    print(f"@type: MDP\n@parameters\n\n@reward_models\nr\n@nr_states\n{len(states)}\n@nr_choices\n{choices}\n@model")
    for state, actions in states.items():
        print(f"state {number[state]} [0]" + " init" * (state == start) + " goal" * (state == goal))
        for k, ((_, reward), outcomes) in enumerate(actions.items()):
            print(f"\taction {k} [{reward}]")
            for successor, probability in sorted((number[name], p) for name, p in outcomes):
                print(f"\t\t{successor} : {probability}")


if __name__ == "__main__":
    main(*sys.argv[1:])
