"""Frames and series are matched by label, in models and in answers."""
from fractions import Fraction

import numpy as np
import pytest

import dmdpcert

pandas = pytest.importorskip("pandas")

STATES = ["new", "worn", "broken"]
P = np.array([[[.75, .25, 0], [0, .5, .5], [0, 0, 1]], [[1, 0, 0], [.875, .125, 0], [.75, 0, .25]]])
R = np.array([[10, -2], [6, -4.5], [0, -20]])
RUN, FIX = (pandas.DataFrame(matrix, STATES, STATES) for matrix in P)
REWARDS = pandas.DataFrame(R, STATES, ["run", "fix"])
MODEL = ({"run": RUN, "fix": FIX}, REWARDS)
NEW = Fraction(6290, 89)


def shuffled(labelled, rng):
    return labelled.iloc[tuple(rng.permutation(length) for length in labelled.shape)]


def on_transitions(rewards):
    return pandas.DataFrame({state: rewards for state in rewards.index})


FORMS = {
    "dict and frame": lambda run, fix, r, mix: ({"run": run, "fix": fix}, mix(r)),
    "rewards by action": lambda run, fix, r, mix: ({"run": run, "fix": fix}, mix(r.T)),
    "dict of series": lambda run, fix, r, mix: ({"run": run, "fix": fix}, {"fix": mix(r.fix), "run": mix(r.run)}),
    "list of series": lambda run, fix, r, mix: ([run, fix], [mix(r.run), mix(r.fix)]),
    "numbered actions": lambda run, fix, r, mix: ([run, fix], mix(r.set_axis([0, 1], axis=1))),
    "rewards on transitions": lambda run, fix, r, mix: ([run, fix], [mix(on_transitions(r[a])) for a in r]),
    "named parts": lambda run, fix, r, mix: {"R": mix(r), "P": {"run": run, "fix": fix}},
}


@pytest.mark.filterwarnings("ignore:.*was read as the transitions")
@pytest.mark.parametrize("states", [STATES, [0, 1, 2], [10, 2, 1], [(0, 0), (0, 1), (1, 0)]], ids=str)
@pytest.mark.parametrize("form", FORMS)
def test_the_order_of_labels_does_not_matter(form, states):
    rng = np.random.default_rng(len(form))
    index = pandas.Index(states, tupleize_cols=False)
    run, fix = (shuffled(pandas.DataFrame(matrix, index, index), rng) for matrix in P)
    s = dmdpcert.solve(FORMS[form](run, fix, REWARDS.set_axis(index), lambda part: shuffled(part, rng)), 0.9)
    values = dict(zip(map(str, s.states), s.exact_values))
    assert [values[str(state)] for state in states] == dmdpcert.solve((P, R), 0.9).exact_values


def test_a_list_takes_its_actions_from_the_rewards():
    with pytest.warns(dmdpcert.Notice, match='in the order of R: "run", "fix"'):
        s = dmdpcert.solve(([RUN, FIX], REWARDS.loc[["broken", "new", "worn"]]), 0.9)
    assert (s.states[0], s.exact_values[0]) == ("new", NEW)
    assert s.policy_names.tolist() == ["run", "fix", "fix"]


def test_headings_that_read_csv_left_as_text_are_the_same_labels():
    matrices = [pandas.DataFrame(matrix, columns=["0", "1", "2"]).iloc[:, ::-1] for matrix in P]
    assert dmdpcert.solve((matrices, pandas.DataFrame(R)), 0.9).exact_values[0] == NEW


def test_frames_that_count_their_states_are_labelled_too():
    matrices = [pandas.DataFrame(matrix) for matrix in P]
    assert dmdpcert.solve((matrices, pandas.DataFrame(R).iloc[::-1, ::-1]), 0.9).exact_values[0] == NEW


def test_the_columns_of_a_sorted_frame_of_pairs_stay_together():
    pairs = pandas.DataFrame({"s": [0, 1, 2] * 2, "a": [0] * 3 + [1] * 3, "r": R.T.ravel()}).sort_values(["s", "a"])
    model = {"Q": P[pairs.a, pairs.s], "R": pairs.r, "s_indices": pairs.s, "a_indices": pairs.a}
    assert dmdpcert.solve(model, 0.9).exact_values[0] == NEW


def test_a_part_without_labels_follows_the_one_order_of_the_rest():
    with pytest.warns(dmdpcert.Notice, match='R has no labels .* "new", "worn", "broken"'):
        assert dmdpcert.solve(([RUN, FIX], R), 0.9).exact_values[0] == NEW
    with pytest.warns(dmdpcert.Notice) as caught:
        assert dmdpcert.solve((P, REWARDS), 0.9).exact_values[0] == NEW
    assert "P has no labels" in str(caught[-1].message)


@pytest.mark.parametrize("model, message", [
    (([RUN, FIX[::-1]], R), r"R has no labels for the states, and P\[1\] does not list them in the order"),
    ((P, [REWARDS.run, REWARDS.fix[::-1]]), "P has no labels"),
    ((P, pandas.DataFrame(R)[::-1]), "P has no labels .* two readings"),
    (([RUN, FIX], REWARDS.rename({"worn": "used"})), 'R has the label "used", and the states are "new"'),
    (([RUN, FIX], REWARDS.drop("worn")), 'R lacks the state "worn"'),
    (([RUN, FIX], REWARDS.rename({"worn": "new"})), 'R has the state "new" twice'),
    (({"run": RUN, "mend": FIX}, REWARDS), 'R has the label "fix", and the actions are "run", "mend"'),
    (({"P_run": RUN, "P_fix": FIX, "R": REWARDS}), "one dict from actions to matrices"),
    (([RUN, FIX], REWARDS.to_dict()), "R must hold a matrix or a vector"),
    ((pandas.concat(MODEL[0]), REWARDS.stack()), "not a row and a column for each state"),
])
def test_labels_that_do_not_match_are_refused(model, message):
    with pytest.raises(dmdpcert.InputError, match=message):
        dmdpcert.solve(model, 0.9)


def test_positions_still_name_states_and_actions():
    model = (MODEL[0], REWARDS.replace(0, -np.inf))  # a broken pump cannot run
    for start in ("new", 0, [1, 0, 0], pandas.Series({"worn": 0, "new": 1})):
        s = dmdpcert.solve(model, 0.9, start=start)
        assert s.exact_start_value == NEW
    assert s.policy.tolist() == [0, 1, 1] and s.q[2, 0] == -np.inf
    assert dmdpcert.audit(model, 0.9, policy=s.policy, q=s.q)
    assert dmdpcert.solve(MODEL, reach=[1], avoid=2).exact_values == [1, 1, 0]


def test_named_parts_keep_their_start_discount_and_objective():
    start = pandas.Series({"worn": 0, "broken": 0, "new": 1})
    s = dmdpcert.solve({"P": MODEL[0], "cost": -REWARDS, "discount": 0.9, "initial": start})
    assert s.exact_start_value == -NEW


@pytest.mark.filterwarnings("ignore::dmdpcert.Notice")
def test_nested_dicts_are_left_to_the_program():
    assert dmdpcert.solve({"transitions": {"s": {"a": {"s": 1}}}, "rewards": {"s": {"a": 1}}}, 0.5).exact_values == [2]


def test_floats_may_be_binary():
    model = ({"stay": pandas.DataFrame([[1.0]], ["s"], ["s"])}, pandas.DataFrame([[0.1]], ["s"], ["stay"]))
    assert dmdpcert.solve(model, 0.5).exact_values == [Fraction(1, 5)]
    assert dmdpcert.solve(model, 0.5, floats="binary").exact_values == [2 * Fraction(0.1)]


def test_a_certificate_of_the_numbered_model_verifies(tmp_path):
    dmdpcert.solve((P, R), 0.9, output=tmp_path / "c.json")
    with pytest.warns(dmdpcert.Notice, match="states numbered"):
        assert dmdpcert.verify(tmp_path / "c.json", MODEL, discount=0.9)
    assert not dmdpcert.verify(tmp_path / "c.json", (MODEL[0], REWARDS + 1), discount=0.9)


def test_answers_align_by_label():
    s = dmdpcert.solve(MODEL, 0.9)
    policy = pandas.Series(s.policy_names, STATES)[::-1]
    values = pandas.Series(s.values, STATES)[::-1]
    q = pandas.DataFrame(s.q, STATES, ["run", "fix"]).iloc[::-1, ::-1]
    rows = {state: q.loc[state] for state in q.index}
    for form in (q, q.T, q.stack(), rows, [rows[state] for state in STATES]):
        assert dmdpcert.audit(MODEL, 0.9, policy=policy, values=values, q=form)
    assert not dmdpcert.audit(MODEL, 0.9, values=values.set_axis(STATES))
    with pytest.raises(dmdpcert.InputError, match='values has the label "new" twice'):
        dmdpcert.audit(MODEL, 0.9, values=pandas.concat([pandas.Series({"new": 0}), values]))
