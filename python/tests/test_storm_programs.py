"""Seeded random programs in the PRISM language have the answers of Storm's exact mode, where stormpy is installed.

DMDPCERT_PROGRAMS sets how many of each type are tried.
"""
import json
import os
import random
import subprocess
from fractions import Fraction

import pytest

from dmdpcert._program import executable

stormpy = pytest.importorskip("stormpy")

PROGRAMS = int(os.environ.get("DMDPCERT_PROGRAMS", "2"))
PROBABILITIES = [["1"], ["0.5", "0.5"], ["p", "1-p"], ["0.1", "0.6", "0.3"], ["(x+1)/4", "(3-x)/4"], ["x/2", "1-x/2"]]
RATES = [["1"], ["2.5"], ["p", "3"], ["x+1", "0.1"]]
VALUES = ["0", "1", "N", "min(x+1,N)", "max(x-1,0)", "mod(x+y,N+1)", "floor((x+y)/2)", "(f ? y : N-x)"]


def condition(rng):
    def atom():
        return rng.choice(["f", "!z", "g=1", "x+y<=N", "x!=y"] + [f"{v}{r}1" for v in "xy" for r in "<=>"])
    return rng.choice([atom(), f"({atom()} & {atom()})", f"({atom()} | {atom()})", f"({atom()} => {atom()})"])


def command(rng, kind):
    action = rng.choice(["", "", "both", "own", "all"])

    def update():
        parts = [f"(x'={rng.choice(VALUES)})", f"(g'={condition(rng)} ? 1 : 0)"]
        return rng.choice([parts[0]] * 4 + ["true"] + ([] if action else ["&".join(parts)] * 3))
    weights = rng.choice(RATES if kind == "ctmc" else PROBABILITIES)
    return f"[{action}] {condition(rng)} -> " + " + ".join(f"{weight}:{update()}" for weight in weights) + ";"


def program(rng, kind):
    """Two copies of a random module, and a third module that joins some of their moves."""
    commands = [command(rng, kind) for _ in range(rng.randint(4, 7))]
    actions = ["", "all"] + [action for action in ("both", "own") if any(f"[{action}]" in c for c in commands)]
    rewards = [f"[{rng.choice(actions)}] {condition(rng)} : {rng.choice(['1', '2', 'x/2'])};" for _ in range(3)]
    return f"""{kind}
        const int N = 2; const double p = 1/3;
        formula f = x>y;
        global g : [0..1];
        module first
            x : [0..N] init {rng.randint(0, 2)};
            {" ".join(commands)}
        endmodule
        module second = first [x=y, y=x{", own=other" if "own" in actions else ""}] endmodule
        module third
            z : bool;
            [all] !z | {condition(rng)} -> 0.25:(z'=true) + 0.75:(z'=false);
            [] z & {condition(rng)} -> (z'=false);
        endmodule
        label "safe" = {condition(rng)} | {condition(rng)};
        label "goal" = {condition(rng)} & {rng.choice(["z", "g=1", "y=0"])};
        rewards "moves" {" ".join(rewards)} endrewards
        rewards "mixed" {rewards[0]} z : 0.5; {condition(rng)} : y; endrewards
        rewards "states" {condition(rng)} : x+1; z : 0.5; endrewards
        rewards "whole" [] true : 1; [all] true : 2; endrewards
    """


def properties(rng, kind, has_deadlock):
    # Storm gives a deadlock no state reward.
    reward = "moves" if has_deadlock else rng.choice(["moves", "mixed"])
    k = rng.randint(1, 5)
    paths = ['F "goal"', '"safe" U "goal"', 'G "safe"', 'X "safe"']
    sums = ['F "goal"', "C", "S"]
    if kind != "ctmc":
        paths += [f'F<={k} "goal"', f'"safe" U<{k} "goal"', f'"safe" U[{k},{k + 2}] "goal"']
        sums += [f"C<={k}"]
    if kind == "mdp":  # Storm's exact mode crashes on some chains with such a bound
        paths += [f'F^{{rew{{"whole"}}{relation}{k}}} "goal"' for relation in ("<=", "<", ">=")]
    asked = [f'P{relation} [F "goal"]' for relation in (">=1", ">0", "<1", "<=0", ">=0.5", "<0.5")]
    for way in ("min", "max") if kind == "mdp" else ("",):
        asked += [f"P{way}=? [{path}]" for path in paths]
        asked += [f'R{{"{reward}"}}{way}=? [{path}]' for path in sums]
        asked += [f'T{way}=? [F "goal"]', f'LRA{way}=? ["safe"]']
        if kind != "ctmc" and not has_deadlock:
            asked += [f'R{{"states"}}{way}=? [I={k}]']
    return asked


def storm_answer(source, text):
    asked = stormpy.parse_properties(text, source)
    model = stormpy.build_model[stormpy.Rational](source, asked)
    result = stormpy.model_checking(model, asked[0], only_initial_states=True)
    first = model.initial_states[0]
    return str(result.get_value(first) if hasattr(result, "get_value") else result[first]).lower()


def plain(answer):
    return answer if answer in ("true", "false", "inf") else Fraction(answer)


@pytest.mark.parametrize("seed", range(PROGRAMS))
@pytest.mark.parametrize("kind", ["mdp", "dtmc", "ctmc"])
def test_a_random_program_has_storms_answers(kind, seed, tmp_path):
    rng = random.Random(f"{kind} {seed}")
    model, questions = tmp_path / "m.prism", tmp_path / "m.props"
    model.write_text(program(rng, kind))
    source = stormpy.parse_prism_program(str(model), prism_compatibility=True)
    asked = properties(rng, kind, has_deadlock=storm_answer(source, 'P<=0 [F "deadlock"]') == "false")
    questions.write_text(";\n".join(asked))

    command = [executable(), "solve", model, questions, "--json", "--proof", "exact"]
    heads = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["properties"]
    answers = [head["answer"] if "answer" in head else str(head["holds"]).lower() for head in heads]
    assert dict(zip(asked, map(plain, answers))) == {text: plain(storm_answer(source, text)) for text in asked}
